from enum import StrEnum

from relweb.core.jobs.registry import CHORES, HANDLERS


class JobKind(StrEnum):
    REVIEW = "review"
    RECHECK = "recheck"
    SPARES = "spares"


HANDLERS[JobKind.REVIEW] = "analysis.reviews.verdicts.fleet_review.run"
HANDLERS[JobKind.RECHECK] = "analysis.reviews.proposals.recheck.run"
HANDLERS[JobKind.SPARES] = "analysis.reviews.verdicts.spares_refresh.run"
CHORES += [
    "analysis.reviews.verdicts.misses.notice_misses",
    "analysis.reviews.proposals.interval_changes.apply_due_changes",
    "analysis.reviews.verdicts.fleet_review.queue_outdated_reviews",
    "analysis.reviews.verdicts.spares_refresh.queue_outdated",
    "analysis.reviews.schedule.control_points.refresh_outdated",
]
