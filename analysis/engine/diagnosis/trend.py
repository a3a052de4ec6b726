"""Whether the chance of failing changes with age."""

from __future__ import annotations

import math
from typing import NamedTuple

from scipy.special import chdtrc

from ..common import SIGNIFICANCE, Code, Unfittable
from ..estimation.mle import maximum_likelihood
from ..families import FAMILIES
from ..lives import Lives


class Trend(Code):
    RISING = "rising"
    FALLING = "falling"
    LEVEL = "level"
    UNKNOWN = "unknown"


class TrendTest(NamedTuple):
    trend: Trend
    p: float


def hazard_trend(lives: Lives) -> TrendTest:
    """The hazard's direction, by the likelihood ratio of the Weibull against the exponential."""
    try:
        weibull = maximum_likelihood(FAMILIES["weibull"], lives)
        level = maximum_likelihood(FAMILIES["exponential"], lives)
    except Unfittable:
        return TrendTest(Trend.UNKNOWN, math.nan)
    p = float(chdtrc(1, max(0.0, 2 * (weibull.loglik - level.loglik))))
    if p >= SIGNIFICANCE:
        return TrendTest(Trend.LEVEL, p)
    return TrendTest(Trend.RISING if weibull.params["shape"] > 1 else Trend.FALLING, p)
