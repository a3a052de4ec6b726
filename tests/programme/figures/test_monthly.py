import random
from datetime import date, timedelta

import pytest
from django.utils import timezone

from analysis.programme.figures import store
from analysis.programme.figures.monthly import Figures, of_chapter, of_part
from analysis.programme.figures.series import Gap
from fleet.importing.layouts.base import Record
from fleet.ledger.store import ledger_of
from fleet.models import Part
from fleet.revisions import outdate
from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests import helpers
from tests.fleet.records import keep

from .fleet import JUNE, START, end, first, off, on, pumps, readings, swap, year

pytestmark = pytest.mark.django_db


def series(number="PUMP"):
    return of_part(Part.objects.get(number=number))


def test_a_year_worked_out_on_paper():
    year()
    whole = series().window(JUNE, 12)
    assert (whole.unscheduled, whole.no_fault_found, whole.use) == (3, 1, 1800)
    assert (whole.mtbur, whole.mtbf) == (600, 900)
    assert of_chapter("29").window(JUNE, 3).rate == pytest.approx(2000 / 450)
    assert series().month(first(1)).rate == 0 and series().month(first(1)).mtbur is None


def test_use_follows_the_meter_between_a_units_events():
    flown = random.Random(1).choices(range(200), k=12)
    meter = [
        Record("reading", end(m), "", "", "A", aircraft_hours=sum(flown[:m])) for m in range(13)
    ]
    keep(*meter, on(START, "1"), on(START, "2", position="2"), *swap(end(7), "1", "3"))
    assert [one.use for one in series().months(first(1))] == [2 * hours for hours in flown]


def test_the_months_add_up_to_the_ledger():
    kind = SimulatedPart("PUMP", {"wear": (2.0, 500)}, 600)
    helpers.store(as_csv(SimulatedFleet([kind], 3, 3, end(12), seed=3).rows()))
    ledger, months = ledger_of(Part.objects.get()), series().months()
    used = sum(stint.track[-1][1] - stint.track[0][1] for stint in ledger.stints)
    assert sum(one.use for one in months) == pytest.approx(used)
    unscheduled = sum(removal.reason != "scheduled" for removal in ledger.removals)
    assert sum(one.unscheduled for one in months) == unscheduled > 0


def test_an_aircraft_whose_readings_stop_leaves_no_rate_of_zero():
    year(*readings(months=[13]))
    for july in (series().month(first(13)), of_chapter("29").month(first(13))):
        assert (july.gaps, july.rate, july.rough_rate) == ({Gap.MISSING_USE}, None, None)
    assert series().window(first(13), 3).rough_rate == pytest.approx(1000 / 400)
    assert series().month(JUNE).sound


def test_a_grounded_aircraft_is_not_missing():
    flat = Record("reading", end(16), "", "", "B", aircraft_hours=600)
    year(*readings(months=range(13, 17)), flat)
    assert of_chapter("29").month(first(14))[1:] == (0, 0, 100, frozenset())


def test_an_aircraft_that_has_long_had_no_record_has_left():
    year(*readings(months=range(13, 18)))
    assert not series().month(first(13)).use_known
    assert not of_chapter("29").month(first(17)).use_known
    keep(*readings(months=[18]))
    assert series().month(first(13)).rate == of_chapter("29").month(first(13)).rate == 0
    assert series().window(first(18), 12)[1:] == (2, 1, 1200 + 300, frozenset())


def test_hours_that_go_on_under_another_registration_are_missing_in_between():
    year(*readings(months=range(13, 20)), *readings("C", 50, range(13, 20)))
    assert of_chapter("29").month(first(13)).gaps == {Gap.MISSING_USE}
    assert of_chapter("29").month(first(14))[3:] == (150, frozenset())


@pytest.mark.parametrize("wrong", [0, 13])
def test_a_first_or_last_reading_that_cannot_have_been_flown_gives_no_rate(wrong):
    values = {month: 20_000 + 100 * month for month in range(14)}
    values[wrong] *= 10 if wrong else 0.1
    meter = [Record("reading", end(m), "", "", "A", aircraft_hours=h) for m, h in values.items()]
    keep(*meter, on(START, "1"), *swap(end(7), "1", "2"))
    for one in (series(), of_chapter("")):
        assert one.month(first(max(wrong, 1)))[3:] == (0, {Gap.MISSING_USE})
        assert one.window(JUNE, 11).mtbur == pytest.approx(1100)


def test_a_long_gap_matters_only_where_it_crosses_a_periods_edge():
    keep(*readings(months=[0, 3, 10, 11, 12]), *readings("B", 50), *pumps())
    assert series().month(first(6)).gaps == {Gap.ESTIMATED_USE}
    assert series().window(JUNE, 6).rate is None
    assert series().window(JUNE, 12).mtbur == 600


def test_with_no_meters_nothing_has_a_rate_of_zero():
    keep(on(START, "1", tsn=0), off(end(3), "1", tsn=300), on(end(3), "2", tsn=0))
    assert not [one for one in series().months() if one.rate is not None]
    assert Gap.MISSING_USE in of_chapter("").month(first(3)).gaps


def test_months_outside_the_records_have_no_rate():
    year()
    assert Gap.BEFORE_LOG in series().window(first(6), 12).gaps
    assert Gap.AFTER_LOG in series().month(first(13)).gaps
    assert Gap.NOT_OVER in series().month(timezone.localdate()).gaps


def test_an_undated_removal_could_be_in_any_month():
    year()
    keep(off(None, "9", "", "", tsn=50))
    # The file is dated 2022, so the removal cannot be in these months.
    assert series().month(JUNE).on_record
    assert Gap.UNDATED in series().month(date(2022, 9, 1)).gaps
    assert Gap.UNDATED in of_chapter("29").month(date(2022, 9, 1)).gaps


def weekly(part, weeks):
    days = [START + timedelta(weeks=week) for week in weeks]
    changes = [swap(day, f"{i}", f"{i + 1}", part=part) for i, day in enumerate(days)]
    return [on(START, "0", part=part), *(record for pair in changes for record in pair)]


def test_a_log_that_ends_before_the_readings_does_not_show_months_with_no_removal():
    keep(*weekly("PUMP", range(1, 27)))
    keep(*readings(), *weekly("VALVE", range(1, 53)))
    assert series().month(first(5)).sound and series("VALVE").month(first(9)).sound
    assert series().month(first(9)).gaps == of_chapter("").month(first(9)).gaps == {Gap.AFTER_LOG}


def test_a_quiet_part_among_the_many_of_one_log_does_not_end_it():
    """Its silence has the chance (183 / 366)^8, which is 0.4%. One part in ten may well have it."""
    others = [one for i in range(9) for one in weekly(f"P{i}", [1])]
    keep(*weekly("PUMP", range(2, 27, 3)), *others)
    keep(*readings(), *weekly("VALVE", [52]))
    assert series().month(JUNE).on_record


def test_a_log_that_begins_after_the_readings_does_not_either():
    keep(*readings(), *weekly("PUMP", range(27, 53)))
    assert series().month(first(3)).gaps == {Gap.BEFORE_LOG}
    assert series().month(first(9)).sound


def test_a_month_whose_file_was_never_imported_has_no_rate_of_zero():
    log = weekly("PUMP", [day / 7 for day in range(4, 365, 4)])
    keep(*readings(), *(one for one in log if one.date < first(6)))
    keep(*(one for one in log if one.date > end(6)))
    assert of_chapter("").month(first(6)).gaps == {Gap.HOLE_IN_LOG}
    assert series().month(first(6)).rate is None and of_chapter("").month(first(7)).sound


@pytest.mark.parametrize(("weeks", "gaps"), [(6, set()), (26, {Gap.HOLE_IN_LOG})])
def test_a_silence_inside_one_file_is_a_hole_only_beyond_doubt(weeks, gaps):
    keep(*readings(), *weekly("PUMP", [*range(1, 13), *range(13 + weeks, 53)]))
    assert series().month(first(4)).gaps == gaps


def test_a_grounded_fleets_silence_is_no_hole():
    hours = [100 * (min(m, 3) + max(0, m - 9)) for m in range(13)]
    meter = [Record("reading", end(m), "", "", "A", aircraft_hours=h) for m, h in enumerate(hours)]
    keep(*meter, *weekly("PUMP", [*range(1, 13), *range(40, 53)]))
    assert series().window(JUNE, 12).mtbur == pytest.approx(600 / 25)


def test_a_part_that_came_later_does_not_take_away_its_chapters_earlier_months():
    year()
    keep(on(end(11), "1", part="NEW"), *swap(end(12), "1", "2", part="NEW"))
    Part.objects.update(system="29")
    assert of_chapter("29").window(JUNE, 12).rate == pytest.approx(4000 / 1800)


def test_the_shops_finding_outranks_the_line():
    def shop(month, serial, reason):
        return Record("inspect", end(month) + timedelta(5), "PUMP", serial, "", reason=reason)

    year(shop(3, "1", "no_fault_found"), shop(10, "2", "defect"))
    assert series().month(first(3))[1:3] == (1, 1)
    assert series().month(first(10))[1:3] == (1, 0)


@pytest.mark.parametrize(("reason", "count"), [("cannibalised", 1), ("scheduled", 0)])
def test_a_fault_in_a_unit_that_came_off_unplanned_counts(reason, count):
    finding = Record("inspect", end(6), "PUMP", "3", "", reason="defect")
    keep(*readings(), on(START, "3"), *swap(end(5), "3", "4", reason), finding)
    assert series().month(first(5))[1:3] == (count, 0)


def test_a_late_shop_finding_does_not_make_months_with_no_removal():
    days = [START + timedelta(7 * week) for week in range(1, 27)]
    swaps = [row for n, day in enumerate(days) for row in swap(day, str(n), str(n + 1))]
    keep(on(START, "0"), *swaps)
    keep(*readings(), Record("inspect", end(12), "PUMP", "25", "", reason="defect"))
    assert series().month(first(10)).gaps == {Gap.AFTER_LOG}


def test_a_unit_installed_before_the_first_reading_has_the_later_months_use():
    keep(*readings(months=range(3, 13)), on(START, "1"), *swap(end(7), "1", "2"))
    assert series().month(first(2)).gaps == {Gap.MISSING_USE}
    assert series().window(JUNE, 9).mtbur == 900


def test_a_position_whose_removal_is_missing_is_not_counted_twice():
    keep(*readings(), on(START, "1"), on(end(5), "2"))
    assert series().window(JUNE, 12).use == pytest.approx(1200)


def test_a_removal_whose_life_is_set_aside_still_counts():
    year(off(end(12), "77", position="9"))
    assert ledger_of(Part.objects.get()).set_aside
    assert series().month(JUNE).unscheduled == 2


def test_a_new_meter_and_a_new_registration_count_once():
    new_meter = [
        Record("reading", end(m), "", "", "NEW", aircraft_hours=100 * (m - 8), msn="7", reason=why)
        for m, why in [(8, "meter_replaced"), *((m, "") for m in range(9, 13))]
    ]
    keep(
        *readings("OLD", months=range(6), msn="7"),
        *readings("NEW", months=range(6, 9), msn="7"),
        *new_meter,
        on(START, "1", "OLD"),
        on(START, "2", "OLD", "2"),
        *swap(end(10), "1", "3", tail="NEW"),
    )
    assert of_chapter("").window(JUNE, 12)[1:] == (1, 0, 1200, frozenset())
    assert series().window(JUNE, 12).use == 2400


def test_a_part_on_an_engine_follows_it_from_one_aircraft_to_the_next():
    engine = {"part": "ENGINE", "serial": "E1"}
    year(
        on(START, **engine),
        off(end(6), reason="scheduled", **engine),
        on(end(6), tail="B", **engine),
        on(START, "1", part="VANE", engine="E1"),
    )
    assert [one.use for one in series("VANE").months(first(1))] == [100] * 6 + [50] * 6
    assert of_chapter("").window(JUNE, 12).use == 1800


def test_a_part_counted_in_days_keeps_its_unit_and_its_chapter_keeps_hours():
    year()
    Part.objects.update(unit="days")
    outdate(Part.objects.all())
    assert (series().month(JUNE).use, of_chapter("29").month(JUNE).use) == (60, 150)


def test_only_the_parts_that_changed_are_worked_out_again():
    year(on(START, "1", "C", part="VALVE"))
    Figures()
    state = store.records_state()
    assert not store.outdated()
    keep(off(end(12), "1", "C", part="VALVE"))
    assert [part.number for part in store.outdated()] == ["VALVE"]
    assert store.records_state() != state and series("VALVE").month(JUNE).unscheduled == 1
