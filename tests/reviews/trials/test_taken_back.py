"""A trial's outcome does not depend on whether a review ran between two changes."""

from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.reviews.models import Proposal, Trial
from analysis.reviews.proposals import workflow as proposals
from analysis.reviews.proposals.interval_changes import apply_due_changes
from analysis.reviews.trials import workflow
from fleet import entries
from fleet.importing import services as imports
from fleet.models import Event, IntervalChange, Part
from tests.helpers import store, work
from tests.reviews.proposals.helpers import SUPPORTED, decide

from .fleet import approve, due_later, install, log, record, remove, serials, status, valve


@pytest.fixture
def trial(planner, reviewer):
    """It needs 21 serials and allows no failure."""
    return approve(workflow.propose(valve(positions=3), planner, "Why not"), reviewer)


@pytest.mark.parametrize("way", ["void", "shop"])
def test_a_failure_that_is_taken_back_before_any_review_stops_it(trial, planner, way):
    serial = serials(trial)[0]
    store(log(remove(serial, 450, "failure")))
    if way == "void":
        entries.void(planner, Event.objects.get(reason="failure"), "Not ours")
    else:
        store(log(f"2024-12-05,inspect,,,VALVE,{serial},,,,no fault found,,"))
    work()
    assert Trial.objects.get().state == "stopped" and not due_later()
    assert serials(trial, "failed") == [serial]


def test_a_voided_failure_that_the_reviewer_saw_does_not_stop_it(planner, reviewer):
    part = valve(positions=2)
    store(log(remove("S0-0", 450, "failure")))
    entries.void(planner, Event.objects.get(reason="failure"), "Wrong serial")
    work()
    trial = approve(workflow.propose(part, planner, "Why not"), reviewer)
    record(status("S0-0", 200))
    assert Trial.objects.get().state == "running" and "S0-0" in serials(trial)


@pytest.mark.parametrize("news", ["undo", "other failures"])
def test_a_success_that_the_records_no_longer_show_is_stopped(trial, planner, news):
    passes = record(*(status(serial, 600) for serial in serials(trial)))
    assert Trial.objects.get().state == "succeeded"
    if news == "undo":
        imports.start_undo(passes, planner, "Wrong file")
        work()
    else:
        others = [f"X{n}-9" for n in range(20, 50)]
        record(*map(install, others), *(remove(s, 420, "failure") for s in others))
    assert Trial.objects.get().state == "stopped" and not due_later()


def test_a_failure_that_an_import_reads_as_an_overhaul_stops_it(trial):
    serial = serials(trial)[0]
    store(log(remove(serial, 450, "failure")), answers={"event:remove": "overhaul"})
    work()
    assert Trial.objects.get().state == "stopped" and serials(trial, "failed") == [serial]


@pytest.mark.parametrize("slip", [("VALVE,S", "VALVE,5"), (",VALVE,", ",VALVE-2,")])
def test_a_failure_under_a_mistyped_name_bars_success_until_it_is_mended(trial, planner, slip):
    first, *others = serials(trial)
    record(remove(first, 450, "failure").replace(*slip), *(status(s, 600) for s in others))
    record(*(status(serial, 600) for serial in serials(trial)))
    assert Trial.objects.get().state == "running" and first not in due_later()
    page = planner.client.get(trial.get_absolute_url()).text
    assert "cannot succeed until" in page and "failed in its place on 2024-12-01" in page
    entries.void(planner, Event.objects.get(reason="failure"), "Mistyped")
    record(remove(first, 450, "failure"))
    assert Trial.objects.get().state == "stopped"


def test_a_failure_beside_a_trial_serial_puts_nothing_in_doubt(trial):
    beside = [f"X{aircraft}-3" for aircraft in range(2)]
    record(remove(beside[0], 900, "failure"), install(beside[1]), remove(beside[1], 900, "failure"))
    assert Trial.objects.get().doubts == {}


def test_swapping_a_serial_for_one_outside_the_trial_does_not_hide_its_failure(trial, planner):
    inside = serials(trial)[0]
    names = [f"S{aircraft}-{position}" for aircraft in range(10) for position in range(3)]
    outside = next(name for name in names if name not in serials(trial))
    for event in Event.objects.filter(serial__number__in=[inside, outside]):
        entries.void(planner, event, "Swapped")
    rows = [install(inside), remove(inside, 450, "failure")]
    record(
        *(row.replace(inside, outside) for row in rows),
        *(row.replace(outside, inside) for row in (install(outside), status(outside, 200))),
    )
    assert Trial.objects.get().state == "stopped" and serials(trial, "failed") == [inside]


@pytest.mark.parametrize("cause", ["stopped by hand", "none"])
def test_an_approved_extension_is_held_if_its_trial_stops_before_its_date(
    trial, planner, reviewer, cause
):
    record(*(status(serial, 600) for serial in serials(trial)))
    draft = proposals.save(Proposal.objects.get(), planner, SUPPORTED | {"interval": 600}, True)
    decide(draft, reviewer, effective=timezone.localdate() + timedelta(1))
    if cause != "none":
        workflow.stop(trial, planner, "The shop has doubts")
    IntervalChange.objects.filter(applied=False).update(effective=timezone.localdate())
    apply_due_changes()
    work()
    draft.refresh_from_db()
    if cause == "none":
        assert Part.objects.get().interval == 600
    else:
        assert (draft.state, Part.objects.get().interval) == ("held", 300)
        assert "The shop has doubts" in draft.held_reason
