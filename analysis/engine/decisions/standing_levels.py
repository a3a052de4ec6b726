"""Alert levels that are set from past months and then stand.

Rates are removals per 1,000 units of use. A month is over its level only if it exceeds it.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import nbdtrik, ndtr, pdtrik, stdtrit

from ..common import Array

FEWEST_MONTHS = 12
# The default aims at this share of steady months. Counts are whole, so most fleets get fewer.
FALSE_ALERTS = 0.025
POISSON_CONFIDENCE = 0.95
RISING_CONFIDENCE = 0.975
# Keeps a count that equals its limit from being called over it by rounding.
MARGIN = 1e-9


class Method(StrEnum):
    PREDICTIVE = "predictive"
    MULTIPLE = "multiple"
    SIGMA = "sigma"
    POISSON = "poisson"


# The multiple of the mean, and the number of standard deviations, unless another is given.
USUAL_FACTORS = {Method.MULTIPLE: 1.3, Method.SIGMA: 2.0}


@dataclass(frozen=True)
class Baseline:
    """The past months that a level is set from.

    `dispersion` is how many times the counts' variance is that of Poisson counts, and at least 1.
    """

    months: int
    removals: int
    use: float
    busiest_use: float
    mean_of_rates: float
    deviation_of_rates: float
    dispersion: float
    rising: bool

    @property
    def rate(self) -> float:
        return 1000 * self.removals / self.use

    @property
    def usual_use(self) -> float:
        return self.use / self.months

    @property
    def expected_rate(self) -> float:
        """The rate with half a removal added (Jeffreys), so that a clean past does not give 0."""
        return 1000 * (self.removals + 0.5) / self.use


@dataclass(frozen=True)
class StandingLevel:
    method: Method
    baseline: Baseline
    factor: float | None = None

    def most_removals(self, use: ArrayLike) -> Array:
        """The most removals that are within the level, in months of this much use."""
        return removals_within(self.rate_at(use), use)

    def rate_at(self, use: ArrayLike) -> Array:
        """The level as a rate, in months of this much use. The use must be above 0."""
        use, past = np.asarray(use, float), self.baseline
        factor = self.factor or USUAL_FACTORS.get(self.method, 0)
        if self.method == Method.MULTIPLE:
            return np.full(use.shape, factor * past.mean_of_rates)
        if self.method == Method.SIGMA:
            return np.full(use.shape, past.mean_of_rates + factor * past.deviation_of_rates)
        if self.method == Method.POISSON:
            expected = past.rate * use / 1000
            limit = np.where(expected > 0, np.ceil(pdtrik(POISSON_CONFIDENCE, expected)), 0)
            return 1000 * limit / use
        return 1000 * _predicted_limit(past, use) / use


def removals_within(rate: ArrayLike, use: ArrayLike) -> Array:
    """Return the most removals that do not exceed a rate."""
    return np.floor(np.multiply(rate, use) / 1000 + MARGIN)


def baseline_of(removals: ArrayLike, use: ArrayLike) -> Baseline | None:
    """Return the summary of consecutive months, or None if too few of them have any use.

    Give NaN as the use of a month whose records are incomplete. It is left out, as is an idle one.
    """
    all_use = np.asarray(use, float)
    when = np.flatnonzero(all_use > 0)
    if when.size < FEWEST_MONTHS:
        return None
    counts, used = np.asarray(removals, float)[when], all_use[when]
    rates = 1000 * counts / used
    return Baseline(
        months=when.size,
        removals=int(counts.sum()),
        use=float(used.sum()),
        busiest_use=float(used.max()),
        mean_of_rates=float(rates.mean()),
        deviation_of_rates=float(rates.std()),
        dispersion=max(1.0, pearson(counts, used) / (when.size - 1)),
        rising=_is_rising(counts, used, when),
    )


def pearson(removals: Array, use: Array) -> float:
    """Return Pearson's chi-square of the months against one steady rate."""
    if not removals.any():
        return 0.0
    expected = removals.sum() * use / use.sum()
    return float(((removals - expected) ** 2 / expected).sum())


def variance_ratio(dispersion: float, relative_size: Array) -> Array:
    """Return variance over mean, for months that expect `relative_size` times the usual count.

    Extra scatter may come from clusters, which grow as the count, or from good and bad months,
    which grow as its square. A baseline is too short to tell which, so the wider is taken.
    """
    return 1 + (dispersion - 1) * np.maximum(relative_size, 1)


def _predicted_limit(past: Baseline, use: Array) -> Array:
    """The upper prediction limit of a negative binomial count, and at least one removal.

    Its variance is the month's own plus that of the baseline's rate. Student's t widens the tail,
    because the dispersion too is only an estimate.
    """
    mean = past.expected_rate * use / 1000
    ratio = variance_ratio(past.dispersion, use / past.usual_use) + past.dispersion * use / past.use
    ratio = np.maximum(ratio, 1 + 1e-6)
    confidence = ndtr(stdtrit(past.months - 1, 1 - FALSE_ALERTS))
    return np.maximum(np.ceil(nbdtrik(confidence, mean / (ratio - 1), 1 / ratio)), 1)


def _is_rising(removals: Array, use: Array, when: Array) -> bool:
    """The Cochran-Armitage test for a rising rate, scaled by the scatter about the trend."""
    if not removals.any():
        return False
    expected = removals.sum() * use / use.sum()
    time = when - np.average(when, weights=use)
    score = (removals @ time) / np.sqrt(expected @ time**2)
    freedom = when.size - 2
    scatter = max(1.0, (pearson(removals, use) - score**2) / freedom)
    return bool(score / np.sqrt(scatter) > stdtrit(freedom, RISING_CONFIDENCE))
