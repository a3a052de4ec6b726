"""All the charts of a study. A new one is a function and an entry in `CHARTS`."""

from dataclasses import asdict
from typing import Any

from ..engine import Study
from . import breakdowns, cost, curves, nonparametric, probability_plots, records, reliability

ASSUMED_RATIO = 4.0
CHARTS = {
    "records": records.records,
    "probability": probability_plots.probability_plot,
    "ks": nonparametric.ks_band,
    "reliability": reliability.reliability,
    "cdf": curves.cdf,
    "survival": curves.survival,
    "density": curves.density,
    "hazard": curves.hazard,
    "histogram": breakdowns.histogram,
    "pareto": breakdowns.pareto,
    "modes": breakdowns.by_mode,
    "groups": breakdowns.by_group,
}


def study_charts(
    study: Study, cost_ratio: float | None, planned_cost: float | None
) -> dict[str, Any]:
    """Every chart that the study can give, as JSON by name."""
    charts = {name: draw(study) for name, draw in CHARTS.items()}
    charts["cost"] = cost.cost(
        study, cost_ratio or ASSUMED_RATIO, planned_cost, assumed=not cost_ratio
    )
    papers = {name: asdict(chart) for name, chart in probability_plots.side_by_side(study).items()}
    return {name: asdict(chart) for name, chart in charts.items() if chart} | {"papers": papers}
