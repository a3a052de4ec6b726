import pytest

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import workflow
from tests.helpers import study_of, worn_part
from tests.reviews.proposals.helpers import SUPPORTED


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
