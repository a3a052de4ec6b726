"""The pieces that every chart is made of. A figure is Plotly's JSON, as plain dictionaries."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..engine.common import Array

Figure = dict[str, Any]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"

INK, GREY, GRID, TINT = "#1c2733", "#6b7785", "#e3e7ec", "rgba(0,114,178,0.15)"
SERIES = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
DASHES = ("solid", "dash", "dot", "dashdot")
MOST_POINTS = 600


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    figure: Figure


def safe(text: str) -> str:
    """Users' text for a label. Plotly would otherwise draw its tags and links."""
    return html.escape(text[:80], quote=False).replace("%{", "%\u200b{")


def values(numbers: ArrayLike) -> list[float | None]:
    """The numbers to seven digits, with None for those that are not finite."""
    return [float(f"{x:.7g}") if math.isfinite(x) else None for x in np.ravel(numbers).tolist()]


def thinned(size: int) -> Array:
    """The indices of the sorted points to draw, densest in the tails, where verdicts are made."""
    if size <= MOST_POINTS:
        return np.arange(size)
    tail = np.geomspace(1, size / 2, MOST_POINTS // 3).astype(int) - 1
    even = np.linspace(0, size - 1, MOST_POINTS // 3).astype(int)
    return np.unique(np.concatenate([tail, even, size - 1 - tail]))


def line(
    name: str, x: Any, y: ArrayLike, colour: str = BLUE, dash: str = "solid", **more: Any
) -> Figure:
    style = {"color": colour, "dash": dash, "width": 2} | more.pop("line", {})
    return _trace(name, x, y) | {"mode": "lines", "line": style} | more


def series(name: str, x: Any, y: ArrayLike, index: int) -> Figure:
    """One of several lines, told apart by dash as well as colour."""
    return line(name, x, y, SERIES[index % len(SERIES)], DASHES[index % len(DASHES)])


def points(name: str, x: Any, y: ArrayLike, colour: str = INK, **more: Any) -> Figure:
    marker = {"color": colour, "size": 6} | more.pop("marker", {})
    return _trace(name, x, y) | {"mode": "markers", "marker": marker} | more


def bars(name: str, x: Any, y: ArrayLike, colour: str = BLUE, **more: Any) -> Figure:
    return _trace(name, x, y) | {"type": "bar", "marker": {"color": colour}} | more


def band(name: str, x: Any, low: ArrayLike, high: ArrayLike) -> list[Figure]:
    """Two traces with the area between them shaded, or none if there is no lower edge."""
    if not np.isfinite(np.asarray(low, float)).any():
        return []
    edge = {"width": 0.5}
    return [
        line(name, x, low, line=edge, showlegend=False, legendgroup=name),
        line(name, x, high, line=edge, fill="tonexty", fillcolor=TINT, legendgroup=name),
    ]


def axis(title: str, **more: Any) -> Figure:
    plain = {"gridcolor": GRID, "zeroline": False, "automargin": True, "linecolor": GREY}
    return (
        {"title": {"text": title}, "exponentformat": "none", "separatethousands": True}
        | plain
        | more
    )


def log_axis(title: str, low: float, high: float) -> Figure:
    """A logarithmic axis with ticks at round numbers."""
    decades = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    steps = (1, 2, 5) if decades.size <= 6 else (1,)
    ticks = [
        float(step * 10**decade) for decade in decades[:: 1 + decades.size // 12] for step in steps
    ]
    ticks = [tick for tick in ticks if low <= tick <= high]
    marks = {"tickvals": ticks, "ticktext": [f"{t:,.10g}" for t in ticks]} if len(ticks) > 2 else {}
    return axis(title, type="log", range=values(np.log10([low, high])), **marks)


def layout(traces: list[Figure], x: Figure, y: Figure, **more: Any) -> Figure:
    """A whole figure in the house style."""
    look = {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "hovermode": "closest",
    }
    return {"data": traces, "layout": look | {"xaxis": x, "yaxis": y} | more}


def uprights(marks: Sequence[tuple[float | str, str]]) -> Figure:
    """The part of a layout that draws a labelled vertical line at each x."""
    dotted = {"type": "line", "line": {"color": GREY, "width": 1, "dash": "dot"}}
    label = {"textangle": -90, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    return {
        "shapes": [
            dotted | {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"} for x, _ in marks
        ],
        "annotations": [label | {"x": x, "y": 0.01, "yref": "paper", "text": t} for x, t in marks],
    }


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({safe(unit)})" if unit else title


def _trace(name: str, x: Any, y: ArrayLike) -> Figure:
    labelled = isinstance(x, list) and len(x) > 0 and isinstance(x[0], str)
    return {"type": "scatter", "name": name, "x": x if labelled else values(x), "y": values(y)}
