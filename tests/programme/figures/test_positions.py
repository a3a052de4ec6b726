"""Logs that name only some of a part's positions. A flies 1,200 h in the year, and B 600 h."""

import pytest

from analysis.programme.figures.monthly import of_part
from analysis.programme.figures.series import Gap
from analysis.programme.reports import services
from fleet.models import Part
from tests.fleet.records import keep

from .fleet import JUNE, START, end, off, on, readings, swap, year

pytestmark = pytest.mark.django_db


def months(count, quantity):
    Part.objects.update(quantity=quantity)
    return of_part(Part.objects.get()).window(JUNE, count)


def cautions():
    return " ".join(services.build_now(JUNE).summary["cautions"])


def with_readings(*log):
    keep(*readings(), *readings("B", 50), *log)


def test_a_log_of_changes_has_the_use_of_the_quantity_per_aircraft():
    with_readings(*swap(end(1), "1", "2"), *swap(end(10), "3", "4", tail="B"))
    assert months(6, quantity=4)[1:] == (1, 0, 4 * 900, frozenset())
    assert "quantity per aircraft times" in cautions()


def test_so_has_a_list_of_removals():
    with_readings(off(end(1), "1", tsn=900), off(end(10), "3", "B", tsn=700))
    assert months(6, quantity=2).mtbur == 1800
    assert months(6, quantity=None).rate is None


def test_the_quantity_is_not_used_where_positions_were_left_to_another_part():
    with_readings(*swap(end(1), "1", "2"), off(end(2), "3", "B"), off(end(10), "2"))
    assert months(1, quantity=1).rate is None


@pytest.mark.parametrize("quantity", [None, 1])
def test_an_aircraft_that_had_no_change_may_still_carry_the_part(quantity):
    with_readings(*swap(end(1), "1", "2"), *swap(end(10), "2", "3"))
    assert months(6, quantity).gaps == {Gap.MISSING_USE}
    assert "never removed" in cautions()


def test_it_does_not_if_the_other_aircraft_had_many():
    with_readings(*(one for m in range(1, 13) for one in swap(end(m), f"{m}", f"{m + 1}")))
    assert months(6, quantity=None).mtbur == months(6, quantity=1).mtbur == 100


def test_fewer_positions_than_the_quantity_leave_a_rare_part_with_no_rate():
    year()
    assert months(12, quantity=1).mtbur == 600
    report = services.build_now(JUNE)
    assert months(12, quantity=2).gaps == {Gap.MISSING_USE}
    assert not services.is_current(report)


def test_positions_that_the_log_leaves_out_altogether_do_not_lower_the_rate():
    changes = (one for m in range(1, 13) for one in swap(end(m), f"{m}", f"{m + 1}"))
    with_readings(on(START, "1"), *changes)
    assert months(12, quantity=4).mtbur == 100
    assert "Fewer positions" in cautions()
