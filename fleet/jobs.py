from relweb.core.jobs.queueing import HANDLERS

HANDLERS |= {
    "import.check": "fleet.importing.services.run_check",
    "import.store": "fleet.importing.services.run_store",
    "import.undo": "fleet.importing.services.run_undo",
}
