"""One level against the rest, comparing only units of the same age. No distribution is assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, bdtrc

from ...common import Array
from ...lives import Lives


@dataclass(frozen=True)
class Tally:
    """The failures at ages where both sides had units at risk, and the level's share of them."""

    failures: int = 0
    observed: int = 0
    expected: float = 0.0
    variance: float = 0.0

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.failures + other.failures,
            self.observed + other.observed,
            self.expected + other.expected,
            self.variance + other.variance,
        )

    @property
    def p(self) -> float:
        """Return the two-sided p-value of the log-rank count, from binomial tails.

        Each failure falls in the level with the chance of its share of the units at risk. The
        binomial with the mean chance is more spread than that sum, so the value errs on the large
        side. The usual normal curve errs far on the small side for a small level.
        """
        if not self.failures:
            return 1.0
        chance = self.expected / self.failures
        at_most = bdtr(self.observed, self.failures, chance)
        at_least = bdtrc(self.observed - 1, self.failures, chance) if self.observed else 1.0
        return float(min(1.0, 2 * min(at_most, at_least)))


class RiskSets:
    """The units at risk at each failure's age. A failure in a window counts at its middle."""

    def __init__(self, lives: Lives) -> None:
        ends = lives.midpoints
        ages = np.unique(ends[lives.failed])
        self.size, self.count, self.failed = ages.size, lives.count, lives.failed
        # A life is at risk at ages[first:after].
        self.first = np.searchsorted(ages, lives.entry, "right")
        self.after = np.searchsorted(ages, ends, "right")
        self.at_risk, self.failures = self._counts(np.arange(len(lives)))

    def tally(self, members: Array) -> Tally:
        """Return the comparison of the rows that are marked with all the others."""
        at_risk, failures = self._counts(np.flatnonzero(members))
        both = (at_risk > 0) & (at_risk < self.at_risk)
        share, total = at_risk[both] / self.at_risk[both], self.failures[both]
        return Tally(
            int(total.sum()),
            int(failures[both].sum()),
            float(total @ share),
            float(total @ (share * (1 - share))),
        )

    def _counts(self, rows: Array) -> tuple[Array, Array]:
        count, after, size = self.count[rows], self.after[rows], self.size + 1
        change = np.bincount(self.first[rows], count, size) - np.bincount(after, count, size)
        return change.cumsum()[:-1], np.bincount(after, count * self.failed[rows], size)[1:]


def tally_within(lives: Lives, members: Array, known: Array, strata: Array) -> Tally:
    """Return the comparison of the members with the other known rows of the same stratum."""
    total = Tally()
    for stratum in np.unique(strata[known & lives.failed]):
        rows = known & (strata == stratum)
        total += RiskSets(lives.where(rows)).tally(members[rows])
    return total
