import pytest
from django.core.exceptions import PermissionDenied

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import recheck, workflow
from analysis.studies.models import Study
from fleet import entries
from fleet.importing import services as imports
from fleet.models import Event, IntervalChange, Part
from relweb.core.accounts.tokens import issue_token
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.models import Job
from tests.helpers import set_up, store, work
from tests.reviews.proposals.extension import TWELVE_FAILURES, extendable_part, lives
from tests.reviews.proposals.helpers import decide, interval, told

GOOD_NEWS = lives("G", [650] * 5, "scheduled")


def outcome():
    """The interval and the state. A hold for a check that broke must not pass for a finding."""
    proposal = Proposal.objects.get()
    unchecked = "could not be checked" in proposal.held_reason
    return interval(), "held unchecked" if unchecked else proposal.state


@pytest.fixture
def held(approve, next_day, admin):
    approve(extendable_part(), author=admin)
    store(TWELVE_FAILURES)
    next_day()
    return Proposal.objects.get()


def test_failures_imported_after_approval_hold_the_extension(held, reviewer):
    assert outcome() == (300, "held")
    assert "Failures: 0 at approval, 12 now." in held.held_reason
    assert "at 600 h: 0.985" in held.held_reason
    assert told("is held") == ["admin", "reviewer"]
    assert "Decide again on held" in reviewer.client.get("/").text
    assert "Held: it is not in force" in reviewer.client.get(held.get_absolute_url()).text
    assert "(held, not in force)" in reviewer.client.get(held.part.get_absolute_url()).text
    headers = {"Authorization": f"Bearer {issue_token(reviewer, 'Test')}"}
    (part,) = reviewer.client.get("/api/v1/intervals", headers=headers).json()["items"]
    assert [(c["applied"], c["held"], c["held_reason"]) for c in part["history"]] == [
        (True, False, ""),
        (False, True, held.held_reason),
    ]


def test_a_held_change_is_approved_again_only_by_another_on_fresh_evidence(held, admin, reviewer):
    old = held.steps.get(action="Approved").evidence
    assert held.evidence.content["study"]["result"]["data"]["failures"] == 12
    assert held.evidence.checksum in reviewer.client.get(f"/proposals/{held.pk}/evidence/").text
    with pytest.raises(Refused, match="Read it once more"):
        workflow.decide(held, reviewer, "approve", "As before", old.checksum)
    with pytest.raises(PermissionDenied):
        decide(held, admin)
    decide(held, reviewer)
    assert outcome() == (600, "approved")
    assert not IntervalChange.objects.filter(applied=False).exists()


@pytest.mark.parametrize("ending", ["return", "reject", "refresh"])
def test_a_held_change_that_is_not_approved_again_is_gone(held, reviewer, admin, next_day, ending):
    if ending == "refresh":
        workflow.refresh(held, admin)
    else:
        decide(held, reviewer, ending)
    next_day()
    assert interval() == 300 and not IntervalChange.objects.filter(applied=False).exists()


def test_an_extension_waits_for_its_check_and_passes_on_good_news(approve, next_day):
    approve(extendable_part())
    store(GOOD_NEWS)
    next_day(workers=False)
    next_day(workers=False)
    assert outcome() == (300, "approved") and Job.objects.filter(kind="recheck").count() == 1
    next_day()
    assert outcome() == (600, "approved")


def test_an_unchanged_part_needs_no_check(approve, next_day):
    approve(extendable_part())
    next_day(workers=False)
    assert outcome() == (600, "approved")


def test_records_that_arrive_during_the_check_are_checked_too(approve, next_day, monkeypatch):
    approve(extendable_part())
    store(GOOD_NEWS)
    reasons = recheck._reasons
    with monkeypatch.context() as patch:
        patch.setattr(recheck, "_reasons", lambda *a: (reasons(*a), store(TWELVE_FAILURES))[0])
        next_day()
    assert outcome() == (300, "approved")
    next_day()
    assert outcome() == (300, "held")


@pytest.mark.parametrize("trouble", ["breaks", "is cancelled"])
def test_a_check_that_does_not_finish_holds_it(approve, next_day, monkeypatch, reviewer, trouble):
    proposal = approve(extendable_part())
    store(GOOD_NEWS)
    next_day(workers=False)
    if trouble == "breaks":
        monkeypatch.setattr(recheck, "_reasons", lambda *args: 1 / 0)
    else:
        queueing.cancel(Job.objects.all())
    next_day()
    queueing.retry(Job.objects.filter(kind="recheck"))
    work(review=False)
    assert outcome() == (300, "held unchecked")
    with pytest.raises(Refused, match="refresh"):
        decide(proposal, reviewer)


@pytest.mark.parametrize("age", [300, 650], ids=["no unit reached it", "too few did"])
@pytest.mark.parametrize("bad", [False, True])
def test_an_extension_that_was_never_proven_must_look_no_worse(approve, next_day, age, bad):
    approve(extendable_part(60, age))
    store(lives("N", [280], "failure" if bad else "scheduled"))
    next_day()
    assert outcome() == ((300, "held") if bad else (600, "approved"))


@pytest.mark.parametrize("bad", [False, True])
def test_a_narrowed_study_cannot_hide_new_failures(approve, next_day, bad):
    approve(extendable_part(), choices={"date_to": "2022-06-01"})
    store((TWELVE_FAILURES if bad else GOOD_NEWS).replace("2022-01-01", "2023-01-01"))
    next_day()
    assert outcome() == ((300, "held") if bad else (600, "approved"))
    assert ("whole part" in Proposal.objects.get().held_reason) == bad


@pytest.mark.parametrize("voided", ["before approval", "after approval"])
def test_voided_failures_hold_it_unless_the_reviewer_saw_them(approve, next_day, planner, voided):
    def import_and_void():
        store(TWELVE_FAILURES)
        for event in Event.objects.filter(reason="failure"):
            entries.void(planner, event, "A mistake")

    part, seen = extendable_part(), voided == "before approval"
    if seen:
        import_and_void()
    approve(part)
    if seen:
        store(GOOD_NEWS)
    else:
        import_and_void()
    next_day()
    assert outcome() == ((600, "approved") if seen else (300, "held"))
    assert ("did not show: 12." in Proposal.objects.get().held_reason) != seen


def test_failures_imported_and_undone_hold_it(approve, next_day, planner):
    approve(extendable_part())
    imports.start_undo(store(TWELVE_FAILURES), planner, "The wrong file")
    work(review=False)
    assert not Event.objects.filter(reason="failure").exists()
    next_day()
    assert outcome() == (300, "held")


@pytest.mark.parametrize("bad", [False, True])
def test_a_study_stored_without_the_records_bounds_is_checked_too(approve, next_day, bad):
    study = approve(extendable_part()).study
    for added_later in ("records", "basis", "misses", "set_aside", "unproven_groups"):
        del study.result["review"][added_later]
    del study.result["made_better"]
    Study.objects.filter(pk=study.pk).update(result=study.result)
    store(TWELVE_FAILURES if bad else GOOD_NEWS)
    next_day()
    assert outcome() == ((300, "held") if bad else (600, "approved"))


def test_a_lowered_target_does_not_rescue_an_extension(approve, next_day):
    approve(extendable_part())
    store(TWELVE_FAILURES)
    set_up("PUMP", grade=3, interval=300)
    next_day()
    assert outcome() == (300, "held")


def test_bad_news_never_holds_a_shortening(approve, next_day):
    approve(extendable_part(), 150)
    store(TWELVE_FAILURES)
    next_day(workers=False)
    assert outcome() == (150, "approved")


def test_the_shorter_half_of_a_held_change_comes_into_force(approve, next_day):
    approve(extendable_part(task="inspection"), 150, first_interval=600)
    store(TWELVE_FAILURES)
    next_day()
    assert (*outcome(), Part.objects.get().first_interval) == (150, "held", 300)
