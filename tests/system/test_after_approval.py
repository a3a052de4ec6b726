"""A hold and a cancellation, with the real scheduler, workers and an SMTP server."""

from datetime import date, timedelta

import pytest

from tests.core.notices.smtp import Server
from tests.services import wait_for

from .installation import Installation
from .steps import press, says

pytestmark = pytest.mark.long

PASSWORD = "correct horse"
APPROVED_BEFORE_BAD_NEWS = f"""
from datetime import timedelta
from django.utils import timezone
from analysis.reviews.models import Proposal
from analysis.reviews.proposals import workflow
from relweb.core.models import User
from tests.helpers import store, study_of
from tests.reviews.proposals.extension import TWELVE_FAILURES, extendable_part
from tests.reviews.proposals.helpers import SUPPORTED, decide
make, today = User.objects.create_user, timezone.localdate()
planner = make("planner", "planner@example.org", "{PASSWORD}", is_planner=True)
reviewer = make("reviewer", "", "{PASSWORD}", is_reviewer=True)
proposal = Proposal(study=study_of(extendable_part(), planner))
workflow.save(proposal, planner, SUPPORTED | {{"interval": 600}}, submit=True)
decide(proposal, reviewer, effective=today + timedelta(1))
store(TWELVE_FAILURES)
proposal.part.intervals.update(effective=today)
"""


@pytest.fixture(scope="module")
def smtp():
    server = Server()
    server.start()
    yield server
    server.controller.stop()


@pytest.fixture(scope="module")
def demo(browser, smtp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("held")
    installation = Installation(folder, EMAIL_URL=f"smtp://127.0.0.1:{smtp.port}").migrated()
    try:
        installation.python(APPROVED_BEFORE_BAD_NEWS)
        installation.serve().passwords = {"reviewer": PASSWORD}
        yield installation
    finally:
        installation.stop()
    assert "Traceback" not in installation.log.read_text()


def test_a_change_is_held_approved_again_and_cancelled(sign_in, smtp):
    wait_for(lambda: any("is held" in m.get_content() for m in smtp.messages), "mail of the hold")
    reviewer = sign_in("reviewer")
    reviewer.get_by_role("link", name="Notices").click()
    reviewer.get_by_role("link", name="is held").click()
    says(reviewer, "Held: it is not in force", "Failures: 0 at approval, 12 now")
    reviewer.get_by_label("Effective date").fill(str(date.today() + timedelta(5)))
    reviewer.get_by_label("Comment").fill("Approved in spite of the failures.")
    press(reviewer, "Approve")
    says(reviewer, "to take effect on")
    press(reviewer, "Cancel the change")
    reviewer.get_by_label("Reason").fill("The failures have one cause.")
    press(reviewer, "Cancel the change")
    says(reviewer, "The change is cancelled")
