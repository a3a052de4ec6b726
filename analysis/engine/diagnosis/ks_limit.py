"""The textbook limit of the Kolmogorov-Smirnov D, without scipy.stats, which is slow to load."""

import math
from functools import lru_cache

from scipy.special import kolmogi, smirnov, smirnovi

from ..common import SIGNIFICANCE

# Smirnov's exact sum has a term for each unit.
MOST_UNITS_SUMMED = 2_000


@lru_cache(maxsize=256)
def ks_limit(units: int) -> float:
    """Return the D that a true curve exceeds 5% of the time, good to about six digits."""
    if not units:
        return math.nan
    if units > MOST_UNITS_SUMMED:
        # Kolmogorov's limit, with the next two terms of Smirnov's series.
        x, root = float(kolmogi(SIGNIFICANCE)), math.sqrt(units)
        return (x - 1 / (6 * root) - ((x**3 - x) / 9 - 1 / (72 * x)) / units) / root
    # The two sides' chances add up, less the very small chance of passing both limits.
    one_sided = smirnovi(units, SIGNIFICANCE / 2)
    both = smirnov(units, min(2 * one_sided, 1))
    return float(smirnovi(units, SIGNIFICANCE / 2 + both))
