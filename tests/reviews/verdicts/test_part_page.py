"""What a part's page says beside its verdict, on simulated records."""

import pytest

from analysis.reviews.models import Verdict
from analysis.reviews.verdicts.fleet_review import set_standing_choices
from fleet.models import Part
from tests.fleet.records import keep, off, on
from tests.helpers import set_up, work, worn_part

pytestmark = pytest.mark.django_db


def page(user):
    work()
    return user.client.get(Part.objects.get().get_absolute_url()).text


def survivors(count, age):
    for serial in map(str, range(count)):
        yield on(0, serial, serial, 0, part="P", tsn=0)
        yield off(900, serial, serial, age, part="P", reason="scheduled")


@pytest.mark.parametrize("lacking", [["interval"], ["interval", "grade", "ladder"]])
def test_a_worn_part_with_no_interval_is_advised_one(planner, lacking):
    worn_part()
    Part.objects.update(**dict.fromkeys(lacking))
    assert "An interval would help. Renewing at about" in page(planner)


def test_a_part_with_no_failure_is_told_that_the_records_cannot_tell(planner):
    keep(*survivors(3, 600))
    assert "cannot tell whether an interval would help" in page(planner)


def test_no_failure_is_shown_by_its_bound_and_not_as_near_certainty(planner):
    keep(*survivors(30, 600))
    set_up("P", grade=3)
    # Clopper and Pearson's bound with no failure: 0.05 ** (1 / 30) = 0.905.
    assert "reliability at 600 h is at least 0.905" in page(planner)
    home = planner.client.get("/").text
    assert "0.905 – 1<" in home
    assert "0.999999" not in home


def test_an_assumed_basis_is_on_the_badge_of_the_part_and_of_the_fleet(planner):
    keep(*survivors(100, 850))
    part = set_up("P", rungs=(600, 900))
    work()
    assert "on an assumption" not in page(planner)
    set_standing_choices(part, {"family": "weibull", "shape": 3}, planner, "The maker's shape")
    assert "Keep, on an assumption" in page(planner)
    assert "Keep, on an assumption" in planner.client.get("/").text


def test_the_part_shows_what_the_upgrade_found(planner):
    keep(*survivors(3, 600))
    set_up("P")
    work()
    Verdict.objects.update(unproven_extension=True, before_upgrade="Extend to 900 h.")
    text = page(planner)
    assert "an extension that the records do not prove" in text
    assert "the verdict was: “Extend to 900 h.”" in text
