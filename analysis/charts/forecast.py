"""The charts of a forecast."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..engine.common import Array
from ..engine.forecast.outlook import TOTAL, Outlook
from . import base
from .base import Chart, Figure


def cumulative(outlook: Outlook, actual: Sequence[int] | None) -> Chart:
    total = outlook.curves[TOTAL]
    months = _months(outlook)
    traces = base.band("90% range", months, total.lower, total.upper)
    traces += _by_mode(outlook, lambda curve: curve)
    if actual is not None:
        traces.append(
            base.line("What happened", months, np.cumsum(actual), base.RED, mode="lines+markers")
        )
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
