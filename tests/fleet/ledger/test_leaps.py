"""Readings that break no order, and that no aircraft can have flown. The records are invented."""

import random

import pytest

from analysis.programme.trends.of_part import part_subject
from fleet.ledger.leaps import beyond_leaps
from fleet.models import Aircraft, Part
from tests.fleet.records import ages, codes, day, keep, off, on, read

MONTHLY = [read(30 * month, hours=12_000 + 100 * month) for month in range(1, 6)]


@pytest.mark.django_db
def test_an_extra_digit_in_the_last_reading_ages_no_unit(planner):
    keep(on(0, hours=12_000), *MONTHLY, read(180, hours=126_000))
    assert ages() == [(0, 500, None)]
    assert Aircraft.objects.get().meter("hours")["daily_use"] == pytest.approx(100 / 30)
    assert "too far from the others" in planner.client.get("/quality/").text
    (system,) = part_subject(Part.objects.get())[0].systems
    assert system.spans == [(12_000, 12_500)]


@pytest.mark.django_db
@pytest.mark.parametrize(("first", "last"), [(1200, 12_600), (12_000, 21_600)])
def test_a_failure_whose_age_rests_on_a_leap_is_set_aside(first, last):
    keep(on(0, hours=first), *MONTHLY, off(180, hours=last))
    assert "meter_backwards" in codes()
    assert ages() == []


@pytest.mark.parametrize(
    ("values", "doubted"),
    [
        ([0, 100, 200, 9000, 9100], [9000, 9100]),
        ([0, 5000, 5100, 5200, 90_000], [0, 90_000]),
        # An aircraft that flies little could have flown these, but they are a digit out.
        ([300, 320, 340, 3600], [3600]),
        ([300, 3040, 3080, 3120], [300]),
        # A busy season, and a new aircraft's first months.
        ([0, 100, 200, 300, 1500, 2700, 3900], []),
        ([60, 360, 660, 960], []),
        ([2, 4, 6, 150], []),
        # Nothing tells which side is right.
        ([0, 9000], []),
        ([0, 6000, 12_000, 18_000], []),
        # 900 h in a month is too much, but it is close to this meter's own pace.
        ([0, 800, 1600, 2500], []),
    ],
)
def test_only_readings_that_most_others_contradict_are_doubted(values, doubted):
    points = [(day(30 * month), value) for month, value in enumerate(values)]
    assert [value for _, value in beyond_leaps(points, "hours")] == doubted


def test_no_reading_that_can_be_flown_is_doubted():
    rng = random.Random(1)
    for _ in range(200):
        points, when, hours = [], 0, 30_000.0
        for _ in range(rng.randint(1, 12)):
            gap = rng.choice([0, 1, 30, 400])
            when, hours = when + gap, hours + gap * rng.choice([0, 0.1, 24])
            points.append((day(when), hours))
        assert beyond_leaps(points, "hours") == []
