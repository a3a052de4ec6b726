from enum import StrEnum

from relweb.core.jobs.registry import CHORES, HANDLERS


class JobKind(StrEnum):
    REVIEW = "review"


HANDLERS[JobKind.REVIEW] = "analysis.reviews.verdicts.fleet_review.run"
CHORES += [
    "analysis.reviews.proposals.interval_changes.apply_due_changes",
    "analysis.reviews.verdicts.fleet_review.queue_outdated_reviews",
    "analysis.reviews.schedule.control_points.refresh_outdated",
]
