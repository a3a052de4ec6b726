"""Some aircraft's removals stop while their hours go on. The fleets are simulated."""

import random

import pytest

from analysis.forecasts.from_records import forecast_part
from analysis.programme.trends.of_part import part_subject
from fleet.ledger.late_logs import late_for_part, too_quiet
from fleet.ledger.source import Source
from fleet.models import Part
from tests.fleet.records import day, keep, off, on, read
from tests.helpers import ledger

END, CUT = 1080, 900


def fleet(south_until=CUT, south_flies_until=END):
    """Four aircraft fly 1 h a day, and on each a unit fails every 10 days. C and D are south."""
    records = []
    for tail in "ABCD":
        logged, flown = (south_until, south_flies_until) if tail in "CD" else (END, END)
        records += [read(when, tail, min(when, flown)) for when in range(0, END + 1, 30)]
        records += [on(0, f"{tail}{n}", tail, 0, position=str(n), tsn=0) for n in range(10)]
        lives = random.Random(tail)
        fitted = {str(n): f"{tail}{n}" for n in range(10)}
        for when in range(10, logged + 1, 10):
            position = lives.choice(sorted(fitted))
            records.append(off(when, fitted[position], tail, when, position=position))
            fitted[position] = f"{tail}-{when}"
            records.append(on(when, fitted[position], tail, when, position=position, tsn=0))
    keep(*records)
    return Part.objects.get()


@pytest.mark.django_db
def test_a_late_base_is_named_and_its_silence_is_not_counted(command):
    part, named = fleet(), f"No removal is on record for C and D after {day(CUT)}"
    made = forecast_part(part, full_months=True)
    assert made.total[-1] == pytest.approx(4 * 182 / 10, rel=0.1)
    assert named in made.assumptions[0]
    subject, _ = part_subject(part)
    assert subject.direction != "better" and named in " ".join(subject.notes)
    warnings = {w["code"]: w["message"] for w in command("analyze", "--part", "P-100")["warnings"]}
    assert named in warnings["removals_stop"]
    assert named in " ".join(command("report", "--month", f"{day(1000):%Y-%m}")["cautions"])
    assert named not in " ".join(command("report", "--month", f"{day(800):%Y-%m}")["cautions"])


@pytest.mark.django_db
def test_parked_aircraft_are_not_late():
    fleet(south_flies_until=CUT)
    assert late_for_part(ledger(), Source()) == {}


@pytest.mark.django_db
def test_the_removal_of_another_part_shows_that_the_log_goes_on():
    fleet()
    keep(*(off(END - 5, tail, tail, part="OTHER", tso=5) for tail in "CD"))
    assert late_for_part(ledger(), Source()) == {}


def test_steady_fleets_are_seldom_called_late():
    rng, alarms = random.Random(1), 0
    for _ in range(1000):
        most = rng.choice([3, 20, 100])
        days = {
            pk: sorted(day(rng.randrange(END)) for _ in range(rng.randint(1, most)))
            for pk in range(rng.choice([2, 8, 30]))
        }
        alarms += bool(too_quiet(days, day(END), lambda _, when: when.toordinal()))
    # At 0.1%, over 4 alarms in 1,000 have a chance of 0.4%.
    assert alarms <= 4
