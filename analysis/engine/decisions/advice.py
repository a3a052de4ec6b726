"""Whether a part that has no interval would gain from one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..families.distribution import Distribution
from .cost import AgeReplacement, failures_unrenewed

# An interval is worth naming if it cuts the failures by this share.
WORTHWHILE_CUT = 0.1


@dataclass(frozen=True)
class IntervalAdvice:
    """`helps` is None if the records cannot tell. Rates are per 1,000 units of use.

    Renewing at `age` pays once a failure costs `break_even` planned renewals.
    """

    helps: bool | None
    age: float | None = None
    failures_now: float | None = None
    failures_then: float | None = None
    planned_then: float | None = None
    break_even: float | None = None


def advise(distribution: Distribution, oldest: float) -> IntervalAdvice:
    """Return the longest interval on record that halves the failures, or else cuts them most."""
    service = AgeReplacement(distribution)
    # Below the first hundredth of the failures a fitted curve says little.
    youngest = min(max(float(distribution.quantile(0.01)), oldest / 100), oldest)
    ages = np.geomspace(youngest, oldest, 200)
    renewals = 1000 / service.mean_service(ages)
    failures = renewals * distribution.cdf(ages)
    now = failures_unrenewed(service, oldest)
    if not failures.min() < (1 - WORTHWHILE_CUT) * now:
        return IntervalAdvice(False, failures_now=now)
    best = np.flatnonzero(failures <= max(now / 2, failures.min()))[-1]
    planned = float(renewals[best] - failures[best])
    then = float(failures[best])
    return IntervalAdvice(True, float(ages[best]), now, then, planned, planned / (now - then))
