"""Simulated fleets with a known truth, drawn with SciPy and not with the engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, stats

from analysis.engine import NoEstimate, fit
from analysis.engine.common import Array
from analysis.engine.estimation.mle import Fit
from analysis.engine.lives import Lives


class Mixture:
    """Wear-out with a weak tenth of the units: none of our families is true."""

    ages = np.linspace(0, 5000, 50_001)
    failed = 0.1 * stats.weibull_min.cdf(ages, 1.5, scale=400) + 0.9 * stats.weibull_min.cdf(
        ages, 3.5, scale=1100
    )

    def sf(self, age: Array) -> Array:
        return 1 - np.interp(age, self.ages, self.failed)

    def ppf(self, share: Any) -> Array:
        return np.interp(share, self.failed, self.ages)

    def isf(self, share: Any) -> Array:
        return self.ppf(1 - share)

    def median(self) -> Array:
        return self.ppf(0.5)


class LinearHazard(stats.rv_continuous):
    """The hazard is 1/1,000 an hour when new, and grows by 1.5 millionths each hour."""

    base, growth = 1e-3, 1.5e-6

    def _cdf(self, age: Array) -> Array:
        return -np.expm1(-self.base * age - self.growth * age**2 / 2)

    def _ppf(self, share: Array) -> Array:
        root = np.sqrt(self.base**2 - 2 * self.growth * np.log1p(-share))
        return (root - self.base) / self.growth


TRUTHS = {
    "weibull": stats.weibull_min(2.0, scale=1000),
    "lognormal": stats.lognorm(0.6, scale=1000),
    "exponential": stats.expon(scale=1000),
    "normal": stats.norm(1000, 200),
    "gamma": stats.gamma(3.0, scale=350),
    "loglogistic": stats.fisk(3.0, scale=1000),
    "linear_exponential": LinearHazard(a=0)(),
    "mixture": Mixture(),
}


@dataclass(frozen=True)
class Fleet:
    """Units are watched for a time uniform on (0, span), so the failure count varies about its
    mean. With `late`, half are first seen at an age uniform on (0, the median life).
    """

    family: str
    failures: int
    survivors: float
    late: bool

    @property
    def truth(self) -> Any:
        return TRUTHS[self.family]

    @cached_property
    def median(self) -> float:
        return float(self.truth.median())

    @cached_property
    def span(self) -> float:
        if not self.survivors:
            return np.inf
        entry, age, watched = self._units(200_000, np.random.default_rng(0))
        return optimize.brentq(
            lambda span: (age > entry + span * watched).mean() - self.survivors, 1, 1e6
        )

    def draw(self, rng: np.random.Generator) -> Lives:
        entry, age, watched = self._units(round(self.failures / (1 - self.survivors)), rng)
        stop = entry + self.span * watched
        return Lives.from_ages(np.minimum(age, stop), age <= stop, entry=entry)

    def fits(self, samples: int, rng: np.random.Generator) -> Iterator[tuple[int, Lives, Fit]]:
        """Numbered draws, each fitted with the true family. Those with no estimate are left out."""
        for number in range(samples):
            lives = self.draw(rng)
            try:
                fitted = fit(lives, self.family)
            except NoEstimate:
                continue
            yield number, lives, fitted

    def _units(self, size: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        entry = rng.uniform(0, self.median, size) * (rng.random(size) < 0.5) * self.late
        return entry, self.truth.isf(self.truth.sf(entry) * rng.random(size)), rng.random(size)
