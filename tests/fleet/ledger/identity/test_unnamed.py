import pytest

from fleet.models import Event, Part, Serial
from tests.fleet.records import ages, checked, codes, day, event, keep, off, on, read, shop
from tests.helpers import ledger, lives, set_up, work

pytestmark = pytest.mark.django_db

LH, RH = {"position": "LH"}, {"position": "RH"}


def test_each_install_in_a_position_is_a_fresh_unit(planner):
    keep(
        on(0, "", hours=1000, **LH),
        on(0, "", hours=1000, **RH),
        off(10, "", hours=1400, reason="scheduled", **LH),
        on(10, "", hours=1400, **LH),
        off(20, "", hours=1700, **LH),
        on(20, "", hours=1700, tsn=50, **LH),
        read(30, hours=1800),
    )
    expected = [(0, 300, 300), (0, 400, None), (0, 800, None), (50, 150, None)]
    assert (ages(), codes()) == (expected, [])
    part = set_up("P-100")
    work()
    assert sorted(part.due.values_list("position", "age")) == [("LH", 150), ("RH", 800)]
    page = planner.client.get(f"/parts/{part.pk}/serial/?number=", follow=True)
    assert "No serial, A LH 2020-01-11" in page.text


def test_a_failure_on_fit_between_two_units_of_one_day():
    first = [on(0, "", hours=0, **LH), off(10, "", hours=400, **LH)]
    again = [on(10, "", hours=400, **LH), off(10, "", hours=400, mode="dead", **LH)]
    keep(*first, *again, on(10, "", hours=400, **LH), read(20, hours=450))
    assert ages() == [(0, 0, 0), (0, 50, None), (0, 400, 400)]


def test_equal_rows_are_so_many_units_but_the_same_file_adds_nothing():
    rows = [off(10, "", "", tsi=300), off(10, "", "", tsi=300), off(20, "", tsi=500)]
    keep(*rows)
    keep(*rows)
    assert ages() == [(0, 300, 300), (0, 300, 300), (0, 500, 500)]
    keep(*rows, rows[0])
    assert Event.objects.count() == 4


@pytest.mark.parametrize(("fitted", "removed"), [("s", ""), ("", "s")])
def test_a_serial_at_only_one_end_makes_one_stint(fitted, removed):
    keep(on(0, fitted, hours=100, **LH), off(10, removed, hours=400, **LH), read(20, hours=900))
    assert (lives(), codes()) == ([("s", 0, 300, 300)], [])


def test_a_row_that_could_be_about_either_of_two_units_sets_both_aside():
    keep(on(0, "", hours=0), on(5, "", hours=100), off(10, "", hours=400), read(20, hours=500))
    assert (ages(), codes(), len(ledger().set_aside)) == ([], ["which_unit"], 2)


def test_an_age_or_an_install_date_tells_two_units_apart():
    keep(
        *(on(when, "", hours=20 * when) for when in (0, 5, 6)),
        off(10, "", hours=400, tsi=300),
        off(11, "", hours=420, installed_on=day(0)),
        read(20, hours=500),
    )
    assert (ages(), codes()) == ([(0, 300, 300), (0, 380, None), (0, 420, 420)], [])


def test_a_shop_finding_with_no_serial_and_no_place_overrules_nothing():
    keep(on(0, "", hours=0, **LH), off(10, "", hours=400, **LH), shop(12, "no_fault_found", ""))
    assert ages() == [(0, 400, 400)]
    assert "which_unit" in codes()


def test_next_months_list_of_installed_units_does_not_double_the_survivors():
    for age in (100, 180):
        keep(event("status", None, "", "", reason="installed", tsi=age))
    assert (ages(), codes()) == ([(0, 180, None)], ["which_unit"])


def test_rows_stored_under_unk_are_separate_units_and_are_not_stored_again():
    rows = [off(10, "", tsi=700, reason="scheduled"), off(20, "", tsi=300)]
    keep(*rows)
    Serial.objects.update(number="UNK")
    keep(*rows)
    assert (ages(), Part.objects.get().events.count()) == ([(0, 300, 300), (0, 700, None)], 2)


@pytest.mark.parametrize(("stored", "now"), [("s", ""), ("", "s")])
def test_a_serial_filled_in_or_left_out_is_a_conflict(stored, now):
    keep(off(10, stored, tsi=300))
    assert len(checked(off(10, now, tsi=300)).problems) == 1
    keep(off(10, now, tsi=300), replace=True)
    assert ages() == [(0, 300, 300)]


def test_a_unit_with_no_serial_is_entered_by_hand_as_unk(planner):
    keep(on(0, "", hours=0, **LH))
    entry = {"part": "P-100", "date": "2020-02-01", "aircraft": "A", "reason": "failure", "tsi": 70}
    planner.client.post("/events/new/remove/", entry | LH | {"serial": "unk"})
    assert (ages(), Serial.objects.get().number) == ([(0, 70, 70)], "")
