import tomllib
from datetime import date

import plotly.graph_objects as go
import pytest
from pytest import approx

from analysis.forecasts import services
from analysis.forecasts.models import Forecast, Shard
from analysis.forecasts.spec import BadScenario, build, write_toml
from fleet.models import Event
from relweb.core.jobs import running
from relweb.core.models import Job
from tests.helpers import EXAMPLES, ledger, set_up, store, study_of, work, worn_part

YF26 = (EXAMPLES / "yf26.toml").read_text()


def finished(forecast):
    work(review=False)
    forecast.refresh_from_db()
    assert forecast.result, [job.error for job in forecast.jobs.all()]
    return forecast


def test_yf26(command):
    result = command("forecast", EXAMPLES / "yf26.toml")
    assert [result["cumulative"]["total"][month] for month in (11, 35)] == approx(
        [10.865, 62.44], abs=0.01
    )
    assert result["simulated"]["total"][35] == approx(
        62.44, abs=4 * result["monte_carlo_error"]["total"][35]
    )
    assert "bearing and turbine are level" in result["leader"]


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("months = 36", "months = 0", "months"),
        ("months = 36", "months = 36\nruns = 90000", "runs"),
        ("usage_per_month = 25", "usage_per_month = [25, 30]", "usage_per_month"),
        ("usage_per_month = 25", "usage_per_month = nan", "usage_per_month"),
        ("age = 20", "age = -20", "units[2].age"),
        ("count = 10", "count = 1.5", "units[1].count"),
        ("count = 10", "count = 10\njoins = 9\nretires = 3", "units[1].retires"),
        ("shape = 2.0", "shape = 0", "modes[3].shape"),
        ("scale = 700", "scale = 700\nreplace_age = 5", "modes[3].replace_age"),
        ("scale = 700", "scale = 0.0001", "modes[3]"),
        ('"weibull"', '"beta"', "modes[1].distribution"),
        ('"fod"', '"control"', "modes"),
        ("safe_landing = 0.79", "safe_landing = 79", "shutdown.safe_landing"),
        ("months = 12", "months = 48", "shutdown.months"),
    ],
)
def test_an_impossible_or_oversized_scenario_is_refused_by_field(old, new, field):
    with pytest.raises(BadScenario) as refusal:
        build(tomllib.loads(YF26.replace(old, new, 1)))
    assert [path for path, _ in refusal.value.faults] == [field]


def test_a_scenario_survives_being_written_as_toml():
    spec = tomllib.loads(YF26) | {"name": 'A "quoted" \\ 이름', "usage_per_month": [1.5] * 12}
    assert tomllib.loads(write_toml(spec)) == spec


def test_a_large_run_is_split_across_jobs_and_gives_the_same_result(planner, monkeypatch):
    whole = finished(services.from_spec(tomllib.loads(YF26), planner))
    monkeypatch.setattr(services, "SHARD_LIVES", 4e5)
    split = finished(services.from_spec(tomllib.loads(YF26), planner))
    assert split.jobs.filter(kind="forecast.shard").count() > 2
    assert (split.result, Shard.objects.count()) == (whole.result, 0)
    assert all(go.Figure(chart["figure"]).data for chart in split.charts.values())


def test_a_split_run_is_cancelled_as_one_and_goes_on_where_it_stopped(planner, monkeypatch):
    monkeypatch.setattr(services, "SHARD_LIVES", 4e5)
    forecast = services.from_spec(tomllib.loads(YF26), planner)
    for _ in range(2):
        running.execute(running.claim(Job.objects.all(), "test"))
    planner.client.post(f"/forecasts/{forecast.pk}/cancel/")
    work()
    assert "cancelled" in planner.client.get(forecast.get_absolute_url()).text
    assert (Forecast.objects.get().result, Shard.objects.count()) == (None, 1)
    planner.client.post(f"/forecasts/{forecast.pk}/retry/")
    assert finished(forecast).result["cumulative"]["total"][35] == approx(62.44, abs=0.01)


def test_a_forecast_from_a_study_takes_the_installed_ages_and_each_aircrafts_use(planner):
    forecast = finished(services.forecast_study(study_of(worn_part(), planner), planner))
    installed = {
        life.serial: life.lower for life in ledger("PUMP").lives if life.ending == "installed"
    }
    assert {unit["name"]: unit["age"] for unit in forecast.spec["units"]} == installed
    # The simulated aircraft fly 0.8 to 1.3 h a day.
    assert all(24 < unit["usage_per_month"] < 40 for unit in forecast.spec["units"])
    assert [option["replace_at"] for option in forecast.result["what_if"]] == [600, 300, None]

    form = planner.client.get(f"/forecasts/{forecast.pk}/copy/").context["form"]
    fields = [*form, *form.modes.management_form, *form.modes[0]]
    data = {field.html_name: field.value() for field in fields if field.value() is not None}
    planner.client.post(
        f"/forecasts/{forecast.pk}/copy/", data | {"modes-TOTAL_FORMS": 1, "spares_fill_rate": 0.99}
    )
    copy = finished(Forecast.objects.exclude(pk=forecast.pk).get())
    assert copy.result["parameter_uncertainty"] and copy.result["range"] == forecast.result["range"]


def test_a_back_test_sees_nothing_after_its_date(planner):
    part, cut = worn_part(), date(2022, 6, 30)
    honest = finished(services.forecast_study(study_of(part, planner), planner, cut))
    later = Event.objects.filter(date__gt=cut, date__lte=date(2024, 6, 29), kind="remove")
    assert (len(honest.actual), sum(honest.actual)) == (24, later.filter(reason="failure").count())
    later.update(reason="failure")
    altered = finished(services.forecast_study(study_of(part, planner), planner, cut))
    assert altered.result == honest.result
    assert "above the forecast" in altered.headline


def test_without_a_rate_of_use_the_forecast_says_what_is_missing(planner):
    rows = [f"2020-01-01,P,{i},failure,{100 + 17 * i}" for i in range(20)]
    store("\n".join(["removal date,PN,SN,reason,TSI", *rows]))
    store("PN,SN,TSI\nP,x,50")
    forecast = services.forecast_study(study_of(set_up("P"), planner), planner)
    work()
    assert "use per unit a month" in planner.client.get(forecast.get_absolute_url()).text
    set_up("P", monthly_use=30)
    planner.client.post(f"/forecasts/{forecast.pk}/retry/")
    assert finished(forecast).spec["usage_per_month"] == 30
