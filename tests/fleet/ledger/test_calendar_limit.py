from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.ledger.calendar_limit import deadline, months_later
from fleet.ledger.store import ledger_of
from fleet.models import Part
from tests.fleet.records import day, event, keep, off, on, shop

NEW = on(0, tsn=0)
USED = on(0, tsn=300)
REMOVED = off(100, tsn=400, reason="scheduled")
FAILED = off(100, tsn=400)
# Each history, the part's settings, the day from which its months count, and whether that is known.
HISTORIES = {
    "new": ([NEW], {}, 0, True),
    "moved to another aircraft": ([NEW, REMOVED, on(500, aircraft="B", tsn=400)], {}, 0, True),
    "new on the shelf": (
        [event("status", 0, aircraft="", tsn=0, reason="stored"), on(300, tsn=0)],
        {},
        0,
        True,
    ),
    "overhauled and then shelved": (
        [USED, REMOVED, event("overhaul", 130, aircraft=""), on(500, tso=0)],
        {},
        130,
        True,
    ),
    "overhauled on a day not on record": ([NEW, REMOVED, on(500, tsn=400, tso=0)], {}, 100, True),
    "an overhaul that a later row shows": (
        [NEW, REMOVED, on(500, tsn=400), event("status", 600, tsn=450, tso=50, reason="installed")],
        {},
        100,
        True,
    ),
    "repaired": ([USED, FAILED, on(500, tsn=400)], {}, 100, True),
    "repaired and as old": ([NEW, FAILED, on(500, tsn=400)], {"repair_keeps_age": True}, 0, True),
    "no fault found": ([NEW, FAILED, shop(110, "no_fault_found"), on(500, tsn=400)], {}, 0, True),
    "no fault found, counted as a failure": (
        [NEW, off(100, tsn=400, reason="no_fault_found"), on(500, tsn=400)],
        {"unscheduled_is_failure": True},
        0,
        True,
    ),
    "no fault found, dated after the refit": (
        [NEW, FAILED, on(110, tsn=400), shop(130, "no_fault_found")],
        {},
        100,
        False,
    ),
    **{
        f"tested in a shop, under the task {task}": (
            [NEW, FAILED, shop(110, "no_fault_found"), on(500, tsn=400)],
            {"task": task},
            0,
            True,
        )
        for task in ("inspection", "restoring_inspection")
    },
    "a fault that the shop found": (
        [NEW, REMOVED, shop(300, "defect"), on(500, tsn=400)],
        {},
        100,
        True,
    ),
    "repaired in place between two inspections": (
        [
            NEW,
            event("inspect", 100, reason="defect", tsn=100),
            event("inspect", 400, reason="clear", tsn=400),
        ],
        {},
        100,
        True,
    ),
    "first seen in use": ([USED], {}, 0, False),
    "first seen after an overhaul": ([on(0, tsn=900, tso=0)], {}, 0, False),
    "first seen with no age": ([on(0)], {}, 0, False),
    "only listed": ([event("status", 40, tsn=300, reason="installed")], {}, 40, False),
    "installed on no date": ([on(None, tsn=0)], {}, 1000, False),
    **{
        f"inspected, under the task {task}": (
            [USED, event("inspect", 200, reason="clear", **age)],
            {"task": task},
            *start,
        )
        for task, age, start in [
            ("inspection", {"tsn": 350}, (200, True)),
            ("restoring_inspection", {}, (200, True)),
            ("replacement", {"tsn": 350}, (0, False)),
        ]
    },
}


@pytest.mark.django_db
@pytest.mark.parametrize("name", HISTORIES)
def test_the_months_count_from_the_last_renewal_or_inspection(name):
    records, settings, start, known = HISTORIES[name]
    keep(*records)
    Part.objects.update(calendar_months=24, **settings)
    part = Part.objects.get()
    (fitted,) = ledger_of(part).fitted
    found = deadline(part, fitted.life)
    assert (found.start, found.known) == (day(start), known)
    assert found.due == day(start).replace(year=day(start).year + 2)


@pytest.mark.django_db
@pytest.mark.parametrize(("then", "fitted"), [({}, {"tso": 100}), ({"tsn": 900}, {"tsn": 1000})])
def test_adding_an_earlier_overhaul_dates_a_unit_and_keeps_its_age(then, fitted):
    keep(event("overhaul", 0, aircraft="", **then), on(400, **fitted))
    (life,) = ledger_of(Part.objects.get()).lives
    assert (life.entry, life.lower, life.renewed) == (100, 100, (day(0), True))


@pytest.mark.parametrize(
    ("start", "months", "due"),
    [
        (date(2024, 2, 29), 12, date(2025, 2, 28)),
        (date(2023, 8, 31), 6, date(2024, 2, 29)),
        (date(2023, 2, 28), 1, date(2023, 3, 28)),
        (date(2023, 11, 30), 1, date(2023, 12, 30)),
    ],
)
def test_a_months_end_errs_early(start, months, due):
    assert months_later(start, months) == due


@given(st.dates(date(1950, 1, 1), date(2100, 1, 1)), st.integers(1, 1200))
def test_a_limit_never_runs_into_a_later_month_or_day(start, months):
    due = months_later(start, months)
    assert 12 * (due.year - start.year) + due.month - start.month == months
    assert min(start.day, 28) <= due.day <= start.day
