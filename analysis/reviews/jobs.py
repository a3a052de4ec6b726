from relweb.core.queueing import CHORES, HANDLERS

HANDLERS["review"] = "analysis.reviews.fleet_review.run"
CHORES += [
    "analysis.reviews.proposals.apply_due_changes",
    "analysis.reviews.fleet_review.request_outdated",
    "analysis.reviews.control.refresh_outdated",
]
