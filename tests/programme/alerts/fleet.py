"""One aircraft that flies 10 hours a day, with a part that is removed as often as a test says."""

from datetime import timedelta

from analysis.forecasts.from_records.months import month_start
from analysis.programme.alerts import level_sets, watching
from analysis.programme.alerts.months import this_month
from fleet.models import Part
from relweb.examples.simulated import as_csv
from tests.helpers import store, work

FIRST = -20
# Twelve months at two removals a month, before the level starts.
BASELINE = dict.fromkeys(range(FIRST, -8), 2)


def month(offset):
    return month_start(this_month(), offset)


def start():
    return month(FIRST) - timedelta(1)


def row(day, event, part="", serial="", reason=""):
    hours = 10 * (day - start()).days
    new = 0 if event == "install" and day == start() else ""
    return [day, event, "W1", part and 1, part, serial, new, "", hours, reason, "", ""]


def removals(counts, part="VALVE", first_day=1):
    """The one unit comes off with no fault found, and goes back on, so often in each month."""
    return [
        row(month(offset) + timedelta(first_day + day), event, part, "1", reason)
        for offset, count in counts.items()
        for day in range(count)
        for event, reason in (("remove", "no fault found"), ("install", ""))
    ]


def readings(last=-1):
    return [row(month(offset + 1) - timedelta(1), "reading") for offset in range(FIRST, last + 1)]


def valve(counts, part="VALVE", read_until=-1, system=""):
    """A part with the baseline's removals, and then two a month but for those in `counts`."""
    counts = BASELINE | dict.fromkeys(range(-8, 0), 2) | counts
    first = row(start(), "install", part, "1")
    store(as_csv([first, *removals(counts, part), *readings(read_until)]))
    Part.objects.filter(number=part).update(system=system)
    return Part.objects.get(number=part)


def drafted(planner, starts=-8, **choices):
    chosen = level_sets.draft(planner, month(starts), **choices)
    work(review=False)
    chosen.refresh_from_db()
    return chosen


def approve(planner, reviewer, starts=-8, **choices):
    chosen = drafted(planner, starts, **choices)
    level_sets.submit(chosen, planner, "Test")
    level_sets.decide(chosen, reviewer, True)
    watch()
    return chosen


def watch():
    watching.queue_if_behind()
    work(review=False)
    assert not watching.is_behind()
