"""Small charts whose every mark is a link, drawn by the page itself.

Plotly's marks cannot be reached by keyboard, and its script is too heavy for the home page.
Lengths and places are percentages of the chart's track.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

TICKS = (0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000)


@dataclass(frozen=True)
class Bar:
    """A count, of which `marked` are drawn hatched. `note` says in words what those are.

    A count that is not `drawn` is given as a number only, so that it does not dwarf the others.
    """

    label: str
    address: str
    count: int
    tone: str = "fine"
    marked: int = 0
    note: str = ""
    drawn: bool = True
    length: float = 0.0

    @property
    def marked_share(self) -> float:
        return round(100 * self.marked / self.count, 1) if self.count else 0.0


@dataclass(frozen=True)
class Ratio:
    """An estimate that is compared with 1. It may lack bounds, or even a value."""

    label: str
    address: str
    value: float | None
    lower: float | None
    upper: float | None
    tone: str
    text: str
    note: str = ""


@dataclass(frozen=True)
class PlacedRatio:
    ratio: Ratio
    place: float | None
    start: float | None
    width: float | None


@dataclass(frozen=True)
class RatioChart:
    rows: list[PlacedRatio]
    ticks: list[tuple[float, float]]
    one: float


def bar_chart(bars: Sequence[Bar]) -> list[Bar]:
    """Return the bars with their lengths, from zero to the greatest count."""
    most = max((bar.count for bar in bars if bar.drawn), default=0) or 1
    return [replace(bar, length=round(100 * bar.count / most, 1)) for bar in bars]


def ratio_chart(ratios: Sequence[Ratio]) -> RatioChart:
    """Return the ratios on a logarithmic axis. A bound beyond the axis is drawn to its end."""
    values = [ratio.value for ratio in ratios if ratio.value]
    low = max(min([*values, 1]) / 2.5, TICKS[0])
    high = max([*values, 1]) * 2.5

    def place(value: float) -> float:
        within = min(max(value, low), high)
        return round(100 * math.log(within / low) / math.log(high / low), 1)

    def placed(ratio: Ratio) -> PlacedRatio:
        at = None if ratio.value is None else place(ratio.value)
        if ratio.lower is None or ratio.upper is None:
            return PlacedRatio(ratio, at, None, None)
        start = place(ratio.lower)
        return PlacedRatio(ratio, at, start, round(place(ratio.upper) - start, 1))

    ticks = [tick for tick in TICKS if low <= tick <= high]
    if high / low > 100:
        ticks = [tick for tick in ticks if math.log10(tick).is_integer()]
    return RatioChart([placed(r) for r in ratios], [(t, place(t)) for t in ticks], place(1))
