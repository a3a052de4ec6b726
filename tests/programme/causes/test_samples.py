"""Which values a life is given, and which are kept from it."""

import pytest

from analysis.programme.causes import samples
from fleet.models import Event
from tests.fleet.records import day, event, off, on, read

from .records import fleet, store, supplier

pytestmark = pytest.mark.django_db


def pieces(part, name, **choices):
    sample = samples.of_part(part, choices)
    (factor,) = (factor for factor in sample.factors if factor.name == name)
    return [
        (row.entry, row.lower, row.upper, factor.level(code))
        for row, code in zip(sample.rows, factor.values, strict=True)
    ]


def moved():
    return store(
        on(0, "s", "A", 1000),
        off(100, "s", "A", 1100, "cannibalised"),
        on(110, "s", "B", 50),
        off(200, "s", "B", 350),
    )


def test_a_unit_that_moved_enters_its_second_aircraft_late():
    assert pieces(moved(), "aircraft") == [(0, 100, None, "A"), (100, 400, 400, "B")]


def test_a_study_from_a_date_keeps_only_the_later_pieces():
    start = day(155).isoformat()
    assert pieces(moved(), "aircraft", date_from=start) == [(250, 400, 400, "B")]


def test_a_life_is_cut_where_its_aircraft_changed_base():
    part = store(
        (on(0, hours=0), {"base": "Inland"}),
        (read(40, hours=40), {"base": "Coast"}),
        (off(100, hours=100), {"base": "COAST"}),
    )
    assert pieces(part, "base") == [(0, 40, None, "Inland"), (40, 100, 100, "Coast")]


def test_a_base_first_named_by_the_failure_is_not_blamed_for_it():
    part = store((on(0, hours=0), {"base": "Home"}), (off(90, hours=90), {"base": "Away"}))
    assert pieces(part, "base") == [(0, 90, 90, "Home")]


def test_the_shop_on_a_removal_counts_for_the_next_life_only():
    part = store(
        on(0, hours=0),
        (off(10, hours=10), {"shop": "North"}),
        on(20, hours=20),
        off(50, hours=50),
        on(60, hours=60),
        read(65, hours=65),
    )
    assert [level for *_, level in pieces(part, "shop")] == ["", "North", ""]
    conditions = [level for *_, level in pieces(part, "condition")]
    assert conditions == ["No repair on record", *["Repaired or overhauled"] * 2]
    assert "where the unit was sent" in samples.of_part(part).notes[0]


def test_a_value_that_only_failed_units_have_is_not_compared():
    sample = samples.of_part(fleet(removed=supplier))
    assert "supplier" not in [factor.name for factor in sample.factors]
    assert "depend on the outcome" in sample.refused["supplier"]


def test_values_that_removals_add_do_not_make_a_supplier_look_worse():
    part = fleet(lambda unit: supplier(unit) if unit % 2 or unit < 20 else None, supplier)
    assert [level for *_, level in pieces(part, "supplier")].count("Acme") == 10
    assert "only values known at installation" in samples.of_part(part).notes[0]


def test_a_period_row_that_has_a_value_only_if_it_failed_is_not_compared():
    part = fleet(removed=supplier)
    for removal in Event.objects.filter(kind="remove"):
        install = Event.objects.filter(kind="install", serial=removal.serial)
        install.update(row=removal.row, factors=removal.factors)
    assert "supplier" in samples.of_part(part).refused


def test_a_removal_list_and_an_installed_list_together_give_the_supplier_but_not_the_finding():
    rows = []
    for unit in range(20):
        own, age = supplier(unit), 100 + 10 * unit
        rows.append((off(300, f"f{unit}", tsn=age), own | {"Finding": f"leak {unit % 2}"}))
        fitted = event("status", 400, f"s{unit}", reason="installed", tsn=age + 5)
        rows.append((fitted, own | {"Finding": "serviceable"}))
    part = store(*rows)
    assert all(level for *_, level in pieces(part, "supplier"))
    assert list(samples.of_part(part).refused) == ["Finding"]


def test_a_column_of_work_orders_is_not_compared():
    sample = samples.of_part(fleet(lambda unit: {"Order": f"W{unit}"}))
    assert "a value of its own" in sample.refused["Order"]


def test_removals_alone_carry_a_caution_and_do_not_compare_new_with_repaired():
    sample = samples.of_part(moved())
    assert "No unit is on record as still installed" in sample.cautions[0]
    assert "condition" not in [factor.name for factor in sample.factors]


def test_a_column_that_was_read_as_group_and_as_supplier_is_compared_once():
    part = fleet(supplier)
    for name in ("Acme", "Best"):
        Event.objects.filter(factors__supplier=name).update(group=name)
    assert "group" not in [factor.name for factor in samples.of_part(part).factors]
