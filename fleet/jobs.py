from relweb.core.jobs.registry import CHORES, HANDLERS

HANDLERS |= {
    "import.check": "fleet.importing.handlers.run_check",
    "import.store": "fleet.importing.handlers.run_store",
    "import.undo": "fleet.importing.handlers.run_undo",
    "import.reread": "fleet.importing.past.rereading.run",
}
CHORES += ["fleet.importing.past.rereading.queue_rereadings"]
