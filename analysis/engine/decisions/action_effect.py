"""Did the removal rate fall after an action on an alert?

An alert picks a bad month, so the months after it look better even if nothing was done. The month
that opened the alert therefore enters by its likelihood *given that it was over the level*: one
that only just passed says little about the rate, and one far above it says much.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import betainc, chdtri, gammaln, stdtrit

from ..common import Array
from .standing_levels import Baseline, pearson, variance_ratio

# The comparison is made again each month for this long, and then stands.
LOOKS = 12
# Each look gets this one-sided error, so that all of them together stay under 5%.
ERROR_A_LOOK = 0.005
# An action did not work if the bounds rule out a fall to this share of the rate before.
WORTHWHILE = 0.75
DISPERSION_CONFIDENCE = 0.8
GRID = 500


class Outcome(StrEnum):
    WORKED = "worked"
    DID_NOT_WORK = "did_not_work"
    TOO_SOON = "too_soon"
    NOT_SHOWN = "not_shown"


@dataclass(frozen=True)
class Months:
    """The removals and use of complete months, in order. Every use is above 0."""

    removals: Array
    use: Array

    @property
    def rate(self) -> float:
        return float(1000 * self.removals.sum() / self.use.sum())


@dataclass(frozen=True)
class Effect:
    """Rates per 1,000 units of use, and the ratio of `after` to `before` with its bounds.

    `before` allows for the alert's pick of a bad month, and `recorded_before` does not.
    """

    outcome: Outcome
    recorded_before: float
    before: float
    after: float
    ratio: float
    lower: float
    upper: float


def effect_of_action(
    baseline: Baseline, before: Months, after: Months, picked_over: float | None
) -> Effect:
    """Return the change in rate, with profile-likelihood bounds that hold over repeated looks.

    `picked_over` is the count that the first month of `before` had to exceed to open the alert, or
    None if that month is not among them. The rate before is taken to be no less than the
    baseline's. Months after the first `LOOKS` are ignored.
    """
    after = Months(after.removals[:LOOKS], after.use[:LOOKS])
    dispersion = _dispersion(baseline, after)
    usual = baseline.expected_rate
    highest = max(usual, before.rate, after.rate, 1000 / before.use.sum(), 1000 / after.use.sum())
    lowest = min(usual, after.rate or usual)
    rates_before = np.geomspace(usual, 30 * highest, GRID)
    rates_after = np.geomspace(lowest / 100, 30 * highest, GRID)
    unlikely_before = _deviance(rates_before, before, baseline, dispersion, picked_over)
    unlikely_after = _deviance(rates_after, after, baseline, dispersion, None)

    # Whatever deviance the rate before leaves unspent, the rate after may use.
    spare = stdtrit(baseline.months - 1, 1 - ERROR_A_LOOK) ** 2 - unlikely_before
    possible, spare = rates_before[spare >= 0], spare[spare >= 0]
    best = int(unlikely_after.argmin())
    high = np.interp(spare, unlikely_after[best:], rates_after[best:], right=np.inf)
    low = np.interp(spare, unlikely_after[best::-1], rates_after[best::-1], right=0)
    lower, upper = float((low / possible).min()), float((high / possible).max())

    rate_before = float(rates_before[unlikely_before.argmin()])
    outcome = _outcome(lower, upper, after.use.size)
    return Effect(
        outcome, before.rate, rate_before, after.rate, after.rate / rate_before, lower, upper
    )


def _outcome(lower: float, upper: float, months_after: int) -> Outcome:
    if upper < 1:
        return Outcome.WORKED
    if lower > WORTHWHILE:
        return Outcome.DID_NOT_WORK
    return Outcome.TOO_SOON if months_after < LOOKS else Outcome.NOT_SHOWN


def _dispersion(baseline: Baseline, after: Months) -> float:
    """An upper estimate of the dispersion, raised if the months after the action scatter more.

    A baseline that was calm by chance gives a low level, so alerts pick such baselines too.
    """
    freedom = baseline.months - 1
    scatter = baseline.dispersion * freedom + pearson(after.removals, after.use)
    estimate = max(baseline.dispersion, scatter / (freedom + after.use.size - 1))
    return float(estimate * freedom / chdtri(freedom, DISPERSION_CONFIDENCE))


def _deviance(
    rates: Array, months: Months, baseline: Baseline, dispersion: float, picked_over: float | None
) -> Array:
    """Twice the negative binomial log-likelihood by which each rate falls short of the best."""
    counts = months.removals
    mean = np.outer(rates, months.use) / 1000
    usual_count = baseline.expected_rate * baseline.usual_use / 1000
    # Below a removal a month, scatter can only be clusters.
    ratio = np.maximum(variance_ratio(dispersion, mean / max(usual_count, 1)), 1 + 1e-4)
    size, miss = mean / (ratio - 1), 1 - 1 / ratio
    terms = gammaln(counts + size) - gammaln(size) - size * np.log(ratio) + counts * np.log(miss)
    likelihood = terms.sum(axis=1)
    if picked_over is not None:
        chance_over = betainc(picked_over + 1, size[:, 0], miss[:, 0])
        likelihood -= np.log(np.maximum(chance_over, 1e-300))
    return 2 * (likelihood.max() - likelihood)
