import pytest
from django.core.exceptions import PermissionDenied

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import workflow
from fleet.administration import save_part
from fleet.models import Part
from relweb.core.errors import Refused
from relweb.core.models import AuditEntry
from tests.helpers import log, set_up, store, work
from tests.reviews.proposals.helpers import CHANGES, decide, interval, propose_first


def test_approval_changes_the_interval_and_says_who_and_on_what(submit, reviewer):
    proposal, rival = submit(), submit()
    assert interval() == 600
    decide(proposal, reviewer)
    assert (interval(), proposal.change.previous, proposal.change.user) == (300, 600, reviewer)
    assert Proposal.objects.get(pk=rival.pk).state == "superseded"
    entry = AuditEntry.objects.get(action="Put an interval in force")
    assert (entry.before, entry.after) == ({"interval in force": 600}, {"interval in force": 300})
    assert (
        AuditEntry.objects.get(action="Approved a proposal").after["checksum"]
        == proposal.evidence.checksum
    )


def test_nobody_decides_on_their_own_and_only_reviewers_decide(submit, admin, planner):
    proposal = submit(admin)
    for user in (admin, planner):
        with pytest.raises(PermissionDenied):
            decide(proposal, user)
    assert interval() == 600


def test_nobody_can_reshape_anothers_proposal_and_then_approve_it(submit, admin):
    proposal = submit()
    decide(proposal, admin, "return")
    with pytest.raises(PermissionDenied):
        workflow.save(proposal, admin, {"interval": 1200, "justification": "Mine now"}, submit=True)


def test_of_two_reviewers_with_the_page_open_only_the_first_decides(submit, reviewer, admin):
    proposal = submit()
    stale = Proposal.objects.get(pk=proposal.pk)
    decide(proposal, reviewer, "reject")
    with pytest.raises(Refused, match="is rejected"):
        decide(stale, admin)
    assert interval() == 600


def test_a_reviewer_cannot_approve_evidence_that_they_have_not_seen(
    submit, planner, reviewer, admin
):
    proposal = submit()
    seen = proposal.evidence.checksum
    decide(proposal, admin, "return")
    workflow.save(proposal, planner, {"interval": 1200, "justification": "Cheaper"}, submit=True)
    with pytest.raises(Refused, match="submitted again"):
        workflow.decide(proposal, reviewer, "approve", "Fine", seen)
    assert (
        "has since been replaced"
        in reviewer.client.get(f"/proposals/{proposal.pk}/evidence/?checksum={seen}").text
    )


@pytest.mark.parametrize("change", CHANGES)
def test_an_outdated_proposal_must_be_refreshed(submit, planner, reviewer, change):
    proposal = submit()
    CHANGES[change]()
    with pytest.raises(Refused, match="refresh"):
        decide(proposal, reviewer)
    workflow.refresh(proposal, planner)
    work()
    proposal = Proposal.objects.get()
    workflow.save(proposal, planner, {"justification": "Still right"}, submit=True)
    decide(proposal, reviewer)
    assert interval() == 300


def test_another_parts_records_and_a_new_name_outdate_nothing(submit, part):
    proposal = submit()
    store(log("2020-01-01,install,NEW,1,OTHER,x,0,,1,,"))
    save_part(None, part.pk, {"name": "Renamed"})
    assert not Proposal.objects.get(pk=proposal.pk).outdated


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"interval": 150}, "recommends 300"),
        ({"interval": 600}, "already in force"),
        ({"interval": 450, "justification": "Halfway"}, "rung"),
        ({"choices": {"family": "exponential"}, "interval": 150}, "fit is rejected"),
        ({"choices": {"exclusions": {"00001#1": "Odd"}}}, "excluded"),
        ({"supply_ready": None}, "Say whether"),
        ({"supply_ready": False}, "what maintenance or supply lacks"),
    ],
)
def test_a_submission_needs_its_reasons(submit, values, message):
    with pytest.raises(Refused, match=message):
        submit(**values)
    assert not Proposal.objects.exists()


def test_no_justification_gets_past_a_mandatory_limit(submit):
    set_up("PUMP", limit=600)
    with pytest.raises(Refused, match="mandatory limit"):
        submit(interval=1200, justification="Please")


def test_a_late_first_inspection_is_listed_proposed_and_put_right(late_first, planner, reviewer):
    work()
    listed = planner.client.get("/?verdict=misses").text
    assert "25 h <small>first 300 h</small>" in listed
    assert "First inspection too late" in listed
    proposal = propose_first(late_first, planner, 300)
    report = reviewer.client.get(f"/proposals/{proposal.pk}/evidence/").text
    for page in (report, reviewer.client.get(proposal.get_absolute_url()).text):
        assert "at 25 h, with the first inspection at 300 h." in page
    assert "--first-interval 1200" in report
    decide(proposal, reviewer)
    assert (interval(), Part.objects.get().first_interval) == (25, 300)


def test_a_withdrawn_proposal_is_closed(submit, planner, reviewer):
    proposal = submit()
    with pytest.raises(PermissionDenied):
        workflow.withdraw(proposal, reviewer, "Not mine")
    workflow.withdraw(proposal, planner, "Too soon")
    with pytest.raises(Refused, match="withdrawn"):
        decide(proposal, reviewer)


def test_an_approval_says_if_the_author_reset_the_approvers_password(submit, admin, reviewer):
    proposal = submit(admin)
    password = dict.fromkeys(["new_password1", "new_password2"], "a quite different horse")
    admin.client.post(f"/accounts/{reviewer.pk}/password/", password)
    decide(proposal, reviewer)
    assert "admin reset the password of reviewer" in proposal.steps.last().comment
