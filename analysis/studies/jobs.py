from relweb.core.jobs.queueing import HANDLERS

HANDLERS["study"] = "analysis.studies.services.run"
