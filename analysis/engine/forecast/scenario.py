"""What a forecast is about: units, their use, and the modes by which they fail."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common import Array
from ..decisions.cost import AgeReplacement
from ..estimation.mle import Fit
from ..families.distribution import Distribution

# A replacement that falls due exactly at a month's end belongs to that month, rounding or not.
EDGE = 1e-9


@dataclass(frozen=True)
class Units:
    """`count` like units. They fly from the start of month `joins` to the end of `retires`.

    `usage` is their use in an ordinary month, if it is not the fleet's. `calendar_age` is the
    months since they were new or overhauled, when they start to fly.
    """

    age: float
    count: int = 1
    usage: float | None = None
    joins: int = 1
    retires: int | None = None
    name: str = ""
    calendar_age: float = 0.0


@dataclass(frozen=True)
class Mode:
    """A module of every unit, replaced by a new one when it fails or reaches `replace_at`.

    With a `fit`, the ranges allow for its parameters being estimates. With `calendar_months`,
    it is also replaced that long after it was new, whether or not it was used.
    """

    name: str
    distribution: Distribution
    replace_at: float | None = None
    planned_cost: float | None = None
    failure_cost: float | None = None
    fit: Fit | None = None
    calendar_months: int | None = None

    @property
    def limit(self) -> float:
        """The planned replacement age, or infinity if there is none."""
        return self.replace_at or np.inf

    @cached_property
    def cycle(self) -> float:
        """The mean use between renewals, capped so that a long tail does not hide early ones."""
        service = AgeReplacement(self.distribution)
        most = float(self.distribution.quantile(0.9))
        # In a limited population that many may never fail.
        return float(service.mean_service(min(self.limit, most, service.grid[-1])))

    def months_left(self, calendar_age: Array) -> Array:
        """The months until the calendar limit, which are infinite if there is none."""
        return np.maximum((self.calendar_months or np.inf) - calendar_age, 0)

    def gained(self, age: Array | float, use: Array | float) -> Array:
        """The cumulative hazard of more use from an age, up to the planned replacement."""
        end = np.minimum(np.add(age, use), np.maximum(age, self.limit))
        with np.errstate(invalid="ignore"):
            gain = self.distribution.cumhaz(end) - self.distribution.cumhaz(age)
        return np.where(end > age, np.nan_to_num(gain, nan=np.inf), 0.0)


@dataclass(frozen=True)
class Spares:
    fill_rate: float = 0.95
    turnaround_months: float = 2.0
    scrap_rate: float = 0.0


@dataclass(frozen=True)
class Shutdown:
    """How engine failures turn into in-flight shutdowns.

    `failures` replaces the forecast count for these months, if it is given.
    """

    engines_per_aircraft: int
    hours_per_flight: float
    months: int = 12
    safe_landing: float = 0.0
    catastrophic_share: float = 0.0
    failures: float | None = None


@dataclass(frozen=True)
class Scenario:
    """A fleet, its use and its failure modes.

    `usage` has a unit's use for each month. `alternatives` are other planned replacement
    ages for the first mode, None meaning run to failure.

    A calendar limit needs use that is even in time, so that a tick of the `clock` always lasts
    `tick_months`.
    """

    usage: tuple[float, ...]
    units: tuple[Units, ...]
    modes: tuple[Mode, ...]
    spares: Spares = Spares()
    shutdown: Shutdown | None = None
    alternatives: tuple[float | None, ...] = ()
    runs: int = 1000
    seed: int = 0
    tick_months: float = 1.0

    @property
    def months(self) -> int:
        return len(self.usage)

    @cached_property
    def clock(self) -> Array:
        """The fleet's use by each month's end, from 0, in ordinary months."""
        usage = np.array(self.usage)
        return np.append(0, (usage / usage.mean()).cumsum())

    @cached_property
    def table(self) -> Array:
        """A column for each entry of `units`: age, count, use per tick of the clock, start,
        stop.
        """
        ordinary, last = float(np.mean(self.usage)), self.months
        rows = [
            (
                units.age,
                units.count,
                ordinary if units.usage is None else units.usage,
                self.clock[min(units.joins - 1, last)],
                self.clock[min(units.retires or last, last)],
            )
            for units in self.units
        ]
        return np.array(rows, float).T

    @cached_property
    def calendar_ages(self) -> Array:
        return np.array([units.calendar_age for units in self.units], float)

    def use_by_month(self, rate: Array, start: Array, stop: Array) -> Array:
        """The use of units by each month's end, one row a unit."""
        return rate[:, None] * (
            np.clip(self.clock[1:], start[:, None], stop[:, None]) - start[:, None]
        )

    @cached_property
    def fleet_use(self) -> Array:
        """The use of all units together by each month's end."""
        _, count, rate, start, stop = self.table
        return count @ self.use_by_month(rate, start, stop)

    @cached_property
    def size(self) -> int:
        """The number of units."""
        return int(self.table[1].sum())

    def lives_per_run(self, mode: Mode) -> float:
        """Roughly how many lives one run draws for a mode."""
        by_calendar = self.size * self.months / (mode.calendar_months or np.inf)
        return self.size + float(self.fleet_use[-1]) / mode.cycle + by_calendar
