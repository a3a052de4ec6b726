"""Probability plots, each on its own family's paper."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..engine import Fit, Study
from ..engine.common import Array
from ..engine.estimation.rank_regression import plotted
from ..engine.families import COMPOUND, LABELS
from ..engine.families.distribution import Distribution
from ..engine.wording.numbers import figure
from . import base
from .base import Chart, Figure
from .study_scales import bounds_name, drawn_bounds

WEIBULL_PAPER = Distribution.of("weibull", shape=1, scale=1)
PERCENTS = (0.001, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9, 99.999)


def probability_plot(study: Study) -> Chart | None:
    if not (study.fit and study.selected):
        return None
    caption = (
        f"Failures on {LABELS[study.selected]} paper, where that family is a straight line. "
        "Points that bend away from the line mean a poor fit."
    )
    if study.selected in COMPOUND:
        caption = (
            "Failures on Weibull paper, where one Weibull is a straight line and this model bends. "
            "Points that stray from the curve mean a poor fit."
        )
    drawn = on_paper(study, study.fit, bounded=True)
    return Chart("Probability plot", caption, drawn) if drawn else None


def side_by_side(study: Study) -> dict[str, Chart]:
    """A small probability plot for each fitted family, by its name."""
    charts = {}
    for name, candidate in study.candidates.items():
        if candidate.fit and (drawn := on_paper(study, candidate.fit, bounded=False)):
            drawn["layout"]["showlegend"] = False
            verdict = "Rejected" if candidate.rejected else "Not rejected"
            caption = f"{verdict}; r = {candidate.r:.4f}" if np.isfinite(candidate.r) else verdict
            charts[name] = Chart(LABELS[name], caption, drawn)
    return charts


@np.errstate(all="ignore")
def on_paper(study: Study, fit: Fit, bounded: bool) -> Figure | None:
    """The failures and the fit on the family's paper, or None if no failure can be plotted."""
    assert study.points
    curve = fit.distribution
    age, failed = plotted(study.points, curve)
    some = base.thinned(age.size)
    age, failed = age[some], failed[some]
    age, failed = age[age > curve.origin], failed[age > curve.origin]
    if not age.size:
        return None

    # No paper makes a compound model straight.
    bent = curve.family.name in COMPOUND
    paper = WEIBULL_PAPER if bent else curve

    def height(share: Array) -> Array:
        return paper.on_paper(paper.quantile(np.clip(share, 1e-12, 1 - 1e-12)))

    low, high = min(failed.min() / 2, 0.01), max(1 - (1 - failed.max()) / 2, 0.5)
    if bent:
        high = min(high, 4 * failed.max())
    ends = curve.quantile([low, high]) - curve.origin
    since = age - curve.origin
    if curve.log_paper:
        first, last = min(since.min(), max(ends[0], since.min() / 10)), since.max()
        if bent:
            last = max(last, study.lives.oldest)
        pad = max(last / first, 1.001) ** 0.08
        grid = np.geomspace(first / pad, last * pad**2, 30)
    else:
        first = max(0, min(ends[0], since.min()))
        grid = np.linspace(first, since.max() + 0.1 * (since.max() - first), 30)
    title = "Age beyond the threshold" if curve.origin else "Age"
    title = base.with_unit(title, study.settings.unit)
    ages = grid + curve.origin

    traces = []
    if bounded:
        limits = drawn_bounds(study, fit, ages)
        traces += base.band(
            bounds_name(study), grid, height(1 - limits.upper), height(1 - limits.lower)
        )
    labels = [f"{figure(a)}: {100 * f:.3g}% failed" for a, f in zip(age, failed, strict=True)]
    traces.append(base.line("Fit", grid, height(curve.cdf(ages)) if bent else curve.on_paper(ages)))
    for trace in traces:
        trace["hoverinfo"] = "skip"
    traces.append(base.points("Failures", since, height(failed), text=labels, hoverinfo="text"))

    y = _percent_axis(height, low, high)
    x = base.log_axis(title, grid[0], grid[-1]) if curve.log_paper else base.axis(title)
    return base.layout(traces, x, y)


def _percent_axis(height: Callable[[Array], Array], low: float, high: float) -> Figure:
    """The axis from share `low` to share `high`, without ticks that would crowd each other."""
    span = height(np.array([low, high]))
    ticks: dict[float, str] = {}
    for percent in PERCENTS:
        place = float(height(np.array(percent / 100)))
        if low <= percent / 100 <= high and place - max(ticks, default=-np.inf) > np.ptp(span) / 16:
            ticks[place] = f"{percent:g}"
    return base.axis(
        "Failed (%)", tickvals=list(ticks), ticktext=list(ticks.values()), range=base.values(span)
    )
