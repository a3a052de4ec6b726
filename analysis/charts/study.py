"""All the charts of a study. A new one is a function and an entry in `CHARTS`."""

from dataclasses import asdict
from typing import Any

from ..engine import Study
from . import counts, curves, paper

ASSUMED_RATIO = 4.0
CHARTS = {
    "probability": paper.probability_plot,
    "ks": paper.ks_band,
    "reliability": curves.reliability,
    "cdf": curves.cdf,
    "survival": curves.survival,
    "density": curves.density,
    "hazard": curves.hazard,
    "histogram": counts.histogram,
    "pareto": counts.pareto,
    "modes": counts.by_mode,
    "groups": counts.by_group,
}


def study_charts(
    study: Study, cost_ratio: float | None, planned_cost: float | None
) -> dict[str, Any]:
    charts = {name: draw(study) for name, draw in CHARTS.items()}
    charts["cost"] = curves.cost(study, cost_ratio or ASSUMED_RATIO, planned_cost, not cost_ratio)
    papers = {name: asdict(chart) for name, chart in paper.side_by_side(study).items()}
    return {name: asdict(chart) for name, chart in charts.items() if chart} | {"papers": papers}
