import html
import re
import shlex
from datetime import timedelta
from urllib.parse import unquote

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from pytest import approx

from analysis.reviews.models import Evidence, Proposal
from analysis.reviews.proposals import evidence, workflow
from fleet.administration import save_grade, save_part
from fleet.models import Grade, Part
from relweb.core.errors import Refused
from relweb.core.models import AuditEntry
from tests.helpers import ledger, log, set_up, store, study_of, work, worn_part

SUPPORTED = {"interval": 300, "maintenance_ready": True, "supply_ready": True}


@pytest.fixture
def part(db):
    return worn_part()


@pytest.fixture
def submit(part, planner):
    def make(user=planner, choices=None, **values):
        study = study_of(part, user, **choices or {})
        return workflow.save(Proposal(study=study), user, SUPPORTED | values, submit=True)

    return make


def decide(proposal, user, decision="approve", **more):
    workflow.decide(proposal, user, decision, "Because", proposal.evidence.checksum, **more)
    proposal.refresh_from_db()


def interval():
    return Part.objects.get(number="PUMP").interval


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


def stricter_target():
    grade = Grade.objects.get(number=2)
    grade.target = 0.99
    save_grade(None, grade, "New rule")


CHANGES = {
    "a new event": lambda: store(log("2020-01-01,install,NEW,1,PUMP,x,0,,1,,")),
    "a new reading": lambda: store(log("2024-07-30,reading,PUMP01,,,,,,9000,,")),
    "a new grade": lambda: set_up("PUMP", grade=1),
    "a new interval": lambda: set_up("PUMP", interval=500),
    "a new target": stricter_target,
}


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


@pytest.mark.parametrize("meanwhile", [None, "a new interval"])
def test_a_change_waits_for_its_effective_date(submit, reviewer, monkeypatch, meanwhile):
    proposal, today = submit(), timezone.localdate()
    with pytest.raises(Refused, match="past"):
        decide(proposal, reviewer, effective=today - timedelta(1))
    decide(proposal, reviewer, effective=today + timedelta(5))
    assert interval() == 600
    if meanwhile:
        CHANGES[meanwhile]()
    monkeypatch.setattr(timezone, "localdate", lambda: today + timedelta(5))
    workflow.apply_due_changes()
    assert (interval(), Proposal.objects.get().state) == (
        (500, "superseded") if meanwhile else (300, "approved")
    )


@pytest.fixture
def late_first(db):
    """Grade 3, inspected every 25 h, but first at 1,200 h, which 35% of the units reach."""
    values = {"grade": 3, "interval": 25, "rungs": (25, 150, 300, 1200)}
    return worn_part(**values, task="inspection", first_interval=1200)


def propose_first(part, user, first, **values):
    values = SUPPORTED | {"interval": 25, "first_interval": first} | values
    return workflow.save(Proposal(study=study_of(part, user)), user, values, submit=True)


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


def test_a_waiting_change_never_undoes_an_earlier_first_inspection(
    late_first, planner, reviewer, monkeypatch
):
    later = timezone.localdate() + timedelta(5)
    decide(propose_first(late_first, planner, 300), reviewer, effective=later)
    save_part(None, late_first.pk, {"first_interval": 150}, reason="A directive")
    monkeypatch.setattr(timezone, "localdate", lambda: later)
    workflow.apply_due_changes()
    assert (Part.objects.get().first_interval, Proposal.objects.get().state) == (150, "superseded")


def test_a_later_first_inspection_with_failures_left_out_is_a_departure(late_first, planner):
    save_part(None, late_first.pk, {"first_interval": 150}, reason="A directive")
    study = study_of(late_first, planner)
    study.result["warnings"].append({"code": "failures_set_aside"})
    assert "left out" in " ".join(evidence.departures(study, 25, 300))
    assert "left out" not in " ".join(evidence.departures(study, 25, 150))


def test_altered_evidence_is_not_approved(submit, reviewer):
    proposal, other = submit(), submit(interval=150, justification="Safer")
    Evidence.objects.filter(pk=proposal.evidence_id).update(data=other.evidence.data)
    with pytest.raises(Refused, match="checksum"):
        decide(proposal, reviewer)


def test_a_withdrawn_proposal_is_closed(submit, planner, reviewer):
    proposal = submit()
    with pytest.raises(PermissionDenied):
        workflow.withdraw(proposal, reviewer, "Not mine")
    workflow.withdraw(proposal, planner, "Too soon")
    with pytest.raises(Refused, match="withdrawn"):
        decide(proposal, reviewer)


def test_a_proposal_lists_the_units_that_it_makes_overdue(submit):
    impact = submit().impact
    past = {
        life.serial
        for life in ledger("PUMP").lives
        if life.ending == "installed" and life.lower >= 300
    }
    assert {unit["serial"] for unit in impact["overdue"]} == past != set()
    now, proposed, never = impact["forecast"]["what_if"]
    assert proposed["overdue"] == len(past)
    assert proposed["failures"] < now["failures"] < never["failures"]


def test_the_report_is_enough_to_redo_the_analysis(
    submit, reviewer, command, tmp_path, monkeypatch
):
    proposal = submit(
        choices={"exclusions": {"00001#1": "Dropped in the hangar"}}, justification="See note"
    )
    page = reviewer.client.get(f"/proposals/{proposal.pk}/evidence/").text
    assert "Dropped in the hangar" in page
    assert not re.search(r'(src|href)="(?!data:)', page.partition("<script")[0])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lives.csv").write_text(unquote(re.search(r'utf-8,([^"]+)"', page)[1]))
    words = shlex.split(html.unescape(re.search(r"<code>relweb (analyze.*?)</code>", page)[1]))
    redone, ours = command(*words), proposal.study.result
    assert redone["selected"] == ours["selected"]
    assert redone["review"]["rungs"] == [approx(rung) for rung in ours["review"]["rungs"]]
