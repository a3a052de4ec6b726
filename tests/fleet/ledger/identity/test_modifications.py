import pytest

from fleet.models import Part
from tests.fleet.records import ages, codes, keep, off, on, undo
from tests.helpers import ledger

pytestmark = pytest.mark.django_db


def old(part="P-200-1"):
    return on(0, hours=1000, part=part), off(10, hours=1400, reason="modification", part=part)


def new(part="P-200-2", when=20, aircraft="B"):
    return on(when, "s", aircraft, 1400, part=part), off(40, "s", aircraft, 2100, part=part)


@pytest.mark.parametrize(
    ("before", "after", "when", "aircraft"),
    [
        ("P-200-1", "P-200-2", 20, "B"),
        ("P-200", "P-200-2", 20, "B"),
        ("44810A", "44810B", 20, "B"),
        ("PUMP", "9917", 10, "A"),
    ],
)
def test_the_age_goes_with_the_unit_to_its_new_number(before, after, when, aircraft):
    keep(*old(before), *new(after, when, aircraft))
    assert (ages(before), ages(after)) == ([(0, 400, None)], [(400, 1100, 1100)])
    assert (codes(after), len(ledger(after).removals)) == ([], 1)


def test_the_old_numbers_file_may_come_later_and_outdates_the_new_number():
    keep(*new())
    part = Part.objects.filter(number="P-200-2")
    revisions = [part.get().revision]
    upload = keep(*old())
    assert ages("P-200-2") == [(400, 1100, 1100)]
    revisions.append(part.get().revision)
    undo(upload)
    assert ages("P-200-2") == [(0, 700, 700)]
    assert revisions[0] < revisions[1] < part.get().revision


def test_an_unrelated_part_with_the_same_serial_is_another_unit():
    keep(*old("P-200"), *new("P-300"))
    assert (ages("P-300"), codes("P-300")) == ([(0, 700, 700)], ["age_not_carried"])


def test_a_unit_that_flies_on_under_its_old_number_is_another_unit():
    keep(*old(), on(15, hours=1500, part="P-200-1"), *new())
    assert ages("P-200-2") == [(0, 700, 700)]


def test_the_age_is_carried_through_several_numbers_and_back():
    keep(
        *old(),
        on(20, hours=1500, part="P-200-2"),
        off(30, hours=1600, reason="modification", part="P-200-2"),
        on(40, hours=1700, part="P-200-1"),
        off(50, hours=1750, part="P-200-1"),
    )
    assert ages("P-200-2") == [(400, 500, None)]
    assert ages("P-200-1") == [(0, 400, None), (500, 550, 550)]


def test_an_age_in_another_unit_or_in_doubt_is_not_carried():
    Part.objects.create(number="P-200-1", unit="cycles")
    keep(*old(), *new())
    keep(on(0, aircraft="C", part="Q-1-1"), off(9, "s", "C", reason="modification", part="Q-1-1"))
    keep(*new("Q-1-2"))
    for number in ("P-200-2", "Q-1-2"):
        assert (ages(number), codes(number)) == ([], ["age_not_carried"])
