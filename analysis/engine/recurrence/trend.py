"""Whether events come faster or slower with age.

Each system is compared only with itself, so systems that differ in rate make no trend.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common import SIGNIFICANCE, Array, Code
from .histories import Histories, System, joined
from .mean_count import CONFIDENCE
from .power_law import PowerLaw, fit_power_law

FEWEST_EVENTS = 8
# A rate is called steady only if the bounds rule out that it has doubled or halved.
STEADY_WITHIN = 2.0
# Cosines of these many half-waves are too quick to follow a trend, so they measure the noise.
BEND, NOISE = 2, range(3, 15)


class Direction(Code):
    WORSE = "worse"
    BETTER = "better"
    STEADY = "steady"
    UNEVEN = "uneven"
    UNCLEAR = "unclear"
    TOO_FEW = "too_few"


@dataclass(frozen=True)
class TrendTest:
    """A statistic that is positive when events come late, and its two-sided p-value."""

    statistic: float
    p: float


@dataclass(frozen=True)
class Trend:
    """`late` of the `tested` events came in the later half of their system's watch.

    `dispersion` is how many times the variance of a Poisson process the events show. `change`
    bounds the rate at the oldest age over that at the youngest, and is given for a steady rate.
    """

    histories: Histories
    direction: Direction
    tested: int
    late: int
    power_law: PowerLaw | None
    laplace: TrendTest | None = None
    robust: TrendTest | None = None
    dispersion: float = 1.0
    change: tuple[float, float] | None = None

    @property
    def events(self) -> int:
        return int(self.histories.counts.sum())

    @property
    def start(self) -> float:
        return float(self.histories.starts.min())

    @property
    def end(self) -> float:
        return float(self.histories.ends.max())

    @property
    def unwatched(self) -> list[tuple[float, float]]:
        """Return the spans between `start` and `end` in which no system was watched."""
        spans = joined(zip(self.histories.starts, self.histories.ends, strict=True))
        return [(float(spans[i - 1][1]), float(spans[i][0])) for i in range(1, len(spans))]


def trend_of(systems: Sequence[System]) -> Trend:
    """Return the trend of one or more systems.

    Laplace's statistic sums each event's distance from the middle of its system's watch, over the
    standard deviation that a Poisson process gives that sum. Events that cluster make it too
    large. The direction therefore rests on the same sum over a measured deviation: that of sums of
    cosines across each watch (the equal-weighted cosine estimate; Lazarus, Lewis, Stock and
    Watson, 2018), and never less than Poisson's.
    """
    histories = Histories.of(systems)
    counts = histories.free_counts
    tested, late = int(counts.sum()), int(counts[histories.shares > 0.5].sum())
    if not tested:
        return Trend(histories, Direction.TOO_FEW, 0, 0, fit_power_law(histories))

    lengths, middles = histories.ends - histories.starts, (histories.ends + histories.starts) / 2
    weights = lengths / histories.over_spans(lengths)[histories.watched]
    means = histories.over_spans(weights * middles)
    offsets = middles - means[histories.watched]
    variances = histories.over_spans(weights * (lengths**2 / 12 + offsets**2))[histories.owners]
    deviation = float(np.sqrt(counts @ variances))
    laplace = float(counts @ (histories.ages - means[histories.owners]) / deviation)

    sizes = counts * np.sqrt(2 * variances) / deviation
    bend = float(sizes @ np.cos(np.pi * BEND * histories.shares))
    dispersion, freedom = _noise(histories, sizes)
    robust = _student(laplace / dispersion**0.5, freedom)

    # Near no trend, the slope of the log of the rate is Laplace's statistic over the deviation.
    margin = special.stdtrit(freedom, (1 + CONFIDENCE) / 2) * dispersion**0.5
    reach = (histories.ends.max() - histories.starts.min()) / deviation
    low, high = (laplace - margin) * reach, (laplace + margin) * reach
    change = None
    if tested < FEWEST_EVENTS:
        direction = Direction.TOO_FEW
    elif robust.p < SIGNIFICANCE:
        direction = Direction.WORSE if laplace > 0 else Direction.BETTER
    elif _student(bend / dispersion**0.5, freedom).p < SIGNIFICANCE:
        direction = Direction.UNEVEN
    elif max(-low, high) < np.log(STEADY_WITHIN):
        direction, change = Direction.STEADY, (float(np.exp(low)), float(np.exp(high)))
    else:
        direction = Direction.UNCLEAR
    plain = TrendTest(laplace, float(2 * special.ndtr(-abs(laplace))))
    power_law = fit_power_law(histories, dispersion)
    return Trend(histories, direction, tested, late, power_law, plain, robust, dispersion, change)


def _noise(histories: Histories, sizes: Array) -> tuple[float, float]:
    """Return the dispersion, and its degrees of freedom by Satterthwaite's rule.

    Each system's noise is measured alone, so a sharp rise that they all share is not taken for it.
    """
    sums = [histories.over_events(sizes * np.cos(np.pi * k * histories.shares)) for k in NOISE]
    by_system = np.mean(np.square(sums), axis=0)
    total = float(by_system.sum())
    systems = total**2 / float(by_system @ by_system) if total else 1.0
    return max(1.0, total), len(NOISE) * systems


def _student(statistic: float, freedom: float) -> TrendTest:
    return TrendTest(float(statistic), float(2 * special.stdtr(freedom, -abs(statistic))))
