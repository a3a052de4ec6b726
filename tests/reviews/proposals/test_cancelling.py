from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import cancelling, workflow
from relweb.core.errors import Refused
from tests.helpers import study_of
from tests.reviews.proposals.extension import extendable_part
from tests.reviews.proposals.helpers import SUPPORTED, decide, interval, told


def test_one_person_cancels_an_extension_with_a_reason(approve, next_day, admin):
    proposal = approve(extendable_part())
    assert told("waits for a decision") == ["admin", "reviewer"]
    assert told("was approved") == ["planner"]
    for reason, state in ((" ", "approved"), ("No spares", "cancelled")):
        admin.client.post(f"/proposals/{proposal.pk}/cancel/", {"reason": reason})
        assert Proposal.objects.get().state == state
    next_day()
    assert interval() == 300
    assert told("No spares") == ["planner", "reviewer"]


def test_a_change_in_force_cannot_be_cancelled(approve, next_day, admin):
    proposal = approve(extendable_part())
    next_day()
    with pytest.raises(Refused, match="already in force"):
        cancelling.cancel(proposal, admin, "Too late")


@pytest.mark.parametrize(("agree", "expected"), [(None, 150), (False, 150), (True, 300)])
def test_cancelling_a_shortening_takes_two(approve, next_day, admin, reviewer, agree, expected):
    proposal = approve(extendable_part(), 150)
    with pytest.raises(Refused, match="Nobody is asking"):
        cancelling.answer(proposal, admin, True, "Alone")
    assert not cancelling.cancel(proposal, admin, "No spares")
    with pytest.raises(Refused, match="already asked"):
        cancelling.cancel(proposal, admin, "Again")
    with pytest.raises(PermissionDenied):
        cancelling.answer(proposal, admin, True, "I agree with myself")
    assert "Decide on cancelling" in reviewer.client.get("/").text
    if agree is not None:
        answer = {"agree": agree, "comment": "Considered"}
        reviewer.client.post(f"/proposals/{proposal.pk}/cancel/answer/", answer)
        assert told("Considered") == ["admin", "planner"]
    next_day()
    assert interval() == expected
    assert "Decide on cancelling" not in reviewer.client.get("/").text


@pytest.mark.parametrize(("longer", "days"), [(600, 0), (150, 30)])
def test_a_later_approval_drops_a_shortening_only_if_the_reviewer_says_so(
    approve, planner, admin, tomorrow, longer, days
):
    part = extendable_part()
    shortening = approve(part, 150)
    values = SUPPORTED | {"interval": longer, "justification": "Better"}
    rival = workflow.save(Proposal(study=study_of(part, planner)), planner, values, submit=True)
    effective = tomorrow + timedelta(days)
    with pytest.raises(Refused, match="approved shortening"):
        decide(rival, admin, effective=effective)
    assert "Drop the approved shortening" in admin.client.get(rival.get_absolute_url()).text
    form = {"decision": "approve", "comment": "Yes", "checksum": rival.evidence.checksum}
    admin.client.post(
        rival.get_absolute_url(), form | {"effective": effective, "drop_shortening": "on"}
    )
    assert Proposal.objects.get(pk=shortening.pk).state == "superseded"
    assert told("was superseded") == ["admin", "planner", "reviewer"]
