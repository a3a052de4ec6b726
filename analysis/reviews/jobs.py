from relweb.core.jobs.queueing import CHORES, HANDLERS

HANDLERS["review"] = "analysis.reviews.verdicts.fleet_review.run"
CHORES += [
    "analysis.reviews.proposals.interval_changes.apply_due_changes",
    "analysis.reviews.verdicts.fleet_review.request_outdated",
    "analysis.reviews.schedule.control_points.refresh_outdated",
]
