"""The charts of a scenario. They count months from 1, until `dated` names them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..engine.common import Array
from ..engine.forecast.outlook import TOTAL, Outlook
from . import base
from .base import Chart, Figure


def cumulative(outlook: Outlook) -> Chart:
    total = outlook.curves[TOTAL]
    months = _months(outlook)
    traces = base.band("90% range", months, total.lower, total.upper)
    traces += _by_mode(outlook, lambda curve: curve)
    caption = "Lines come from the renewal equation; the circles and the range from simulation."
    return Chart("Cumulative failures", caption, _layout(traces, "Failures so far"))


def rhythm(outlook: Outlook) -> Chart:
    traces = _by_mode(outlook, lambda curve: np.diff(curve, prepend=0))
    caption = "Waves appear where many units wear out together."
    return Chart("Failures a month", caption, _layout(traces, "Failures in the month"))


def demand(outlook: Outlook) -> Chart:
    total, months = outlook.curves[TOTAL], _months(outlook)
    traces = [
        base.bars("Failures", months, np.diff(total.expected, prepend=0), base.RED),
        base.bars("Planned", months, np.diff(total.planned, prepend=0), base.SKY),
    ]
    drawn = _layout(traces, "Spares needed in the month", barmode="stack")
    return Chart("Demand for spares", "Expected removals, each of which needs a spare.", drawn)


def what_if(outlook: Outlook, names: Sequence[str]) -> Chart:
    traces = [
        base.series(base.safe(name), _months(outlook), option.monthly_removals, i)
        for i, (name, option) in enumerate(zip(names, outlook.alternatives, strict=True))
    ]
    caption = "A shorter interval begins with a wave: every unit already past it comes off at once."
    return Chart("Removals under each interval", caption, _layout(traces, "Removals in the month"))


def dated(chart: Figure, months: Sequence[str]) -> Figure:
    """A stored chart with calendar months, such as "2024-07", in place of their numbers."""
    figure = chart["figure"]
    traces = [trace | {"x": [months[int(x) - 1] for x in trace["x"]]} for trace in figure["data"]]
    layout = figure["layout"] | {"xaxis": month_axis("Month", len(months))}
    return chart | {"figure": {"data": traces, "layout": layout}}


def month_axis(title: str, months: int) -> Figure:
    """An axis of about this many calendar months, whose ticks fall on whole months."""
    step = next((step for step in (1, 3, 6, 12, 24) if months <= 8 * step), 60)
    return base.axis(title, type="date", dtick=f"M{step}", tickformat="%b %Y", hoverformat="%b %Y")


def _months(outlook: Outlook) -> Array:
    return np.arange(1, outlook.scenario.months + 1)


def _by_mode(outlook: Outlook, shape: Callable[[Array], Array]) -> list[Figure]:
    """Traces of the expected failures by mode and in all, with the simulated means as circles."""
    months, modes = _months(outlook), outlook.scenario.modes
    traces = [
        base.series(base.safe(mode.name), months, shape(outlook.curves[mode.name].expected), i)
        for i, mode in enumerate(modes)
        if len(modes) > 1
    ]
    total = shape(outlook.curves[TOTAL].expected)
    traces.append(base.line("Expected in all", months, total, base.INK, line={"width": 2.5}))
    every = max(1, months.size // 18)
    some = slice(every - 1, None, every)
    means = [shape(curve.simulated)[some] for curve in outlook.curves.values()]
    circles = {"symbol": "circle-open", "size": 6}
    x = np.tile(months[some], len(means))
    return [*traces, base.points("Simulated mean", x, means, base.GREY, marker=circles)]


def _layout(traces: list[Figure], title: str, **more: object) -> Figure:
    return base.layout(traces, base.axis("Month"), base.axis(title, rangemode="tozero"), **more)
