"""Aircraft whose records stop while those of the fleet go on. The records are invented."""

import pytest

from analysis.forecasts.from_records import forecast_part
from analysis.reviews.models import DueItem
from fleet.administration import save_part
from fleet.ledger.departure import has_left
from fleet.models import Part
from tests.fleet.records import ages, day, keep, off, on, read
from tests.helpers import ledger, store, work

LAST = 1500
REVIEW = ("analyze", "--part", "P-100", "--grade", 3, "--interval", 365, "--ladder", "365,730")


def monthly(aircraft, until):
    return [read(when, aircraft, when) for when in range(0, until + 1, 30)]


def batteries(*readings):
    """Twenty units that count days are installed on aircraft A. Aircraft B is read to the end."""
    store("part number,life unit\nP-100,days")
    keep(*(on(0, f"s{i}", tsn=0) for i in range(20)), *readings, *monthly("B", LAST))


@pytest.mark.parametrize(
    ("days", "by", "left"),
    [
        (range(0, 721, 30), 900, False),
        (range(0, 721, 30), 910, True),
        # Three months: (65 / (65 + silence))² is 1% at a silence of 585 days.
        ([0, 35, 65], 640, False),
        ([0, 35, 65], 660, True),
        (range(20), 9000, False),
        ([*range(0, 721, 30), 1100], 1450, False),
    ],
)
def test_only_a_long_and_unlikely_silence_is_a_departure(days, by, left):
    assert has_left([day(number) for number in days], day(by)) is left


@pytest.mark.django_db
def test_days_on_an_aircraft_that_has_left_prove_nothing_but_stay_due(command):
    batteries(*monthly("A", 150))
    assert ages() == [(0, 150, None)] * 20
    assert {life.lower for life in ledger(until=day(1000)).lives} == {150}
    assert command(*REVIEW)["review"]["action"] != "extend"
    report = command("report", "--month", f"{day(1400):%Y-%m}")
    assert not report["parts"].get("P-100", {}).get("1", {}).get("unit_use")
    save_part(None, Part.objects.get().pk, {"interval": 365})
    work()
    assert set(DueItem.objects.values_list("remaining", flat=True)) == {365 - LAST}


@pytest.mark.django_db
def test_an_aircraft_that_may_have_left_bars_an_extension_until_it_is_read(command):
    batteries()
    assert ages() == [(0, LAST, None)] * 20
    study = command(*REVIEW)
    assert study["review"]["action"] == "keep"
    assert "aircraft_unseen" in {warning["code"] for warning in study["warnings"]}
    keep(read(LAST - 10, "A", 900))
    assert command(*REVIEW)["review"]["action"] == "extend"


def wearing_fleet(hours=lambda when: when):
    """Six aircraft on which a unit fails at 200 to 250 h."""
    records = []
    for number in range(6):
        tail, life = f"T{number}", 200 + 10 * number
        records += [read(when, tail, hours(when)) for when in range(0, LAST + 1, 30)]
        for start in range(0, LAST, life):
            serial, end = f"{tail}-{start}", start + life
            records.append(on(start, serial, tail, hours(start), tsn=0))
            if end < LAST:
                records.append(off(end, serial, tail, hours(end)))
    keep(*records)
    return Part.objects.get()


@pytest.mark.django_db
def test_a_forecast_does_not_age_the_units_of_an_aircraft_that_has_left():
    part = wearing_fleet()
    before = forecast_part(part, months=12)
    keep(on(0, "sold", "A", 0, tsn=0), *monthly("A", 150))
    after = forecast_part(part, months=12)
    # A survivor at 150 h says next to nothing of failures that begin at 200 h.
    assert after.total[-1] == pytest.approx(before.total[-1], rel=0.01)
    assert "their aircraft have stopped: 1." in " ".join(after.assumptions)


@pytest.mark.django_db
def test_a_forecast_is_wider_when_the_fleet_has_begun_to_fly_more():
    part = wearing_fleet(lambda when: when + 3 * max(when - 1380, 0))
    made, told = forecast_part(part), forecast_part(part, monthly_use=60)
    # The last quarter had 4 h a day, and the last 390 days had 750 h.
    assert "was 208% of the year's average" in " ".join(made.assumptions)
    wider = made.correction.dispersion(6) - told.correction.dispersion(6)
    assert wider == pytest.approx(0.268, abs=0.02)


@pytest.mark.django_db
def test_the_silent_months_of_a_late_base_are_not_months_with_no_failure():
    # On each aircraft one of 20 positions fails every 5 days, so both have 73 in six months.
    records = []
    for tail, until in (("A", 720), ("B", 600)):
        records += monthly(tail, until)
        records += [on(0, f"{tail}{n}", tail, 0, position=str(n)) for n in range(20)]
        for n, when in enumerate(range(5, until + 1, 5)):
            place = {"position": str(n % 20)}
            records.append(off(when, f"{tail}{n}", tail, when, **place))
            records.append(on(when, f"{tail}{n + 20}", tail, when, **place))
    keep(*records)
    made = forecast_part(Part.objects.get(), full_months=True)
    assert made.total[-1] == pytest.approx(73, rel=0.15)
    assert any("stop earlier than the others': B." in note for note in made.assumptions)
