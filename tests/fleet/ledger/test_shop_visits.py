"""Overhauls however written, shop findings and slips."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.ledger.derive import derive
from fleet.ledger.types import Entry, Rules
from fleet.models import Part
from tests.fleet.records import ages, codes, day, event, keep, off, on, read, shop
from tests.helpers import ledger

pytestmark = pytest.mark.django_db


def overhaul(when, **more):
    return event("overhaul", when, aircraft="", **more)


FOR_OVERHAUL = [on(0, hours=0, tsn=0), off(50, hours=700, reason="scheduled"), overhaul(50)]
OVERHAULED = [(0, 300, 300), (0, 700, None)]
CASES = {
    "refitted with a TSO of 0 after a failure": (
        [on(0, tsn=0), off(10, tsn=400), on(20, tsn=400, tso=0), off(30, tsn=900, tso=500)],
        [(0, 400, 400), (0, 500, 500)],
    ),
    "a TSO first seen at the second removal": (
        [off(10, tsn=700, reason="scheduled"), off(30, tsn=1000, tso=300)],
        OVERHAULED,
    ),
    "a TSO that has fallen by the second removal": (
        [off(10, tsn=700, tso=700, reason="scheduled"), off(30, tsn=1000, tso=300)],
        OVERHAULED,
    ),
    "a TSO that equals the meter's advance": (
        [*FOR_OVERHAUL[:2], on(60, hours=800), off(90, hours=1100, tso=300)],
        OVERHAULED,
    ),
    "a TSO of 0 on the shelf": (
        [
            *FOR_OVERHAUL[:2],
            event("status", 55, aircraft="", reason="stored", tso=0),
            on(60, hours=800),
            off(90, hours=1100),
        ],
        OVERHAULED,
    ),
    "overhauled and flown elsewhere": (
        [*FOR_OVERHAUL[:2], on(60, tsn=750, tso=50), off(90, tsn=1000, tso=300)],
        [(0, 700, None), (50, 300, 300)],
    ),
    "removed for overhaul": ([*FOR_OVERHAUL, on(60, hours=800), off(90, hours=1100)], OVERHAULED),
    "removed for overhaul, with the shop's row and a TSO of 0": (
        [*FOR_OVERHAUL, overhaul(55, tso=700), on(60, tsn=700, tso=0), off(90, tsn=1000)],
        OVERHAULED,
    ),
    "removed for overhaul, in a list of removals": (
        [
            off(5, tsn=200, reason="cannibalised"),
            off(10, tsn=700, reason="scheduled"),
            overhaul(10),
            off(30, tsn=1000),
        ],
        OVERHAULED,
    ),
    "removed for overhaul, and found cracked": (
        [*FOR_OVERHAUL, shop(55, "defect"), on(60, hours=800), off(90, hours=1100)],
        [(0, 0, 700), (0, 300, 300)],
    ),
    "a TSO of 0 that means never overhauled": ([off(10, tsn=400, tsi=400, tso=0)], [(0, 400, 400)]),
    "a clear test after a repair": (
        [on(0, hours=0, tsn=0), off(10, hours=400), shop(15, "clear")],
        [(0, 400, 400)],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_shop_visit(case):
    records, expected = CASES[case]
    keep(*records)
    assert (ages(), ledger().set_aside) == (expected, [])
    assert codes() == (["unrecorded_use"] if "elsewhere" in case else [])


@pytest.mark.parametrize("found", [10, 15, 20])
def test_no_fault_found_overrules_the_failure_before_it(found):
    keep(
        on(0, hours=0, tsn=0),
        off(10, hours=400, mode="leak"),
        shop(found, "no_fault_found"),
        on(20, hours=500),
        off(30, hours=1100),
    )
    assert (ages(), codes()) == ([(0, 1000, 1000)], [])
    assert [removal.reason for removal in ledger().removals] == ["no_fault_found", "failure"]
    assert [life.upper for life in ledger(until=day(found)).lives] == [None]


def test_no_fault_found_after_the_refit_overrules_nothing_and_is_flagged():
    keep(on(0, hours=0, tsn=0), off(10, hours=400), on(20, hours=500), shop(25, "no_fault_found"))
    assert ((0, 400, 400) in ages(), codes()) == (True, ["two_places"])


@pytest.mark.parametrize(
    ("reason", "expected"), [("scheduled", OVERHAULED), ("cannibalised", [(0, 1000, 1000)])]
)
def test_a_tso_that_is_always_0_leaves_an_overhaul_in_doubt(reason, expected):
    keep(
        on(0, tsn=0, tso=0),
        off(10, tsn=700, tso=0, reason=reason),
        on(20, tsn=700, tso=0),
        off(30, tsn=1000, tso=0),
    )
    assert (ages(), codes()) == (expected, ["ages_disagree"])


def test_an_overhaul_starts_a_new_life_even_where_a_repair_does_not():
    Part.objects.create(number="P-100", repair_keeps_age=True)
    keep(off(10, tsn=400), off(30, tsn=900, tso=500))
    assert ages() == [(0, 400, 400), (0, 500, 500)]


@pytest.mark.parametrize(
    ("tsn", "reason", "expected"),
    [
        (6800, "failure", [(0, 2512, 2512), (0, 4300, 4300)]),
        (6824, "failure", [(0, 2512, 2512), (0, 4300, 4300)]),
        (6800, "cannibalised", [(0, 6800, 6800)]),
        (6824, "cannibalised", [(0, 6824, 6824)]),
    ],
)
def test_a_slip_of_under_one_percent_is_flagged_and_the_life_kept(tsn, reason, expected):
    keep(off(10, tsn=4300, tsi=4300, reason=reason), off(90, tsn=tsn, tsi=2512))
    assert (ages(), codes()) == (expected, ["ages_disagree"])


def test_more_than_one_percent_is_no_slip():
    keep(off(10, tsn=4300, tsi=4300), off(90, tsn=6750, tsi=2512))
    assert (ages(), codes()) == ([], ["age_backwards"])


@pytest.mark.parametrize(("start", "expected"), [(1000, [(0, 397, 397)]), (1300, [])])
def test_a_meter_a_little_out_of_order_is_a_slip_in_a_long_life_only(start, expected):
    keep(on(0, hours=start, tsn=0), read(9, hours=1400), off(10, hours=1397), read(20, hours=1500))
    assert (ages(), codes()) == (expected, ["meter_backwards"])


def test_a_serial_twice_in_one_list_is_in_two_places_but_not_in_two_lists():
    def listed(serial, age):
        return event("status", None, serial, "", reason="installed", tsn=age, tsi=age)

    keep(listed("s", 2450), listed("s", 8260), listed("t", 100))
    keep(listed("t", 180))
    assert (ages(), codes()) == ([(0, 180, None)], ["age_backwards", "two_places"])


figures = st.none() | st.sampled_from([0.0, 50.0, 400.0, 403.0, 900.0])
steps = st.tuples(
    st.sampled_from(["install", "remove", "inspect", "overhaul", "status", "scrap"]),
    st.sampled_from(["failure", "scheduled", "defect", "clear"]),
    st.sampled_from([None, 1, 2]),
    *[figures] * 4,
)


@given(st.lists(st.lists(steps, min_size=2, max_size=9), min_size=10, max_size=10), st.booleans())
def test_later_events_never_change_the_ages_of_a_life_that_has_ended(histories, keeps_age):
    for history in histories:
        entries = []
        for i, (kind, reason, aircraft, tsn, tso, tsi, meter) in enumerate(history):
            why = {"remove": reason, "inspect": reason, "status": "installed"}.get(kind, "")
            when = date(2020, 1, 1 + i)
            entries.append(
                Entry(i, kind, when, False, aircraft, "", None, tsn, tso, tsi, meter, why, "", "")
            )
        ended = []
        for count in range(1, len(entries) + 1):
            found = derive({"s": entries[:count]}, Rules(False, keeps_age), lambda aircraft: None)
            now = [(life.entry, life.lower, life.upper) for life in found.lives]
            assert now[: len(ended)] == ended
            assert all(entry <= lower <= (upper or lower) for entry, lower, upper in now)
            over = [i for i, life in enumerate(found.lives, 1) if _over(life)]
            ended = now[: max(over, default=0)]


def _over(life):
    return life.upper is not None or life.ending in ("overhaul", "scrapped")


@pytest.mark.parametrize("task", ["inspection", "restoring_inspection"])
def test_a_shops_test_is_not_the_scheduled_inspection(task):
    keep(on(0, tsn=0), off(10, tsn=400), shop(15, "no_fault_found"), on(20, tsn=400))
    Part.objects.update(task=task)
    (fitted,) = ledger().fitted
    assert (fitted.life.lower, fitted.inspected_at) == (400, None)


def test_no_fault_found_with_no_removal_makes_no_unit_and_is_flagged():
    keep(shop(5, "no_fault_found"), shop(5, "no_fault_found", "t"), on(20, "t", tsn=300))
    assert [(life.serial, life.entry) for life in ledger().usable] == [("t", 300)]
    assert [fitted.stint.serial for fitted in ledger().fitted] == ["t"]
    assert codes() == ["no_reading", "which_unit"]
