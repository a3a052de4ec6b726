import tomllib

import plotly.graph_objects as go
from pytest import approx

from analysis.forecasts import services
from analysis.forecasts.models import Forecast, Shard
from relweb.core.jobs import running
from relweb.core.models import Job
from tests.forecasts.helpers import YF26, finished
from tests.helpers import work


def test_a_large_run_is_split_across_jobs_and_gives_the_same_result(planner, monkeypatch):
    whole = finished(services.from_spec(tomllib.loads(YF26), planner))
    monkeypatch.setattr("analysis.forecasts.running.SHARD_LIVES", 4e5)
    split = finished(services.from_spec(tomllib.loads(YF26), planner))
    assert split.jobs.filter(kind="forecast.shard").count() > 2
    assert (split.result, Shard.objects.count()) == (whole.result, 0)
    assert all(go.Figure(chart["figure"]).data for chart in split.charts.values())


def test_a_split_run_is_cancelled_as_one_and_goes_on_where_it_stopped(planner, monkeypatch):
    monkeypatch.setattr("analysis.forecasts.running.SHARD_LIVES", 4e5)
    forecast = services.from_spec(tomllib.loads(YF26), planner)
    for _ in range(2):
        running.execute(running.claim(Job.objects.all(), "test"))
    planner.client.post(f"/forecasts/{forecast.pk}/cancel/")
    work()
    assert "cancelled" in planner.client.get(forecast.get_absolute_url()).text
    assert (Forecast.objects.get().result, Shard.objects.count()) == (None, 1)
    planner.client.post(f"/forecasts/{forecast.pk}/retry/")
    assert finished(forecast).result["cumulative"]["total"][35] == approx(62.44, abs=0.01)
