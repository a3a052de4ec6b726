"""The chart of the mean cumulative function."""

from __future__ import annotations

import numpy as np

from ..engine.recurrence.mean_count import mean_counts
from ..engine.recurrence.trend import Trend
from . import base
from .base import Chart


def mean_count_chart(trend: Trend, age_title: str) -> Chart:
    steps = np.unique(trend.histories.ages)
    ages = np.unique([trend.start, *steps[base.thinned(steps.size)], trend.end])
    counts = mean_counts(trend.histories, ages)
    value, lower, upper = np.array([(c.value, c.lower, c.upper) for c in counts], float).T
    traces = base.band("90% band", ages, lower, upper)
    alone = trend.histories.size == 1
    traces.append(base.line("Count" if alone else "Mean count", ages, value))
    for trace in traces:
        trace["line"]["shape"] = "hv"
    if trend.power_law:
        grid = np.linspace(trend.start, trend.end, 100)
        # Like the mean count, the curve stands still where nothing was watched.
        expected = trend.power_law.expected(trend.start, grid)
        for start, end in trend.unwatched:
            expected -= trend.power_law.expected(start, grid.clip(start, end))
        traces.append(base.line("Power law", grid, expected, base.RED, "dash"))
    title = "Removals so far" if alone else "Removals so far, per system"
    y = base.axis(title, rangemode="tozero")
    if not alone:
        # The last few systems can give a band so wide that it would flatten the curve.
        y["range"] = [0, 1.5 * value[-1]]
    caption = "A straight line is a steady rate. A line that bends upwards is getting worse."
    return Chart("Mean cumulative function", caption, base.layout(traces, base.axis(age_title), y))
