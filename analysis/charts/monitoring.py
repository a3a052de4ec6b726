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
