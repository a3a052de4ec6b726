"""The trend of a removal rate over a report's months."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import base
from .base import Chart


def rate_trend(title: str, months: Sequence[Mapping[str, Any]], unit: str) -> Chart:
    """Each month has a `month`, `rate`, `rough_rate`, `level` and `above`. Any may be None."""
    names = [f"{month['month']}-01" for month in months]
    rates, rough, levels = (
        np.array([month[name] for month in months], float)
        for name in ("rate", "rough_rate", "level")
    )
    above = np.array([month["above"] for month in months])
    unknown = np.isnan(rates) & np.isnan(rough)
    traces = [base.bars("Rate", names, np.where(above, np.nan, rates), base.SKY)]
    if above.any():
        traces.append(_hatched("Above the level", names, np.where(above, rates, np.nan), base.RED))
    if np.isfinite(rough).any():
        traces.append(_hatched("Rough", names, rough, base.GREY, "."))
    if unknown.any():
        marker = {"symbol": "x", "size": 8}
        at_foot = np.where(unknown, 0, np.nan)
        more = {"marker": marker, "cliponaxis": False, "hoverinfo": "name+x"}
        traces.append(base.points("No rate", names, at_foot, base.GREY, **more))
    if np.isfinite(levels).any():
        style = {"shape": "hvh", "width": 1.5}
        level = base.line("Alert level", names, levels, base.INK, "dash", line=style)
        traces.append(level | {"mode": "lines+markers", "marker": {"size": 4}})
    x = base.axis("Month", type="date", tickformat="%b<br>%Y", dtick="M2")
    y = base.axis(f"Per 1,000 {base.safe(unit)}", rangemode="nonnegative")
    figure = base.layout(traces, x, y, barmode="overlay", showlegend=True)
    caption = "Unscheduled removals, month by month."
    if np.isfinite(rough).any():
        caption += " A rough rate lacks some use, so it may be far too high."
    return Chart(title, caption, figure)


def _hatched(name: str, x: list[str], y: Any, colour: str, shape: str = "/") -> base.Figure:
    return base.bars(name, x, y, marker={"color": colour, "pattern": {"shape": shape}})
