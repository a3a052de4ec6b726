from relweb.core.jobs.registry import HANDLERS

HANDLERS |= {
    "import.check": "fleet.importing.handlers.run_check",
    "import.store": "fleet.importing.handlers.run_store",
    "import.undo": "fleet.importing.handlers.run_undo",
}
