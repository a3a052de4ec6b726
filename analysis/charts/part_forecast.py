"""The charts of a forecast from a part's records. Months are written as "2024-07"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import base
from .base import Chart, Figure
from .forecast import month_axis


@dataclass(frozen=True)
class Ranged:
    """Expected failures and their 90% range, by month or by the month of a past forecast."""

    months: list[str]
    expected: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]


@dataclass(frozen=True)
class Removals:
    months: list[str]
    failures: Sequence[float]
    other: Sequence[float]
    planned: Sequence[float]


def past_and_future(
    past: Removals, future: Ranged, planned: Sequence[float], actual: Sequence[int] | None
) -> Chart:
    months = future.months
    traces = base.band("90% range of the month's failures", months, future.lower, future.upper)
    traces.append(base.line("Expected failures", months, future.expected, mode="lines+markers"))
    if past.months:
        traces.append(base.bars("Failures on record", past.months, past.failures, base.GREY))
    if any(past.other):
        traces.append(base.bars("Other unplanned removals", past.months, past.other, base.PURPLE))
    if any(past.planned):
        traces.append(base.line("Planned removals", past.months, past.planned, base.ORANGE))
    if any(planned):
        traces.append(base.line("Expected planned removals", months, planned, base.ORANGE, "dot"))
    if actual is not None:
        traces.append(base.points("What happened", months, actual, base.RED, marker={"size": 8}))
    figure = base.layout(
        traces,
        month_axis("Month", len(past.months) + len(months)),
        base.axis("Removals in the month", rangemode="tozero"),
        barmode="stack",
    )
    caption = "The bars are from the records. The forecast begins where they end."
    if months[0] in past.months:
        caption += " The month in which they end is split between the two."
    return Chart("Past removals and the forecast", caption, figure)


def so_far(future: Ranged, actual: Sequence[int] | None) -> Chart:
    months = future.months
    traces = base.band("90% range", months, future.lower, future.upper)
    traces.append(base.line("Expected failures", months, future.expected))
    if actual is not None:
        happened = np.cumsum(actual)
        traces.append(base.line("What happened", months, happened, base.RED, mode="lines+markers"))
    figure = base.layout(
        traces, month_axis("Month", len(months)), base.axis("Failures so far", rangemode="tozero")
    )
    return Chart("Cumulative failures", "The total from the first month to each month.", figure)


def track_record(
    made: Ranged, actual: Sequence[float], baseline: Sequence[float], horizon: int
) -> Chart:
    expected, happened = np.array(made.expected, float), np.array(actual, float)
    held = (np.array(made.lower) <= happened) & (happened <= np.array(made.upper))
    whiskers = {
        "array": base.values(np.array(made.upper) - expected),
        "arrayminus": base.values(expected - np.array(made.lower)),
        "color": base.BLUE,
        "thickness": 1.5,
    }
    cross = {"symbol": "x", "size": 11}
    traces: list[Figure] = [
        base.points("Forecast and 90% range", made.months, expected, base.BLUE, error_y=whiskers),
        base.line("Baseline", made.months, np.array(baseline, float), base.ORANGE, "dash"),
        base.points(
            "What happened",
            made.months,
            np.where(held, happened, np.nan),
            marker={"symbol": "diamond", "size": 9},
        ),
    ]
    if not held.all():
        missed = np.where(held, np.nan, happened)
        traces.append(base.points("Outside the range", made.months, missed, base.RED, marker=cross))
    figure = base.layout(
        traces,
        month_axis("First month of the forecast", horizon * len(made.months)),
        base.axis(f"Failures in {horizon} months", rangemode="tozero"),
    )
    caption = (
        "Each forecast saw only the records before it. "
        "The baseline assumes the same as in the year before."
    )
    return Chart("Past forecasts against what happened", caption, figure)
