import json

import numpy as np
import plotly.graph_objects as go
from pytest import approx

from analysis.charts.study import study_charts
from analysis.engine import Lives, Settings, analyze
from tests.helpers import (
    f5_pump,
    study_of,
    worn_part,
)


def test_every_chart_is_valid_plotly(planner):
    charts = study_of(worn_part(), planner).charts
    assert set(charts) >= {
        "probability",
        "ks",
        "reliability",
        "cost",
        "histogram",
        "pareto",
        "groups",
        "hazard",
    }
    for chart in [*charts.pop("papers").values(), *charts.values()]:
        assert go.Figure(chart["figure"]).data


def test_the_probability_axis_is_true_weibull_paper():
    axis = study_charts(analyze(f5_pump(), Settings("weibull")), None, None)["probability"][
        "figure"
    ]["layout"]["yaxis"]
    shares = np.array(axis["ticktext"], float) / 100
    assert np.corrcoef(axis["tickvals"], np.log(-np.log(1 - shares)))[0, 1] == approx(1, abs=1e-9)


def test_a_study_of_100_000_lives_draws_thinned_charts_that_keep_the_earliest_failure():
    ages = 1000 * np.random.default_rng(0).weibull(2, 100_000)
    charts = study_charts(
        analyze(Lives.from_ages(ages, ages < 900), Settings("weibull")), None, None
    )
    assert len(json.dumps(charts)) < 200_000
    assert charts["probability"]["figure"]["data"][-1]["x"][0] == approx(ages.min())
