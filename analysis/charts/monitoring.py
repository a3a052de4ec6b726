"""The chart of a part's monthly removal rate."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..engine.common import Array
from . import base
from .base import Chart


def removal_rate(
    months: list[str], rates: Array, levels: Array, changes: Sequence[str], unit: str
) -> Chart:
    over = rates > levels
    traces = [
        base.bars("Unscheduled removals", months, np.where(over, np.nan, rates), base.SKY),
        base.bars("Above the alert level", months, np.where(over, rates, np.nan), base.RED),
        base.line(
            "Alert level", months, levels, base.INK, "dash", line={"shape": "hvh", "width": 1.5}
        ),
    ]
    marks = base.uprights([(day, "interval changed") for day in changes])
    y = base.axis(f"Removals per 1,000 {base.safe(unit)}", rangemode="tozero")
    drawn = base.layout(traces, base.axis("Month", type="date"), y, barmode="overlay", **marks)
    caption = "Each month's alert level comes from up to 24 months before it."
    return Chart("Monthly unscheduled removals", caption, drawn)


def rate_against_level(
    months: list[str],
    rates: Array,
    rough_rates: Array,
    levels: Array,
    over: Array,
    marks: Sequence[tuple[str, str]],
    per: str,
) -> Chart:
    """Monthly rates against approved levels. `rough_rates` are those of incomplete months."""
    known = np.where(np.isnan(rates), rough_rates, rates)
    hatched: base.Figure = {"marker": {"color": base.GREY, "pattern": {"shape": "/"}}}
    traces = [
        base.bars("Unscheduled removals", months, np.where(over, np.nan, rates), base.SKY),
        base.bars("Above the alert level", months, np.where(over, known, np.nan), base.RED),
        base.bars("Incomplete month", months, np.where(over, np.nan, rough_rates), **hatched),
        base.line(
            "Alert level", months, levels, base.INK, "dash", line={"shape": "hvh", "width": 1.5}
        )
        | {"mode": "lines+markers", "marker": {"size": 4, "color": base.INK}},
    ]
    y = base.axis(f"Removals {base.safe(per)}", rangemode="tozero")
    x = base.axis("Month", type="date")
    drawn = base.layout(traces, x, y, barmode="overlay", **base.uprights(marks))
    caption = (
        "The line is the approved level. As a rate it can be higher in a month of little use, "
        "when chance counts for more."
    )
    return Chart("Monthly unscheduled removals", caption, drawn)
