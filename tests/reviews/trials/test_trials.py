import hashlib
from collections import Counter

import pytest
from django.core.exceptions import PermissionDenied

from analysis.reviews.models import DueItem, Proposal, Trial, Verdict
from analysis.reviews.proposals import workflow as proposals
from analysis.reviews.proposals.departures import departures
from analysis.reviews.trials import workflow
from fleet import entries
from fleet.models import Event, Grade, Part
from fleet.revisions import outdate
from relweb.core.accounts.tokens import issue_token
from relweb.core.errors import Refused
from relweb.core.models import AuditEntry, Notice
from tests.helpers import store, work, worn_part
from tests.reviews.proposals.helpers import SUPPORTED, decide

from .fleet import approve, due_later, inspect, install, log, record, remove, serials, status, valve

pytestmark = pytest.mark.django_db


@pytest.fixture
def start(planner, reviewer):
    def make(part=None, **settings):
        return approve(workflow.propose(part or valve(**settings), planner, "Why not"), reviewer)

    return make


def state(trial):
    trial.refresh_from_db()
    return trial.state


def break_rule(trial):
    failing = serials(trial)[: trial.rule["allowed"] + 1]
    record(*(remove(serial, 450, "failure") for serial in failing))
    return failing


def test_a_trial_goes_from_proposal_to_extension(planner, reviewer):
    trial = workflow.propose(valve(), planner, "Why not")
    # 40 are installed. Binomial(40, 0.1569) gives 2 or fewer 3.8% of the time, which is over 3%.
    # Binomial(33, 0.1569) gives 1 or fewer 2.6% of the time, and with 31 it is 3.4%.
    assert trial.rule["allowed"] == 1 and 31 <= trial.rule["needed"] <= 32
    assert trial.expected and not due_later()
    assert Notice.objects.get(user=reviewer).link == trial.get_absolute_url()
    assert f"Decide on {trial}" in reviewer.client.get("/").text
    assert set(Counter(trial.serials.values_list("aircraft", flat=True)).values()) <= {3, 4}

    first, *others = serials(approve(trial, reviewer))
    assert due_later() == dict.fromkeys([first, *others], 600)
    record(remove(first, 320, "failure"), *(remove(serial, 600) for serial in others[1:]))
    assert state(trial) == "running"
    record(status(others[0], 600))
    assert state(trial) == "succeeded" and due_later() == {others[0]: 600}
    assert Verdict.objects.get().action == "extend"

    draft = Proposal.objects.get()
    assert (draft.author, draft.state, draft.interval) == (planner, "draft", 600)
    assert not departures(draft.study, 600)
    decide(proposals.save(draft, planner, SUPPORTED | {"interval": 600}, submit=True), reviewer)
    work()
    assert state(trial) == "closed" and Part.objects.get().interval == 600
    assert not DueItem.objects.exclude(trial=None)
    assert AuditEntry.objects.filter(link=trial.get_absolute_url()).count() == trial.steps.count()


def test_the_due_list_marks_the_trial_on_the_page_in_exports_and_in_the_api(start, planner):
    trial = start()
    drawn = len(serials(trial))
    assert planner.client.get("/due/").text.count(f">Trial {trial.pk}</a>") == drawn
    assert planner.client.get("/due/?export=csv").getvalue().decode().count(",Trial ") == drawn
    token = {"Authorization": f"Bearer {issue_token(planner, 'test')}"}
    items = planner.client.get("/api/v1/due", headers=token).json()["items"]
    found = Counter((item["trial"], item["due_at"]) for item in items)
    assert found == {(trial.pk, 600): drawn, (None, 300): 40 - drawn}


def test_a_failure_stops_it_for_good_and_the_next_try_is_harder(start, planner, reviewer):
    trial = start()
    late = serials(trial)[-1]
    record(status(late, 400))
    failed = break_rule(trial)
    assert state(trial) == "stopped" and not due_later() and trial.overdue == [late]
    assert DueItem.objects.get(serial__number=late).status == "Overdue"
    assert late in Notice.objects.filter(user=planner).latest("pk").text

    for event in Event.objects.filter(reason="failure"):
        entries.void(planner, event, "A mistake")
    work()
    assert state(trial) == "stopped" and not due_later()
    again = workflow.propose(trial.part, planner, "Once more")
    # With no failure, 27 serials would do at 1%: 0.8431 ** 27 is 0.00997.
    assert again.earlier == 1 and again.rule["needed"] > 35
    page = reviewer.client.get(again.get_absolute_url()).text
    assert f"{trial} is stopped" in page and f"{failed[0]} at 450 h" in page
    assert "What made this part look better" in page and "A mistake" in page


def test_a_failure_that_is_set_aside_counts(start):
    trial = start(positions=2)
    record(remove(serials(trial)[0], "", "failure"))
    assert state(trial) == "stopped"


def test_a_restoring_inspection_passes_only_when_done_and_its_window_counts(start):
    trial = start(task="restoring_inspection", positions=2)
    uninspected, clear, early, cracked, *_ = serials(trial)
    record(status(uninspected, 600), inspect(clear, 600), inspect(early, 300))
    assert (serials(trial, "passed"), serials(trial, "dropped")) == ([clear], [early])
    record(inspect(cracked, 610, "cracked"))
    assert state(trial) == "stopped"


def test_a_drop_out_is_replaced_by_lot_and_its_new_life_is_on_the_interval(start):
    trial = start()
    before = serials(trial)
    gone = before[0]
    record(remove(gone, 590))
    record(
        f"2024-12-05,overhaul,,,VALVE,{gone},,,,,,",
        install(gone, "2024-12-10").replace(",0,,,,,", ",590,0,,,,"),
    )
    assert serials(trial, "dropped") == [gone] and not serials(trial, "passed")
    assert len(serials(trial)) == len(before) and set(due_later()) == set(serials(trial))
    assert DueItem.objects.get(serial__number=gone).due_at == 300


def test_later_installs_fill_the_places_that_were_open(start, planner):
    trial = start(positions=2)
    # 0.8431 ** 21 is 0.028, and 0.8431 ** 20 is 0.033.
    assert (trial.rule["needed"], trial.rule["allowed"], len(due_later())) == (21, 0, 20)
    assert "Only 20 of the 21 serials" in planner.client.get(trial.get_absolute_url()).text
    record(install("S0-3", "2024-06-01"), install("S1-3", "2024-06-01"))
    assert len(due_later()) == 21


@pytest.mark.parametrize(
    "change",
    [{"limit": 500}, {"interval": 150}, {"task": "inspection"}, {"unit": "cycles"}, {"grade": 2}],
    ids=str,
)
def test_a_change_to_the_part_ends_it(start, change):
    trial = start(positions=1)
    if "grade" in change:
        change = {"grade": Grade.objects.get(number=2)}
    Part.objects.update(**change)
    outdate(Part.objects.all())
    work()
    assert state(trial) == "stopped" and not due_later()


def test_it_stops_if_other_serials_show_that_the_interval_misses(start):
    trial = start()
    others = [f"X{n}-9" for n in range(20, 60)]
    record(*map(install, others), *(remove(s, 200 + n, "failure") for n, s in enumerate(others)))
    assert state(trial) == "stopped" and "misses its target" in trial.outcome


def test_stopping_when_the_verdict_looks_good_earns_nothing(start, planner, account):
    trial = start()
    # 18 unfailed units prove 0.8431 at 95%, but the trial's rule asks for more.
    record(*(remove(serial, 600) for serial in serials(trial)[:20]))
    verdict = Verdict.objects.get()
    assert verdict.action == "extend" and state(trial) == "running"
    assert "has not finished" in departures(verdict.study, 600)[0]
    assert "has not earned" in planner.client.get(trial.part.get_absolute_url()).text
    with pytest.raises(PermissionDenied):
        workflow.stop(trial, account("reader"), "Enough")
    planner.client.post(f"/trials/{trial.pk}/stop/", {"reason": "Enough"})
    assert state(trial) == "stopped" and not due_later() and not Proposal.objects.exists()
    assert "was stopped" in departures(verdict.study, 600)[0]
    assert "Propose a trial" in planner.client.get(trial.part.get_absolute_url()).text


def test_proposing_again_draws_the_same_serials(planner):
    first = workflow.propose(valve(), planner, "Why not")
    with pytest.raises(Refused, match="already waiting"):
        workflow.propose(first.part, planner, "Again")
    workflow.stop(first, planner, "I do not like these")
    assert serials(workflow.propose(first.part, planner, "Again")) == serials(first)


def test_an_approval_is_bound_to_another_person_the_evidence_and_the_records(admin, reviewer):
    trial = workflow.propose(valve(), admin, "Why not")
    frozen = reviewer.client.get(f"/trials/{trial.pk}/evidence/").content
    assert hashlib.sha256(frozen).hexdigest() == trial.evidence.checksum
    with pytest.raises(PermissionDenied):
        approve(trial, admin)
    with pytest.raises(Refused, match="not the evidence"):
        workflow.decide(trial, reviewer, True, "Agreed", "0" * 64)
    trial.serials.filter(serial=serials(trial)[0]).update(serial="Chosen")
    with pytest.raises(Refused, match="checksum"):
        approve(trial, reviewer)
    record(status("S0-0", 120))
    with pytest.raises(Refused, match="has changed"):
        approve(trial, reviewer)
    again = approve(workflow.propose(trial.part, admin, "Again"), reviewer)
    assert (state(trial), again.state) == ("withdrawn", "running")
    with pytest.raises(Refused, match="under way"):
        workflow.propose(trial.part, admin, "A second")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"limit": 500}, "lacks only evidence"),
        ({"grade": 1}, "meets its target"),
        ({"task": "inspection"}, "does not restore"),
        ({"positions": 0}, "21 are lacking"),
    ],
)
def test_a_trial_that_cannot_help_is_refused(planner, settings, cause):
    with pytest.raises(Refused, match=cause):
        workflow.propose(valve(**settings), planner, "Why not")
    assert not Trial.objects.exists()


def test_a_part_that_misses_its_target_is_told_why_it_has_no_trial(planner):
    part = worn_part()
    work()
    assert "shorten to 300 h" in planner.client.get(f"/parts/{part.pk}/trial/").text


def test_a_skipped_row_about_a_serial_bars_success_until_it_is_mended(planner, reviewer):
    trial = approve(workflow.propose(valve(), planner, "Why not"), reviewer)
    first, *others = serials(trial)
    store(log(remove(first, "45o", "failure"), *(remove(s, 600) for s in others)), skip=True)
    work()
    assert first not in due_later()
    record(*(remove(serial, 600) for serial in serials(trial)))
    assert state(trial) == "running"
    record(remove(first, 450, "failure"))
    assert serials(trial, "failed") == [first]


def test_a_serial_that_is_renamed_and_then_fails_counts_as_failed(planner, reviewer):
    trial = approve(workflow.propose(valve(), planner, "Why not"), reviewer)
    old = serials(trial)[0]
    new = f"R{old[1:]}"
    for event in Event.objects.filter(serial__number=old):
        entries.void(planner, event, "Mistyped")
    record(install(new), remove(new, 450, "failure"))
    assert serials(trial, "failed") == [old]
    assert new in trial.serials.get(serial=old).note
