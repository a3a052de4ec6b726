"""Expected failures and planned replacements, from the renewal equation.

For a new unit, M(u) = F(u) + the integral of M(u - x) dG(x), where G is the distribution of one
cycle: failure before the planned age, or else replacement exactly at it. A unit of any age has a
first cycle of its own and then goes on as a new one.
"""

from __future__ import annotations

import numpy as np
from scipy import fft

from ..common import Array
from .scenario import EDGE, Mode, Scenario

FEWEST_STEPS, MOST_STEPS, STEPS_PER_SPREAD = 1500, 200_000, 40
# Many like units are pooled onto this many ages for the smooth, later part of their forecast.
MOST_AGES = 400
# Units that each have their own rate of use are pooled more coarsely, by rate and then by age.
RATE_POOLS, AGES_A_POOL = 4, 40


def expected(scenario: Scenario, mode: Mode) -> Array:
    """Cumulative failures (row 0) and planned replacements (row 1) by each month's end."""
    age, count, rate, start, stop = scenario.table
    total = np.zeros((2, scenario.months))
    reach = float((rate * (stop - start)).max())
    if reach <= 0:
        return total
    new = RenewalFunctions(mode, reach)
    # Units with the same use month by month share one convolution.
    patterns, which = np.unique(np.array([rate, start, stop]), axis=1, return_inverse=True)
    order = np.argsort(which.ravel(), kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(which.ravel()[order])) + 1)
    for use, rows in zip(scenario.use_by_month(*patterns), members, strict=True):
        for some in np.array_split(rows, 1 + rows.size // 5000):
            total += new.first_cycle(age[some], count[some], use)
        total += new.after_first_failure(*_pooled(age[rows], count[rows]), use)
    return np.maximum.accumulate(total.clip(0), axis=1)


def expected_at_rates(mode: Mode, age: Array, count: Array, rate: Array, times: Array) -> Array:
    """As `expected`, after each of `times`, for units that each keep their own rate of use."""
    total = np.zeros((2, times.size))
    flying = np.flatnonzero(rate > 0)
    if not flying.size:
        return total
    new = RenewalFunctions(mode, float(rate.max() * times[-1]))
    total += new.first_cycle(age, count, rate[:, None] * times)
    by_rate = flying[np.argsort(rate[flying], kind="stable")]
    for rows in np.array_split(by_rate, min(RATE_POOLS, np.unique(rate[flying]).size)):
        use = np.average(rate[rows], weights=count[rows]) * times
        total += new.after_first_failure(*_pooled(age[rows], count[rows], AGES_A_POOL), use)
    return np.maximum.accumulate(total.clip(0), axis=1)


class RenewalFunctions:
    """The renewal functions of a new unit, on a grid that has the planned age as a node."""

    def __init__(self, mode: Mode, reach: float) -> None:
        if reach > MOST_STEPS * mode.limit:
            raise ValueError(
                f"Each unit would be replaced over {MOST_STEPS:,} times. Check the interval and "
                "the rate of use."
            )
        self.mode = mode
        low, high = mode.distribution.quantile([0.25, 0.75])
        spread = high - low if np.isfinite(high) else np.inf
        step = min(reach / FEWEST_STEPS, min(spread, mode.cycle) / STEPS_PER_SPREAD)
        step = max(step, reach / MOST_STEPS)
        # Grid steps to the planned age, or 0 if no new unit gets that far.
        period = 0
        if mode.limit <= reach + step:
            period = max(1, int(np.ceil(mode.limit / step)))
        self.step = mode.limit / period if period else step
        self.grid = self.step * np.arange(int(reach / self.step) + 3)
        size = self.grid.size
        self.length = fft.next_fast_len(2 * size, real=True)

        failed = -np.expm1(-mode.gained(0.0, self.grid))
        mass = np.diff(failed, prepend=0)
        kernel = (mass + np.append(mass[1:], 0)) / 2
        # A run of planned replacements with no failure makes steps; all else is continuous.
        self.through = float(np.exp(-mode.gained(0.0, mode.limit))) if period else 0.0
        if 0 < period < size:
            kernel[period] += self.through
        self.steps = self._steps(self.grid)
        self.failures = _renew(failed, kernel)
        self.planned = _renew(self._convolved(mass, self.steps), kernel)

    def first_cycle(self, age: Array, count: Array, use: Array) -> Array:
        """First failures, first planned replacements, and all that follows the latter."""
        mode = self.mode
        total = np.zeros((2, use.shape[-1]))
        total[0] = count @ -np.expm1(-mode.gained(age[:, None], use))
        if mode.replace_at:
            left = np.maximum(mode.limit - age, 0)
            total += self.from_first_planned(count * np.exp(-mode.gained(age, left)), left, use)
        return total

    def from_first_planned(self, weight: Array, left: Array, use: Array) -> Array:
        """The planned replacements of `weight` units after the use `left`, and all that follows."""
        after = use - left[:, None]
        reached = (after >= -EDGE * self.mode.limit) & (use > 0)
        after = np.maximum(after, 0)
        planned = 1 + self._steps(after) + np.interp(after, self.grid, self.planned)
        failures = np.interp(after, self.grid, self.failures)
        return np.array([weight @ (reached * failures), weight @ (reached * planned)])

    def after_first_failure(self, age: Array, count: Array, use: Array) -> Array:
        """Expected failures and planned replacements that follow the units' first failures."""
        failed = np.zeros(self.grid.size)
        for some in np.array_split(np.arange(age.size), 1 + age.size * failed.size // 500_000):
            failed += count[some] @ -np.expm1(-self.mode.gained(age[some, None], self.grid))
        return self.after_failures(failed, use)

    def after_failures(self, failed: Array, use: Array) -> Array:
        """What follows first failures, of which `failed` have come by each node of the grid."""
        mass = np.diff(failed, prepend=0)
        kernel = (mass + np.append(mass[1:], 0)) / 2
        failures = self._convolved(kernel, self.failures)
        planned = np.zeros_like(failures)
        if self.mode.replace_at:
            planned = self._convolved(kernel, self.planned) + self._convolved(mass, self.steps)
        return np.array([np.interp(use, self.grid, curve) for curve in (failures, planned)])

    def _steps(self, use: Array) -> Array:
        """The expected planned replacements before a new unit's first failure."""
        periods, through = np.floor(use / self.mode.limit + EDGE), self.through
        if through > 1 - 1e-12:
            return periods
        return through * (1 - through**periods) / (1 - through)

    def _convolved(self, a: Array, b: Array) -> Array:
        return fft.irfft(fft.rfft(a, self.length) * fft.rfft(b, self.length), self.length)[: a.size]


def _renew(forcing: Array, kernel: Array) -> Array:
    """The m that solves m = forcing + kernel * m, where * is convolution.

    Damping stops the transform's wrap-around from mattering.
    """
    size = forcing.size
    length, damping = fft.next_fast_len(4 * size, real=True), 1e-3 ** (np.arange(size) / size)
    spectrum = fft.rfft(forcing * damping, length) / (1 - fft.rfft(kernel * damping, length))
    return fft.irfft(spectrum, length)[:size] / damping


def _pooled(age: Array, count: Array, most: int = MOST_AGES) -> tuple[Array, Array]:
    """At most `most` ages, and the number of units at each."""
    ages, which = np.unique(age, return_inverse=True)
    weights = np.bincount(which, count)
    if ages.size <= most:
        return ages, weights
    pool = np.arange(ages.size) * most // ages.size
    totals = np.bincount(pool, weights)
    return np.bincount(pool, weights * ages) / totals, totals
