"""Expected failures and planned replacements when a calendar limit stands beside the planned age.

At a steady rate of use r, a limit of C months is the age r C for every new unit, so the renewal
equation holds with the smaller of the two ages. Only an installed unit's first cycle differs,
because its age and its calendar age are not tied to each other.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common import Array
from .renewal import RenewalFunctions
from .scenario import EDGE, Mode, Scenario

# First cycles are exact. What follows them is pooled onto this many rates of use, and this many
# units of a pool stand for it in the timing of its first failures.
RATE_POOLS, UNITS_A_POOL = 24, 60


@dataclass(frozen=True, eq=False)
class Fleet:
    """`count` units at each age, use a month, and months until the calendar limit."""

    age: Array
    count: Array
    rate: Array
    months_left: Array

    def rows(self, chosen: Array) -> Fleet:
        return Fleet(
            self.age[chosen], self.count[chosen], self.rate[chosen], self.months_left[chosen]
        )


def expected_in_scenario(scenario: Scenario, mode: Mode) -> Array:
    """Cumulative failures (row 0) and planned replacements (row 1) by each month's end."""
    age, count, rate, start, stop = scenario.table
    tick = scenario.tick_months
    fleet = Fleet(age, count, rate / tick, mode.months_left(scenario.calendar_ages))
    total = np.zeros((2, scenario.months))
    for first, last in np.unique([start, stop], axis=1).T:
        if last > first:
            months = tick * (np.clip(scenario.clock[1:], first, last) - first)
            total += expected_after(mode, fleet.rows((start == first) & (stop == last)), months)
    return total


def expected_after(mode: Mode, fleet: Fleet, months: Array) -> Array:
    """Cumulative failures (row 0) and planned replacements (row 1) after each of `months`."""
    assert mode.calendar_months
    total = np.zeros((2, months.size))
    idle = fleet.rows(fleet.rate <= 0)
    total[1] = idle.count @ replacements(_months_to_plan(mode, idle), mode.calendar_months, months)
    rates = np.unique(fleet.rate[fleet.rate > 0])
    for pool in np.array_split(rates, RATE_POOLS):
        if pool.size:
            members = fleet.rows((fleet.rate >= pool[0]) & (fleet.rate <= pool[-1]))
            total += _of_pool(mode, members, months)
    return np.maximum.accumulate(total.clip(0), axis=1)


def replacements(months_left: Array, calendar_months: float, months: Array) -> Array:
    """How often each unit (a row) has reached the calendar limit, if none ever fails."""
    cycles = (months - months_left[:, None]) / calendar_months
    return (1 + np.floor(cycles + EDGE)).clip(0) * (months > 0)


def _of_pool(mode: Mode, fleet: Fleet, months: Array) -> Array:
    assert mode.calendar_months
    rate = float(np.average(fleet.rate, weights=fleet.count))
    by_age = replace(mode, replace_at=min(mode.limit, rate * mode.calendar_months))
    new, due = RenewalFunctions(by_age, rate * months[-1]), _months_to_plan(mode, fleet)

    def failed(some: Array | slice, after: Array) -> Array:
        use = fleet.rate[some, None] * np.minimum(after, due[some, None])
        return -np.expm1(-mode.gained(fleet.age[some, None], use))

    first = failed(slice(None), months)
    unfailed = fleet.count * np.exp(-mode.gained(fleet.age, fleet.rate * due))
    total = new.from_first_planned(unfailed, rate * due, rate * months)
    total[0] += fleet.count @ first
    some, weights = _standing_for(fleet.count * first[:, -1], due)
    shares = failed(some, new.grid / rate) / first[some, -1:]
    return total + new.after_failures(weights @ shares, rate * months)


def _months_to_plan(mode: Mode, fleet: Fleet) -> Array:
    """The months until each unit reaches the planned age or the calendar limit."""
    with np.errstate(divide="ignore", invalid="ignore"):
        by_use = np.where(fleet.age >= mode.limit, 0, (mode.limit - fleet.age) / fleet.rate)
    return np.minimum(by_use, fleet.months_left)


def _standing_for(failures: Array, due: Array) -> tuple[Array, Array]:
    """Some rows, and the first failures that each stands for. They are spread evenly over `due`."""
    rows = np.flatnonzero(failures > 0)
    if rows.size <= UNITS_A_POOL:
        return rows, failures[rows]
    rows = rows[np.argsort(due[rows], kind="stable")]
    share = failures.sum() / UNITS_A_POOL
    picked = np.searchsorted(failures[rows].cumsum(), share * (np.arange(UNITS_A_POOL) + 0.5))
    return rows[picked], np.full(UNITS_A_POOL, share)
