"""What a life distribution expects of a real fleet, in past months and in those to come."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common import Array
from ..estimation.mle import Fit
from ..families.distribution import Distribution
from .calendar import Correction, correction_of, recency
from .calendar_limit import Fleet, expected_after
from .renewal import expected_at_rates
from .scenario import Mode

# Months further back weigh under 0.4% in the factor.
RECENT_MONTHS = 24
DAYS_A_MONTH = 365.25 / 12


@dataclass(frozen=True, eq=False)
class Service:
    """Stretches of service, in each of which `count` units aged evenly between two days."""

    first_day: Array
    last_day: Array
    first_age: Array
    last_age: Array
    count: Array

    def age_on(self, day: Array | float, rows: Array | slice = slice(None)) -> Array:
        """Return each stretch's age at the end of a day, held at its ends outside it."""
        first, last, low = self.first_day[rows], self.last_day[rows], self.first_age[rows]
        share = np.where(day >= last, 1, ((day - first) / np.maximum(last - first, 1)).clip(0))
        return low + share * (self.last_age[rows] - low)

    def expected(self, distribution: Distribution, edges: Array) -> Array:
        """Return the cumulative hazard that all units ran up between each two days of `edges`."""
        totals = np.zeros(edges.size - 1)
        for i in range(totals.size):
            rows = np.flatnonzero((self.last_day > edges[i]) & (self.first_day <= edges[i + 1]))
            low, high = (self.age_on(day, rows) for day in edges[i : i + 2])
            totals[i] = self.count[rows] @ (distribution.cumhaz(high) - distribution.cumhaz(low))
        return totals


@dataclass(frozen=True, eq=False)
class Installed:
    """The units in service: `count` of them at each age and use a day.

    Under a calendar limit, `days_left` has the days until each reaches it.
    """

    age: Array
    daily_use: Array
    count: Array
    days_left: Array | None = None

    def expected(self, mode: Mode, days: Array, keeps_age: bool = False) -> Array:
        """Return cumulative failures (row 0) and planned replacements (row 1) after those days."""
        if self.days_left is None:
            totals = expected_at_rates(mode, self.age, self.count, self.daily_use, days)
        else:
            rate, left = self.daily_use * DAYS_A_MONTH, self.days_left / DAYS_A_MONTH
            fleet = Fleet(self.age, self.count, rate, left)
            totals = expected_after(mode, fleet, days / DAYS_A_MONTH)
        if keeps_age:
            totals[0] = np.maximum(totals[0], self.count @ self._gained(mode, days))
        return totals

    def first_failures(self, mode: Mode, days: Array) -> Array:
        """Return how many of these very units are expected to have failed after those days."""
        return self.count @ -np.expm1(-self._gained(mode, days))

    def _gained(self, mode: Mode, days: Array) -> Array:
        if self.days_left is not None:
            days = np.minimum(days, self.days_left[:, None])
        return mode.gained(self.age[:, None], self.daily_use[:, None] * days)


def corrected(
    mode: Mode,
    service: Service,
    installed: Installed,
    actual: Array,
    edges: Array,
    days: Array,
    watched: Array | float = 1.0,
) -> Correction:
    """Return the correction of an age model, from the failures in the months between `edges`.

    `days` has the days from now to the end of each month to come. `correction_of` explains
    `watched`.
    """
    expected = service.expected(mode.distribution, edges)
    correction = correction_of(actual, expected, days.size, watched)
    if mode.fit is None:
        return correction
    recent = edges[-RECENT_MONTHS - 1 :]
    return correction.widened(_fit_variance(mode, mode.fit, service, installed, recent, days))


def _fit_variance(
    mode: Mode, fit: Fit, service: Service, installed: Installed, edges: Array, days: Array
) -> Array:
    """Return the variance of the log forecast that comes from the fit's own uncertainty.

    The factor cancels an error in the fit's level, but not one in how fast failures rise with
    age. This is the delta method on log(failures to come / recent E).
    """
    variance, covariance = np.zeros(days.size), (fit.basis or fit).covariance
    if covariance is None or not np.isfinite(covariance).all():
        return variance

    def log_ratio(step: Array) -> Array:
        moved = replace(mode.distribution, theta=mode.distribution.theta + step)
        past = recency(edges.size - 1) @ service.expected(moved, edges)
        return np.log(installed.first_failures(replace(mode, distribution=moved), days) / past)

    sizes, directions = np.linalg.eigh(covariance)
    small = 0.01
    with np.errstate(all="ignore"):
        for step in (small * directions * np.sqrt(sizes.clip(0))).T:
            variance += ((log_ratio(step) - log_ratio(-step)) / (2 * small)) ** 2
    # Past 1 the straight-line approximation means nothing, and the range is already very wide.
    return np.nan_to_num(variance, nan=0.0).clip(0, 1)
