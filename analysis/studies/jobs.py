from relweb.core.queueing import HANDLERS

HANDLERS["study"] = "analysis.studies.services.run"
