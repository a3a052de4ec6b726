import html
import tomllib
from datetime import UTC, date, datetime

import plotly.graph_objects as go
import pytest
from pytest import approx

from analysis.forecasts import services, wording
from analysis.forecasts.from_records import forecast_part
from analysis.forecasts.models import Forecast
from fleet.models import Event, Part
from tests.forecasts.helpers import YF26, finished
from tests.helpers import store, study_of, work, worn_part


def text_of(user, forecast):
    return " ".join(html.unescape(user.client.get(forecast.get_absolute_url()).text).split())


def press_forecast(planner, part):
    planner.client.post(f"/parts/{part.pk}/forecast/")
    return finished(Forecast.objects.latest("pk"))


def test_one_press_gives_the_same_numbers_as_a_forecast_of_only_those_months(planner):
    part = worn_part()
    forecast = press_forecast(planner, part)
    text = text_of(planner, forecast)
    for months in (6, 12):
        alone = forecast_part(part, months=months)
        assert f"Expect {alone.total[-1]:.1f} failures in the next {months} months" in text
        assert f"range is {alone.total_lower[-1]} to {alone.total_upper[-1]}." in text
    assert "Made this way at" in text and "any longer period is untested" in text
    assert "Recent months ran" in text and "cannot foresee" in text and "Outdated" not in text
    figures = {name: go.Figure(chart["figure"]) for name, chart in forecast.charts.items()}
    past = next(t for t in figures["past_and_future"].data if t.name == "Failures on record")
    removed = Event.objects.filter(kind="remove", reason="failure", date__gte=date(2022, 7, 1))
    assert (past.x[0], past.x[-1], sum(past.y)) == ("2022-07", "2024-06", removed.count())
    assert {"Baseline", "What happened"} <= {trace.name for trace in figures["track_record"].data}

    store("removal date,PN,SN,reason,TSI\n2024-07-20,PUMP,late,failure,100")
    assert "Outdated" in text_of(planner, forecast)


def test_a_part_with_no_set_up_and_few_failures_gets_a_labelled_rate(planner):
    rows = [f"2024-0{month}-15,P,{month},failure,{90 * month}" for month in (1, 3, 6)]
    store("\n".join(["removal date,PN,SN,reason,TSI", *rows]))
    text = text_of(planner, press_forecast(planner, Part.objects.get()))
    assert "Rate-based." in text and "This forecast is untested." in text
    assert "next 6 months and 15 days (16 June 2024 to the end of December 2024)" in text
    assert "Download TOML" not in text


def test_a_part_with_no_records_is_told_what_to_do(planner):
    forecast = services.forecast_of_part(Part.objects.create(number="EMPTY"), planner)
    work(review=False)
    assert "Import a log that names it" in text_of(planner, forecast)


def test_recent_failures_raise_every_figure_of_a_studys_forecast(planner):
    part = worn_part()
    Event.objects.filter(kind="remove", date__gt=date(2024, 1, 1)).update(reason="failure")
    forecast = finished(services.forecast_study(study_of(part, planner), planner))
    age_alone = finished(services.from_spec(forecast.spec, planner, like=forecast)).result
    result = forecast.result
    total, ends = result["cumulative"]["total"][-1], result["range"]["total"]
    assert total > 1.5 * age_alone["cumulative"]["total"][-1]
    assert set(age_alone) <= set(result)
    now = result["what_if"][0]
    assert now["failures"] == approx(total)
    assert now["failures_range"][1] == ends["upper"][-1]
    for option, plain in zip(result["what_if"], age_alone["what_if"], strict=True):
        assert option["failures"] > plain["failures"]
        assert option["failures_range"][1] >= plain["failures_range"][1]
        assert sum(option["monthly_removals"]) == approx(option["failures"] + option["planned"])
        assert option["more_failures_range"][0] <= option["more_failures"]
    stock, plain_stock = (r["spares"]["stock"]["failures"]["units"] for r in (result, age_alone))
    assert stock > plain_stock
    assert "above the age model" in text_of(planner, forecast)
    for address in ("copy/", "scenario.toml"):
        assert "It loses" in planner.client.get(f"/forecasts/{forecast.pk}/{address}").text
    saved = planner.client.get(f"/forecasts/{forecast.pk}/scenario.toml").text
    assert tomllib.loads(saved) == forecast.spec


def test_a_scenario_counts_from_the_month_after_it_was_made_and_has_no_track_record(planner):
    forecast = finished(services.from_spec(tomllib.loads(YF26), planner))
    Forecast.objects.update(created=datetime(2025, 12, 15, tzinfo=UTC))
    text = text_of(planner, forecast)
    assert "month 1 is January 2026" in text and "Failures to December 2028" in text
    assert "has no track record" in text and "Expect 62.4 failures in 36 months" in text
    for chart in planner.client.get(forecast.get_absolute_url()).context["charts"].values():
        assert chart["figure"]["data"][0]["x"][::35] == ["2026-01", "2028-12"]


def test_an_earlier_releases_forecast_keeps_its_numbers_and_says_it_is_uncorrected(planner):
    forecast = finished(services.from_spec(tomllib.loads(YF26), planner))
    Forecast.objects.update(assumptions=["The 50 units stay in service."], cut=date(2022, 6, 30))
    text = text_of(planner, forecast)
    assert "Uncorrected." in text and "Expect 62.4 failures" in text and "July 2022" in text


@pytest.mark.parametrize(
    ("held", "tested", "warning"), [(9, True, ""), (7, True, "Poor"), (10, False, "No track")]
)
def test_a_poor_or_missing_track_record_is_a_warning(held, tested, warning):
    found = wording.track_warning({"tested": tested, "held": held, "cuts": [{}] * 10})
    assert found.startswith(warning) and bool(found) == bool(warning)
