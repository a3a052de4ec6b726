"""A trial's outcome does not depend on whether a review ran between two changes."""

import pytest

from analysis.reviews.models import Trial
from analysis.reviews.trials import workflow
from fleet import entries
from fleet.importing import services as imports
from fleet.models import Event
from tests.helpers import store, work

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
