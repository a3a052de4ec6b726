"""Monte Carlo runs of a fleet, a block of runs at a time.

A block's random numbers depend only on the seed, the mode and the block, so the result is the
same however the blocks are shared among workers.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ..common import Array
from ..uncertainty.posterior import parameter_draws
from .scenario import EDGE, Mode, Scenario

BLOCK_CELLS, MOST_RUNS_A_BLOCK = 40_000, 250
MOST_RENEWALS = 100_000
# Where failures are on the third axis of `Counts`. Planned replacements come next.
FAILED = 0
# The use a month of a unit that stands idle, so that its calendar limit is an age too.
IDLE = 1e-30


@dataclass(frozen=True, eq=False)
class Counts:
    """Monthly counts, shaped (run, mode or alternative, failures or planned, month).

    `fixed` uses the parameters as they stand, and so must agree with the renewal equation.
    `drawn` draws those that were fitted, and gives the ranges.
    """

    fixed: Array
    drawn: Array
    alternatives: Array

    @classmethod
    def joined(cls, parts: list[Counts]) -> Counts:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


def blocks(scenario: Scenario) -> list[range]:
    """The runs, in blocks small enough to simulate at once."""
    size = min(max(1, BLOCK_CELLS // scenario.size), MOST_RUNS_A_BLOCK)
    return [
        range(first, min(first + size, scenario.runs)) for first in range(0, scenario.runs, size)
    ]


def work(scenario: Scenario) -> float:
    """Roughly how many lives the whole simulation draws."""
    modes = [mode for mode in scenario.modes for _ in range(2 if mode.fit else 1)]
    modes += [replace(scenario.modes[0], replace_at=age) for age in scenario.alternatives]
    return scenario.runs * sum(map(scenario.lives_per_run, modes))


def simulate(
    scenario: Scenario,
    shard: int = 0,
    shards: int = 1,
    progress: Callable[[float], None] | None = None,
) -> Counts:
    """The counts of one of `shards` consecutive shares of the runs."""
    every = blocks(scenario)
    mine = range(shard * len(every) // shards, (shard + 1) * len(every) // shards)
    fleets = {
        idle: _Fleet(scenario, idle) for idle in {bool(m.calendar_months) for m in scenario.modes}
    }
    parts = []
    draws = [
        parameter_draws(mode.fit, scenario.runs, np.random.default_rng([scenario.seed, i, 1]))
        if mode.fit
        else None
        for i, mode in enumerate(scenario.modes)
    ]
    for done, block in enumerate(mine):
        parts.append(_simulate_block(scenario, fleets, draws, every[block]))
        if progress:
            progress((done + 1) / len(mine))
    return Counts.joined(parts)


def _simulate_block(
    scenario: Scenario, fleets: Mapping[bool, _Fleet], draws: Sequence[Array | None], runs: range
) -> Counts:
    """The counts of one block of runs. `draws` holds each fitted mode's drawn parameters."""

    def run(index: int, mode: Mode, thetas: Array | None, paired: bool = False) -> Array:
        rng = np.random.default_rng([scenario.seed, index, 2, runs.start])
        if thetas is not None:
            thetas = thetas[:, runs]
        return fleets[bool(mode.calendar_months)].run(mode, len(runs), rng, thetas, paired)

    fixed = [run(i, mode, None) for i, mode in enumerate(scenario.modes)]
    drawn = [
        fixed[i] if draws[i] is None else run(i, mode, draws[i])
        for i, mode in enumerate(scenario.modes)
    ]
    others = [
        run(0, replace(scenario.modes[0], replace_at=age), draws[0], paired=True)
        for age in scenario.alternatives
    ]
    if others:
        alternatives = np.stack(others, axis=1)
    else:
        alternatives = np.zeros((len(runs), 0, 2, scenario.months), np.int32)
    return Counts(np.stack(fixed, axis=1), np.stack(drawn, axis=1), alternatives)


class _Fleet:
    """The units that fly during the forecast, and `with_idle` the others, one array entry each."""

    def __init__(self, scenario: Scenario, with_idle: bool) -> None:
        age, count, rate, start, stop = scenario.table
        if with_idle:
            rate = np.maximum(rate, IDLE)
        in_use = (rate > 0) & (stop > start)
        flying = np.repeat(np.arange(age.size), np.where(in_use, count.astype(int), 0))
        self.age, self.pace = age[flying], 1 / rate[flying]
        self.start, self.stop = start[flying], stop[flying] + EDGE
        self.clock, self.months = scenario.clock, scenario.months
        self.calendar_age, self.tick_months = scenario.calendar_ages[flying], scenario.tick_months
        self.even = len(set(scenario.usage)) == 1

    @np.errstate(all="ignore")
    def run(
        self, mode: Mode, runs: int, rng: np.random.Generator, thetas: Array | None, paired: bool
    ) -> Array:
        """Monthly counts, shaped (run, failures or planned, month).

        With `paired`, a unit's nth life takes the same random number whatever the policy.
        """
        curve, size = mode.distribution, self.age.size
        if thetas is not None and mode.fit:
            curve = (mode.fit.basis or mode.fit).distribution
        family = curve.family
        theta = curve.theta if thetas is None else thetas[:, :, None]
        from_new = np.broadcast_to(family.cumhaz(theta, curve.axis(np.zeros(1))), (runs, 1))[:, 0]
        worn = family.cumhaz(theta, curve.axis(self.age))

        # Every array from here has an entry for each unit of each run that is still flying.
        first = family.age(family.invert(theta, worn + rng.standard_exponential((runs, size))))
        life = (
            np.nan_to_num(first + curve.origin - self.age, nan=0.0, posinf=np.inf).clip(0).ravel()
        )
        life[np.broadcast_to(np.isinf(worn), (runs, size)).ravel()] = 0
        limit: Array | float = np.tile(np.maximum(mode.limit - self.age, 0), runs)
        time, pace, stop = (np.tile(column, runs) for column in (self.start, self.pace, self.stop))
        if mode.calendar_months:
            ticks_left = np.tile(mode.months_left(self.calendar_age), runs) / self.tick_months
            limit = np.minimum(limit, ticks_left / pace)
        slot = np.repeat(np.arange(runs) * 2 * self.months, size)
        cell = np.arange(runs * size) if paired else None
        counts = np.zeros(runs * 2 * self.months, np.int32)
        for turn in range(MOST_RENEWALS):
            planned = life >= limit if mode.replace_at or mode.calendar_months else None
            if planned is not None:
                life = np.minimum(life, limit)
            # What is due at once happens just after the start, and so in the first month of use.
            soonest = time + 2 * EDGE if turn == 0 else None
            time += life * pace
            on = np.flatnonzero(time <= stop)
            if not on.size:
                return counts.reshape(runs, 2, self.months)
            if on.size < time.size:
                time, pace, stop, slot = time[on], pace[on], stop[on], slot[on]
                planned = None if planned is None else planned[on]
                cell = None if cell is None else cell[on]
            place = slot + self._month(time if soonest is None else np.maximum(time, soonest[on]))
            if planned is not None:
                place += planned * self.months
            counts += np.bincount(place, minlength=counts.size).astype(np.int32)

            level = rng.standard_exponential(time.size if cell is None else runs * size)
            if cell is not None:
                level = level[cell]
            if thetas is not None or not family.log_ages:
                run = slot // (2 * self.months)
                level += from_new[run]
                theta = curve.theta if thetas is None else thetas[:, run]
            life, limit = family.age(family.invert(theta, level)), mode.limit
            life += curve.origin
            if mode.calendar_months:
                limit = np.minimum(limit, mode.calendar_months / self.tick_months / pace)
        raise ValueError(f"The mode {mode.name} renews too often to simulate.")

    def _month(self, time: Array) -> Array:
        """The month, from 0, in which each time on the fleet's clock falls."""
        early = time - EDGE
        month = early.astype(np.intp) if self.even else np.searchsorted(self.clock[1:], early)
        return np.minimum(month, self.months - 1, out=month)
