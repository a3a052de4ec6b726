"""Each level's life against the rest, with bounds."""

from __future__ import annotations

from collections.abc import Sequence

from ..engine.diagnosis.factors.screen import CONFIDENCE, Contrast, Screen
from ..engine.wording.factors import ratio_of
from .base import BLUE, GREY, RED, Chart, Figure, axis, layout, line, log_axis, points, safe

# The axis stops here, so that one wide bound does not squeeze the others.
WIDEST = 20.0


def ratio_chart(screen: Screen) -> Chart | None:
    """Return the chart of the fitted ratios, or None if there is none."""
    shown = [c for c in screen.contrasts if c.term and (c.term.lower, c.term.upper) != (None, None)]
    if not shown:
        return None
    figures = [_figures(contrast) for contrast in shown]
    estimates = [ratio for ratio, _, _ in figures if ratio] + [1.0]
    bounds = [bound for _, *both in figures for bound in both if bound]
    low = min(max(min(bounds), 1 / WIDEST), *estimates, 0.5) / 1.2
    high = max(min(max(bounds), WIDEST), *estimates, 2.0) * 1.2
    named = [finding.contrast for finding in screen.findings]
    traces: list[Figure] = []
    for name, colour, symbol, stands_out in (
        ("Stands out", RED, "diamond", True),
        ("Not named", BLUE, "circle", False),
    ):
        rows = [row for row, contrast in enumerate(shown) if (contrast in named) == stands_out]
        for row in rows:
            _, lower, upper = figures[row]
            ends, dash = [lower or low, upper or high], "solid" if lower and upper else "dot"
            traces.append(line(name, ends, [row, row], colour, dash, showlegend=False))
            traces[-1]["hoverinfo"] = "x"
        if estimated := [row for row in rows if figures[row][0]]:
            ratios, marker = [figures[row][0] for row in estimated], {"symbol": symbol, "size": 9}
            traces.append(points(name, ratios, estimated, colour, marker=marker, hoverinfo="x"))
    same = {"type": "line", "x0": 1, "x1": 1, "y0": 0, "y1": 1, "yref": "paper"}
    figure = layout(
        traces,
        log_axis("Life as a multiple of the others' life", low, high),
        _levels_axis(shown),
        shapes=[same | {"line": {"color": GREY, "width": 1}}],
    )
    caption = (
        f"Each value against the other values of its factor, with {CONFIDENCE:.0%} bounds. Left of "
        "1 is a shorter life, and a dotted line has no bound on one side. Among many lines, some "
        "miss 1 by chance."
    )
    return Chart("Ratios of life", caption, figure)


def _figures(contrast: Contrast) -> tuple[float | None, float | None, float | None]:
    term = contrast.term
    assert term
    return ratio_of(term.coefficient), ratio_of(term.lower), ratio_of(term.upper)


def _levels_axis(shown: Sequence[Contrast]) -> Figure:
    labels = [safe(f"{contrast.factor.name}: {contrast.level}"[:50]) for contrast in shown]
    return axis("", tickvals=list(range(len(shown))), ticktext=labels, range=[len(shown), -1])
