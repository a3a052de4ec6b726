from datetime import date

import pytest
from scipy import stats

from analysis.engine.families import LABELS
from analysis.forecasts.from_records import Basis, forecast_part, track_record
from analysis.studies.models import Study
from fleet.models import Event, Part
from relweb.core.errors import Refused
from tests.forecasts.from_records.logs import END, FIRST, as_log, failures, periods, stored
from tests.helpers import log, store, worn_part

pytestmark = pytest.mark.django_db


def said(forecast):
    return " ".join(forecast.assumptions)


def test_a_fit_starts_when_recording_began():
    # Only the last two years' removals are exported. Lives are exponential, with mean 500 days.
    rows = [row for row in periods(100, shape=1) if row[2] >= date(2021, 1, 1)]
    made = forecast_part(stored(as_log(rows)))
    assert (made.basis, made.history[0].month) == (Basis.AGE_MODEL, date(2021, 1, 1))
    total = failures(rows, FIRST, END)
    assert sum(month.failures for month in made.history) == total
    # At a Weibull's maximum likelihood, the hazard run up equals the number of failures.
    assert sum(month.expected for month in made.history) == pytest.approx(total, rel=1e-3)
    assert made.total[-1] == pytest.approx(100 * 181 / 500, rel=0.25)


def test_failures_on_fit_and_with_no_usable_age_count():
    rows = periods()
    part = stored(as_log([*rows, ("DEAD", END, END, "failure")]))
    store(log(f"{END},remove,A1,1,P,NO-AGE,,,,failure,"))
    assert forecast_part(part).history[-1].failures == failures(rows, date(2022, 11, 30), END) + 2


def test_twice_the_use_gives_twice_the_failures_of_a_constant_hazard():
    part = stored(as_log(periods()))
    study = Study(choices={"family": "exponential"})
    low, high = (forecast_part(part, monthly_use=use, study=study) for use in (100, 200))
    assert high.total[-1] == pytest.approx(2 * low.total[-1], rel=1e-3)


def test_a_study_narrows_the_failures_to_its_mode():
    part = stored(as_log(periods()))
    chosen = Event.objects.filter(reason="failure", date__day__lt=12).update(mode="Leak")
    history = forecast_part(part, study=Study(choices={"mode": "leak"})).history
    assert sum(month.failures for month in history) == chosen
    assert sum(m.failures + m.other for m in history) == failures(periods(), FIRST, END)


def test_a_start_in_mid_month_gives_a_part_month():
    made = forecast_part(stored(as_log(periods())), start=date(2022, 6, 20), months=2)
    assert made.months == (date(2022, 6, 1), date(2022, 7, 1))
    assert made.part_month
    assert made.failures[0] / made.failures[1] == pytest.approx(10 / 31, rel=0.1)


def test_days_after_the_records_end_are_not_days_with_no_failure():
    part = stored(as_log(periods()))
    now, later = forecast_part(part), forecast_part(part, start=date(2023, 9, 30))
    assert later.correction.factor == pytest.approx(now.correction.factor)
    assert later.correction.dispersion(6) > now.correction.dispersion(6) + 0.1
    assert "Nothing is on record from 2023-01-01" in said(later)
    with pytest.raises(Refused, match="more than a year"):
        forecast_part(part, start=date(2024, 6, 30))
    with pytest.raises(Refused, match="no dated record"):
        forecast_part(part, start=date(2001, 6, 30))


def test_a_log_that_stopped_while_readings_go_on_is_noticed():
    part, stop = worn_part(), date(2022, 6, 30)
    Event.objects.filter(part=part, date__gt=stop).update(voided=True)
    made = forecast_part(part)
    assert made.start == date(2024, 6, 30)
    assert made.history[-1].month <= stop
    assert "silence is unlikely" in said(made)
    assert made.total_lower[-1] == 0


def test_a_log_of_removals_alone_gives_a_rate():
    months = [date(year, month, 28) for year in (2021, 2022) for month in range(1, 13)]
    rows = [f"P,S{day}-{i},{day},failure,{100 + 50 * i}" for day in months for i in range(4)]
    text = "\n".join(["part_number,serial_number,removal_date,reason,tsi", *rows])
    made = forecast_part(stored(text, until=None), monthly_use=50, months=7)
    assert made.basis == Basis.RATE
    assert made.total[-1] == pytest.approx(24, rel=0.1)
    assert made.total_upper[-1] > stats.poisson.ppf(0.95, 24)
    assert "has no effect" in said(made)


def test_no_failure_is_not_taken_for_no_risk():
    rows = periods(shape=9, scale=5000, hard_time=200)
    made = forecast_part(stored(as_log(rows)))
    assert (made.basis, made.total_lower[-1]) == (Basis.RATE, 0)
    assert made.total[-1] > 0
    # No interval is set. All 30 units are 60 days old, and the records show a limit of 200.
    assert made.planned == pytest.approx([0, 0, 0, 0, 30, 0], abs=0.2)


def test_undated_records_give_the_age_model_alone_or_nothing():
    part = stored(as_log(periods()))
    Event.objects.filter(kind="remove").update(undated=True, date=END, installed_on=None)
    made = forecast_part(part)
    assert (made.basis, made.correction.factor, made.history) == (Basis.UNCORRECTED, 1, ())
    assert "untested" in track_record(part).sentence
    with pytest.raises(Refused, match="past date"):
        forecast_part(part, start=date(2022, 1, 31))
    Event.objects.filter(kind="status").update(voided=True)
    with pytest.raises(Refused, match="no date"):
        forecast_part(part)


def test_a_part_with_no_records_is_refused():
    with pytest.raises(Refused, match="no records"):
        forecast_part(Part.objects.create(number="NEW"))


def test_every_family_gives_about_the_same_for_a_settled_fleet():
    # 100 units with a mean life of 500 * Gamma(1 + 1/1.5) = 451 days, for 181 days.
    part = stored(as_log(periods(100)))
    for family in LABELS:
        made = forecast_part(part, study=Study(choices={"family": family}))
        assert made.basis == Basis.AGE_MODEL or "can be fitted" in said(made), said(made)
        assert made.total_lower[-1] < 100 * 181 / 451 < made.total_upper[-1] < 80, family
