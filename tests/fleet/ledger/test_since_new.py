"""A unit's use since new. Every expected figure is added up by hand from the rows."""

import random

import pytest

from tests.fleet.records import event, keep, off, on, read
from tests.helpers import ledger

pytestmark = pytest.mark.django_db


def overhaul(when, **more):
    return event("overhaul", when, aircraft="", **more)


FIRST_RUN = on(0, hours=0, tsn=1000), off(50, hours=500, reason="scheduled")
NOW = read(100, hours=900)
HISTORIES = {
    "through an overhaul": ([*FIRST_RUN, overhaul(55), on(60, hours=600, tso=0), NOW], 1800, True),
    "through a repair": (
        [on(0, hours=0, tsn=0), off(50, hours=500), on(60, hours=600), NOW],
        800,
        True,
    ),
    "use at another operator": ([*FIRST_RUN, on(60, hours=600, tsn=4000, tso=0), NOW], 4300, True),
    "no TSN at all": ([on(60, hours=600), NOW], 300, False),
    "only a TSO": ([on(60, hours=600, tso=2000), NOW], 2300, False),
    "a shop restarts the TSN": (
        [on(0, hours=0, tsn=1000), off(50, hours=500), on(60, hours=600, tsn=0), NOW],
        1800,
        False,
    ),
    "a run that nothing measures": (
        [
            on(0, aircraft="B", tsn=1000),
            off(50, aircraft="B", reason="scheduled"),
            overhaul(55),
            on(60, hours=600, tso=0),
            NOW,
        ],
        1300,
        False,
    ),
    "a later TSN settles that run": (
        [
            on(0, aircraft="B", tsn=1000),
            off(50, aircraft="B", reason="scheduled"),
            overhaul(55),
            on(60, hours=600, tsn=1700, tso=0),
            NOW,
        ],
        2000,
        True,
    ),
    "a missing removal": ([on(0, aircraft="B", tsn=1000), on(60, hours=600), NOW], 1300, False),
}


@pytest.mark.parametrize("name", HISTORIES)
def test_use_since_new_is_known_only_where_the_records_add_up(name):
    records, use, known = HISTORIES[name]
    keep(*records)
    (fitted,) = ledger().fitted
    assert fitted.since_new == (use, known)


def test_whatever_the_rows_leave_out_a_known_use_is_the_true_one():
    rng, records, truth = random.Random(7), [], {}

    def perhaps(value):
        return value if rng.random() < 0.6 else None

    for serial in map(str, range(300)):
        tsn = tso = rng.choice([0, 700])
        runs = rng.randint(1, 4)
        for run in range(runs):
            tail, start, flown = f"{serial}-{run}", 100 * run, rng.randint(50, 900)
            records.append(
                on(start, serial, tail, perhaps(5000), tsn=perhaps(tsn), tso=perhaps(tso))
            )
            tsn, tso = tsn + flown, tso + flown
            if run == runs - 1:
                records.append(
                    event("status", start + 50, serial, tail, 5000 + flown, reason="installed")
                )
                continue
            reason = rng.choice(["failure", "scheduled", "cannibalised"])
            hours = perhaps(5000 + flown)
            records.append(off(start + 50, serial, tail, hours, reason, tsn=perhaps(tsn)))
            if reason == "scheduled":
                records.append(event("overhaul", start + 60, serial, ""))
                tso = 0
        truth[serial] = tsn
    keep(*records)
    found = {fitted.stint.serial: fitted.since_new for fitted in ledger().fitted}
    assert [s for s, (use, known) in found.items() if known and use != truth[s]] == []
    # A TSO that first appears after a repair can look like more use, and is then a finding.
    flagged = {note.serial for note in ledger().notes}
    assert {s for s, (use, _) in found.items() if use > truth[s]} <= flagged
    assert sum(known for _, known in found.values()) > 100
