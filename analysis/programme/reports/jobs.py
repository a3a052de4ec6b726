from relweb.core.jobs.registry import CHORES, HANDLERS

BUILD = "monthly-report"

HANDLERS[BUILD] = "analysis.programme.reports.services.run"
CHORES.append("analysis.programme.reports.services.queue_restatements")
