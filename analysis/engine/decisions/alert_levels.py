"""Is a part being removed more often than it used to be?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, bdtrc, ndtr, pdtrik

from ..common import Array

BASELINE_MONTHS, FEWEST_MONTHS = 24, 6
# Below this many expected removals in a month, the normal's mean + k sigma is a poor guide.
SMALL_COUNT = 10


@dataclass(frozen=True)
class RateChange:
    """Rates per 1,000 units of use, and the two-sided p-value that they are the same."""

    before: float
    after: float
    p: float


@np.errstate(all="ignore")
def alert_levels(removals: Array, use: Array, sigmas: float) -> Array:
    """Each month's alert level per 1,000 units of use, from the months before it; NaN if too few.

    It is the baseline's mean plus `sigmas` standard deviations, or for small counts the Poisson
    quantile with the same chance of a false alert.
    """
    levels = np.full(use.size, np.nan)
    for month in np.flatnonzero(use > 0).tolist():
        past = np.arange(max(0, month - BASELINE_MONTHS), month)
        past = past[use[past] > 0]
        if past.size < FEWEST_MONTHS:
            continue
        mean = removals[past].sum() / use[past].sum()
        if mean * use[month] >= SMALL_COUNT:
            levels[month] = mean + sigmas * np.std(removals[past] / use[past], ddof=1)
        else:
            # A clean past still leaves room for one removal.
            expected = max(removals[past].sum(), 0.5) / use[past].sum() * use[month]
            levels[month] = max(np.ceil(pdtrik(ndtr(sigmas), expected)), 1) / use[month]
    return 1000 * levels


def rate_change(before: int, use_before: float, after: int, use_after: float) -> RateChange:
    """The two rates, and the exact test that they are the same.

    Given their total, removals split between two periods as a binomial in the use.
    """
    total, share = before + after, use_after / (use_before + use_after)
    at_least = bdtrc(after - 1, total, share) if after else 1.0
    p = min(1.0, 2 * min(bdtr(after, total, share), at_least)) if total else 1.0
    return RateChange(1000 * before / use_before, 1000 * after / use_after, float(p))
