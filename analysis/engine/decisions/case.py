"""Everything that a review weighs, and what its fit and its records each say of an age."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..common import MIN_FAILURES, Array
from ..diagnosis.trend import Trend
from ..estimation.mle import Fit
from ..estimation.nonparametric import Steps
from ..families.distribution import Distribution
from ..lives import Lives
from ..uncertainty.bounds import Band
from .policy import Policy
from .records import bound, groups
from .records.inspections import between
from .verdict import Judge, Record, Rung

# How far past the oldest age seen a fitted curve may be trusted.
REACH = 1.25
# The share of the ages up to a rung that may go unwatched, as a few hours of testing do.
UNWATCHED = 0.01
# Units come off a little before a hard time, which still tells of that age.
NEARLY = 0.95
# With this many failures expected at the target, a proof can survive one or two.
TELLING_FAILURES = 6.3


@dataclass(frozen=True)
class Case:
    """`lives` are merged, and `groups` holds them again by group.

    `accepted` says that `fit` passed its test. `named` says that the planner chose its family, and
    `assumed` that they gave some of its parameters. `worst` is the Weibayes lower bound, where
    nothing has failed. `set_aside` names the failures that could not be fitted.
    """

    policy: Policy
    lives: Lives
    steps: Steps
    fit: Fit | None = None
    plausible: Mapping[str, Fit] = field(default_factory=dict)
    worst: Distribution | None = None
    accepted: bool = False
    named: bool = False
    assumed: bool = False
    trend: Trend = Trend.UNKNOWN
    groups: dict[str, Lives] = field(default_factory=dict)
    set_aside: tuple[str, ...] = ()
    seed: int = 0
    removals_missing: bool = False

    @property
    def many_failures(self) -> bool:
        return self.lives.failures >= MIN_FAILURES

    @cached_property
    def lagging(self) -> list[str]:
        return groups.lagging(self.groups)

    @cached_property
    def band(self) -> Band | None:
        return self.policy.band(self.fit, self.policy.rungs, self.seed) if self.fit else None

    def rival_lower(self, name: str, age: float) -> float:
        """Return a plausible family's lower bound at a rung."""
        other = self.plausible[name]
        if other is self.fit:
            return self.fitted[age][1]
        if (name, age) not in self._rival_lowers:
            band = self.policy.band(other, np.array([age]), self.seed)
            self._rival_lowers[name, age] = float(band.lower[0])
        return self._rival_lowers[name, age]

    @cached_property
    def _rival_lowers(self) -> dict[tuple[str, float], float]:
        return {}

    @cached_property
    def shown(self) -> dict[float, tuple[float, float, float]]:
        """The records' estimate and bounds at each rung. The estimate leaves out unwatched ages."""
        lives, ages = self.lives, self.policy.rungs.tolist()
        if not self.policy.restores:
            return {age: between(lives, age, enough_units(self.policy)) for age in ages}
        values = bound.estimate_at(self.steps, self.policy.rungs).tolist()
        return {
            age: (value, bound.lower_bound(lives, age), bound.upper_bound(lives, age))
            for age, value in zip(ages, values, strict=True)
        }

    def record(self, age: float) -> Record:
        value, lower, upper = self.shown[age]
        lives = self.lives
        reached = NEARLY * age <= lives.oldest or value < 1e-9
        worst, best = self.extremes(age)
        seen = self.covers(age) and reached and not worst < self.policy.target <= best
        failed = int(lives.count[bound.counts_against(lives, age)].sum())
        passed = bound.passed(lives, age)
        return Record(age, value if seen else math.nan, lower, upper, passed, failed)

    def extremes(self, age: float) -> tuple[float, float]:
        """Return the records' estimate if a window around the age failed first, and if last."""
        steps, value = self.steps, self.shown[age][0]
        if not self.policy.restores:
            return value, value
        begun, ended = (steps.since < age) | (steps.age <= age), steps.age <= age
        worst, best = (1 - float(steps.failed[done].max(initial=0)) for done in (begun, ended))
        return worst, best

    def covers(self, age: float) -> bool:
        """Return whether units were watched at nearly all the ages that a rung depends on."""
        if not self.policy.restores:
            return age <= REACH * (self.lives.lower - self.lives.entry).max(initial=0)
        missed = sum(min(end, age) - start for start, end in self._gaps if start < age)
        return age <= REACH * self.lives.oldest and missed <= UNWATCHED * age

    @cached_property
    def _gaps(self) -> list[tuple[float, float]]:
        return bound.unwatched(self.lives)

    @cached_property
    def fitted(self) -> dict[float, tuple[float, float, float]]:
        """The fit's estimate and bounds at each rung, with NaN for what it cannot give."""
        ages = self.policy.rungs
        value, lower, upper = np.full((3, ages.size), math.nan)
        if self.band:
            value, lower, upper = self.band.value, self.band.lower, self.band.upper
        elif self.worst:
            lower = self.policy.reliability(self.worst, ages, self.lives.oldest)
            upper = np.ones(ages.size)
        rows = zip(value.tolist(), lower.tolist(), upper.tolist(), strict=True)
        return dict(zip(ages.tolist(), rows, strict=True))

    def judge(self, age: float) -> Judge:
        """Return the fit if it is accepted, has enough failures and agrees with the records."""
        value, (shown, lower, upper) = self.fitted[age][0], self.shown[age]
        target = self.policy.target
        # Between inspections the fit speaks of the very riskiest age, which the records pool.
        agrees = value <= upper and (value >= lower or not self.policy.restores)
        overruled = upper < target <= value or (self.assumed and shown < target <= value)
        enough = self.many_failures or self.assumed
        refuted = age > self.policy.interval and self.judge(self.policy.interval) != Judge.FIT
        trusted = self.accepted and enough and agrees and not (overruled or refuted)
        return Judge.FIT if trusted else Judge.RECORDS

    def misses(self, age: float) -> bool:
        """Return whether a rung is shown to miss the target."""
        value, upper = self.extremes(age)[1], self.shown[age][2]
        if self.judge(age) == Judge.FIT:
            return self.fitted[age][0] < self.policy.target
        return (min(value, upper) if self.many_failures else upper) < self.policy.target

    def seems_to_miss(self, age: float) -> bool:
        """Return whether the better estimate misses the target, however few the failures."""
        by_records = self.judge(age) == Judge.RECORDS and self.shown[age][0] < self.policy.target
        return by_records or self.misses(age)

    def rates(self, ages: Array) -> tuple[Array, Array]:
        """Return failures and planned tasks per 1,000 units of use, from the better witness."""
        policy = self.policy
        by_fit = self.judge(policy.interval) == Judge.FIT
        fitted = self.fit and policy.rates(self.fit.distribution, ages, self.lives.oldest)
        if fitted and (by_fit or not policy.restores):
            return fitted
        otherwise = fitted or (np.full(ages.size, math.nan), 1000 / ages)
        if not (policy.restores and len(self.lives)):
            return otherwise
        grid = ages[:, None] * (np.arange(400) + 0.5) / 400
        renewals = 1000 / ages / np.maximum(bound.estimate_at(self.steps, grid).mean(axis=1), 1e-9)
        sound = bound.estimate_at(self.steps, ages)
        # Past the oldest unit the records' curve is flat, which would hide any wear-out.
        covered = [self.covers(age) and NEARLY * age <= self.lives.oldest for age in ages]
        return (
            np.where(covered, renewals * (1 - sound), otherwise[0]),
            np.where(covered, renewals * sound, otherwise[1]),
        )

    @cached_property
    def rungs(self) -> tuple[Rung, ...]:
        rates = zip(*self.rates(self.policy.rungs), strict=True)
        return tuple(
            Rung(age, *fitted, float(failures), float(planned))
            for (age, fitted), (failures, planned) in zip(self.fitted.items(), rates, strict=True)
        )


def enough_units(policy: Policy) -> float:
    """Return about how many units make a telling test of the target."""
    return TELLING_FAILURES / -math.log(policy.target)
