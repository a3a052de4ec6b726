"""Logs and settings that could make a forecast or a stock too low."""

from datetime import date, timedelta

import pytest

from analysis.forecasts import wording
from analysis.forecasts.from_records import forecast_part
from analysis.forecasts.from_records.answers import Question, answer_json
from analysis.forecasts.from_records.months import months_after
from analysis.forecasts.spares.demand import demand_of
from fleet.ledger.store import ledger_of
from relweb.core.errors import Refused
from tests.forecasts.from_records.logs import END, as_log, periods, stored

pytestmark = pytest.mark.django_db


def steady(last, reason="failure", missing=lambda days_ago: False):
    """Return a part with a removal on every second day of two years."""
    rows = [
        f"P,S{n},{last - timedelta(n)},100,{reason}" for n in range(0, 730, 2) if not missing(n)
    ]
    header = "part_number,serial_number,removal_date,tso,reason"
    return stored("\n".join([header, *rows]), until=None)


def demand(part):
    return demand_of(part, ledger_of(part), None)


@pytest.mark.parametrize(
    ("day", "later"),
    [("2023-08-30", "2024-02-29"), ("2024-02-29", "2024-08-31"), ("2023-12-01", "2024-06-01")],
)
def test_six_months_later(day, later):
    assert str(months_after(date.fromisoformat(day), 6)) == later


def test_records_that_end_within_a_month_shorten_no_period():
    part = steady(date(2023, 12, 30))
    answer = answer_json(part, Question(6))
    assert answer["to"] == "2024-06-30"
    assert answer["failures"]["value"] == pytest.approx(183 / 2, rel=0.02)
    on_page = wording.expectation(forecast_part(part, months=36).as_json(), 6)
    assert "6 months and 1 day (31 December 2023 to the end of June 2024)" in on_page
    # The year has a leap day.
    assert demand(part).days.sum() == 366
    answer = answer_json(part, Question(2, "2023-03-10"))
    assert [month["whole"] for month in answer["months"]] == [False, True, False]
    assert answer["failures"]["value"] == pytest.approx(61 / 2, rel=0.03)


@pytest.mark.parametrize("reason", ["failure", "scheduled", "no fault found"])
def test_a_gap_in_the_log_does_not_lower_the_rate(reason):
    found = demand(steady(END, reason, missing=lambda days_ago: 70 < days_ago < 430))
    total = found.failures.means.sum() + found.all_planned.sum() + found.all_other.sum()
    assert total == pytest.approx(365 / 2, rel=0.05)
    assert "No removal is on record between 2021-10-27 and 2022-10-22" in found.assumptions[0]


def test_a_rare_part_has_no_gaps():
    made = forecast_part(steady(END, missing=lambda days_ago: days_ago % 200))
    assert not any("silence" in note for note in made.assumptions)


def test_units_that_reach_a_mandatory_limit_need_spares():
    # None of the 30 units has come off. At 14,600 h, each is 100 days from the limit.
    part = stored(as_log(periods(shape=9, scale=50_000)))
    part.limit = 15_600
    found = demand(part)
    assert found.all_planned[3] == pytest.approx(30, abs=0.5)
    assert found.all_planned.sum() == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize(("interval", "early"), [(2000, 0), (3500, 60)])
def test_planned_removals_before_the_interval_go_on_and_none_counts_twice(interval, early):
    # All 30 units come off at 2,000 h, as they did twice in the last year. They are now at 600 h,
    # so they reach either interval once in 10 months.
    part = stored(as_log(periods(shape=9, scale=5000, hard_time=200)))
    part.interval = interval
    made = forecast_part(part, months=10)
    assert sum(made.planned) == pytest.approx(30 + early * 304 / 365, abs=1)


def test_a_late_shop_finding_does_not_move_the_end_of_the_log():
    steady(END)
    part = stored("date,part_number,serial_number,shop finding\n2023-06-01,P,S0,confirmed")
    made = forecast_part(part, full_months=True)
    assert made.total[-1] == pytest.approx(183 / 2, rel=0.05)
    assert f"The part's log ends on {END}" in made.assumptions[0]


def test_an_interval_that_is_far_too_short_is_refused():
    part = stored(as_log(periods()))
    part.interval = 1e-7
    with pytest.raises(Refused, match="Check the interval"):
        forecast_part(part)
