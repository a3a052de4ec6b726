"""What replacing at a set age costs in the long run, and the cheapest such age."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import Array
from ..families.compound import Compound
from ..families.distribution import Distribution

WORTHWHILE_SAVING = 0.001
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)
# A grid in cumulative hazard suits any unit, shape and tail.
LEVELS = np.geomspace(1e-12, 40, 400)


@dataclass(frozen=True)
class Replacement:
    """Cost rates are in planned replacements' cost per unit of use."""

    ratio: float
    age: float | None
    cost_rate: float
    run_to_failure: float


class AgeReplacement:
    """Each unit is renewed when it fails or reaches an age, whichever comes first."""

    def __init__(self, distribution: Distribution) -> None:
        self.distribution = distribution
        ages = np.append([0, distribution.origin], distribution.age_at(LEVELS))
        if isinstance(distribution.family, Compound):
            # Where one population runs out, the cumulative hazard all but stands still.
            ages = np.append(ages, distribution.family.landmarks(distribution.theta))
        self.grid = np.unique(ages[(ages >= 0) & np.isfinite(ages)])
        self.served = np.append(0, self._between(self.grid[:-1], self.grid[1:]).cumsum())

    @property
    def mean_life(self) -> float:
        # The normal's own mean counts negative ages, which no unit serves.
        return self.distribution.mean if self.distribution.family.log_ages else self.served[-1]

    def mean_service(self, ages: ArrayLike) -> Array:
        """The integral of R from 0 to each age."""
        age = np.asarray(ages, float)
        below = np.searchsorted(self.grid, age, "right") - 1
        return self.served[below] + self._between(self.grid[below], age)

    @np.errstate(all="ignore")
    def cost_rate(self, ages: ArrayLike, ratio: float) -> Array:
        """The cost per unit of use: (R + ratio F) / integral of R.

        A failure costs `ratio` planned replacements.
        """
        return (1 + (ratio - 1) * self.distribution.cdf(ages)) / self.mean_service(ages)

    def best(self, ratio: float) -> Replacement:
        """The global minimum, or no age if that saves under 0.1% on running to failure."""
        never = ratio / self.mean_life if self.mean_life else np.inf
        if self.grid.size < 3:
            return Replacement(ratio, None, never, never)
        rates = np.nan_to_num(self.cost_rate(self.grid[1:], ratio), nan=np.inf, posinf=np.inf)
        i = 1 + int(rates.argmin())
        unit = self.grid[i]
        from scipy.optimize import minimize_scalar  # Slow to load, so only when it is needed.

        result = minimize_scalar(
            lambda share: self.cost_rate(share * unit, ratio) * unit,
            bounds=(self.grid[i - 1] / unit, self.grid[min(i + 1, self.grid.size - 1)] / unit),
            method="bounded",
            options={"xatol": 1e-10},
        )
        rate, age = float(result.fun / unit), float(result.x * unit)
        if not rate <= rates[i - 1]:
            # The refinement lost its way, so the grid's best age stands.
            rate, age = float(rates[i - 1]), float(unit)
        if not rate < never * (1 - WORTHWHILE_SAVING):
            return Replacement(ratio, None, never, never)
        return Replacement(ratio, age, rate, never)

    def _between(self, start: Array, end: Array) -> Array:
        half = (end - start) / 2
        ages = (start + half)[..., None] + half[..., None] * NODES
        return half * (self.distribution.reliability(ages) @ WEIGHTS)


def failures_unrenewed(service: AgeReplacement, oldest: float) -> float:
    """Return the failures per 1,000 units of use when no sound unit is ever renewed.

    Where some units never fail that tends to 0, so it is taken over the ages on record.
    """
    if np.isfinite(service.mean_life):
        return 1000 / service.mean_life
    return float(1000 * service.distribution.cdf(oldest) / service.mean_service(oldest))
