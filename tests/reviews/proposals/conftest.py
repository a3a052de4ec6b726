from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import workflow
from analysis.reviews.proposals.interval_changes import apply_due_changes
from tests.helpers import study_of, work, worn_part
from tests.reviews.proposals.helpers import SUPPORTED, decide


@pytest.fixture
def part(db):
    return worn_part()


@pytest.fixture
def submit(part, planner):
    def make(user=planner, choices=None, **values):
        study = study_of(part, user, **choices or {})
        return workflow.save(Proposal(study=study), user, SUPPORTED | values, submit=True)

    return make


@pytest.fixture
def late_first(db):
    """Grade 3, inspected every 25 h, but first at 1,200 h, which 35% of the units reach."""
    values = {"grade": 3, "interval": 25, "rungs": (25, 150, 300, 1200)}
    return worn_part(**values, task="inspection", first_interval=1200)


@pytest.fixture
def tomorrow():
    return timezone.localdate() + timedelta(1)


@pytest.fixture
def next_day(monkeypatch, tomorrow):
    """Moves to tomorrow, and does what the scheduler and, unless told not to, a worker would."""
    day = timezone.localdate

    def arrive(workers=True):
        monkeypatch.setattr(
            timezone, "localdate", lambda time=None: day(time) if time else tomorrow
        )
        apply_due_changes()
        if workers:
            work(review=False)
            apply_due_changes()

    return arrive


@pytest.fixture
def approve(planner, reviewer, tomorrow):
    """Proposes an interval for a part, and has it approved from tomorrow."""

    def make(part, interval=600, choices=None, author=planner, effective=tomorrow, **more):
        study = study_of(part, author, **choices or {})
        values = SUPPORTED | {"interval": interval, "justification": "Agreed"} | more
        proposal = workflow.save(Proposal(study=study), author, values, submit=True)
        decide(proposal, reviewer, effective=effective)
        return proposal

    return make
