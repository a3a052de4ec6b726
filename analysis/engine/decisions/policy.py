"""A part's maintenance policy, and the reliability that an interval gives under it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common import Array, Code
from ..estimation.mle import Fit
from ..families.distribution import Distribution
from ..uncertainty.bounds import Band, Bounds, Kind
from .cost import AgeReplacement, failures_unrenewed

GRADE_TARGETS = {1: 0.9987, 2: 0.9773, 3: 0.8431}


class Task(Code):
    REPLACEMENT = "replacement"
    RESTORING_INSPECTION = "restoring_inspection"
    INSPECTION = "inspection"


@dataclass(frozen=True)
class Policy:
    """`inspection` leaves a unit as old as it was; the other tasks make it as good as new.

    `limit` is a mandatory ceiling on the interval. `first_interval` is the age of the first
    inspection, where that differs from the repeat interval.
    """

    target: float
    interval: float
    ladder: tuple[float, ...]
    task: str = Task.REPLACEMENT
    limit: float | None = None
    first_interval: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.target < 1:
            raise ValueError("The reliability target must lie between 0 and 1.")
        if not self.ladder or not all(0 < age < np.inf for age in (self.interval, *self.ladder)):
            raise ValueError("The interval and every rung of the ladder must be above 0.")
        if self.task not in list(Task):
            raise ValueError(f"The task is one of {', '.join(Task)}.")
        if self.first_interval is not None and self.restores:
            raise ValueError("A first inspection goes only with the task “inspection”.")
        if self.first_interval is not None and not 0 < self.first_interval < np.inf:
            raise ValueError("The age of the first inspection must be above 0.")
        if self.limit is not None and max(self.interval, self.first_due) > self.limit:
            raise ValueError("The interval is longer than the mandatory limit.")

    @property
    def restores(self) -> bool:
        return self.task != Task.INSPECTION

    @property
    def first_due(self) -> float:
        return self.first_interval or self.interval

    @property
    def rungs(self) -> Array:
        """The ladder, with the present interval even if it is not on it."""
        return np.unique(np.array([*self.ladder, self.interval], float))

    @property
    def next_rung(self) -> float | None:
        return min((float(rung) for rung in self.ladder if rung > self.interval), default=None)

    @np.errstate(all="ignore")
    def windows(self, distribution: Distribution, intervals: Array, oldest: float) -> Array:
        """Where each interval begins: at new, or at the riskiest age that units reach."""
        if self.restores:
            return np.zeros_like(intervals)
        starts = np.maximum(oldest - intervals, 0)[:, None] * np.linspace(0, 1, 41)
        gain = distribution.cumhaz(starts + intervals[:, None]) - distribution.cumhaz(starts)
        return starts[np.arange(intervals.size), np.nan_to_num(gain).argmax(axis=1)]

    def reliability(self, distribution: Distribution, intervals: Array, oldest: float) -> Array:
        """The chance of lasting through each interval, from where it is riskiest."""
        if self.restores:
            return distribution.reliability(intervals)
        starts = self.windows(distribution, intervals, oldest)
        return np.exp(distribution.cumhaz(starts) - distribution.cumhaz(starts + intervals))

    def band(self, fit: Fit, intervals: Array, seed: int) -> Band:
        """Reliability over each interval, between one-sided 95% bounds."""
        bounds = Bounds(0.9, Kind.CORRECTED, seed)
        if self.restores:
            return bounds.reliability(fit, intervals)
        riskiest = self.windows(fit.distribution, intervals, fit.lives.oldest)
        # Where the hazard's trend is in doubt, so is the riskiest age: both ends must be safe too.
        oldest = np.maximum(fit.lives.oldest - intervals, 0)
        starts = np.concatenate([riskiest, np.zeros_like(intervals), oldest])
        band = bounds.conditional(fit, starts, starts + np.tile(intervals, 3))
        value, lower, upper = (x.reshape(3, -1) for x in (band.value, band.lower, band.upper))
        # A window with no bound leaves the interval with none, unless it ends before a threshold.
        lowest = np.minimum(lower[0], np.where(value == 1, 1, lower).min(axis=0))
        return Band(value[0], lowest, upper[0], band.gap)

    def longest(self, distribution: Distribution, oldest: float) -> float | None:
        """The longest interval, on the ladder or not, whose estimate meets the target."""
        age = float(distribution.age_at(-np.log(self.target)))
        if not self.restores and age > 0:
            intervals = age * np.geomspace(1e-4, 1, 800)
            meets = self.reliability(distribution, intervals, oldest) >= self.target
            age = float(intervals[meets].max(initial=0))
        return age if 0 < age < np.inf else None

    def rates(
        self, distribution: Distribution, intervals: Array, oldest: float
    ) -> tuple[Array, Array]:
        """Failures and planned tasks per 1,000 units of use, in the long run."""
        service = AgeReplacement(distribution)
        if not self.restores:
            return np.full(intervals.size, failures_unrenewed(service, oldest)), 1000 / intervals
        renewals = 1000 / service.mean_service(intervals)
        failed = distribution.cdf(intervals)
        return renewals * failed, renewals * (1 - failed)
