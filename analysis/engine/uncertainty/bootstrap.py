"""Simulated copies of a set of lives, watched the way the real ones were, and their refits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common import Array
from ..estimation.compound import climb
from ..estimation.condensing import condensed
from ..estimation.likelihood import Likelihood
from ..estimation.newton import Maxima, maximise
from ..estimation.nonparametric import weight_from
from ..families.compound import Compound
from ..families.distribution import Distribution
from ..lives import Lives

# A large study is copied at a smaller size that still holds enough failures, and scaled back.
ENOUGH_UNITS, ENOUGH_FAILURES, MOST_UNITS = 2_000, 100, 100_000
BATCH_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Copies:
    """One sample a row, one unit a column."""

    entry: Array
    lower: Array
    upper: Array

    def where(self, rows: Array) -> Copies:
        return Copies(self.entry[rows], self.lower[rows], self.upper[rows])

    def shifted(self, threshold: Array | float) -> Copies:
        ages = (self.entry, self.lower, self.upper)
        return Copies(*(np.maximum(age - threshold, 0) for age in ages))


class CensoringScheme:
    """How each unit was watched: from what age, until what age, and at which inspections."""

    def __init__(self, lives: Lives) -> None:
        lives = lives.merged()
        wanted = max(ENOUGH_UNITS, ENOUGH_FAILURES * lives.units // max(lives.failures, 1))
        self.size = min(lives.units, wanted, MOST_UNITS)
        self.share = self.size / lives.units
        # Evenly spaced picks, failures and survivors apart, keep the mix of both.
        order = np.argsort(lives.failed, kind="stable")
        picks = (np.arange(self.size) + 0.5) / self.share
        self.units = lives.where(order[np.searchsorted(lives.count[order].cumsum(), picks)])
        self.one_shot = lives.one_shot
        self.windowed = bool(lives.windowed.any())
        self.grid = _common_grid(lives) if self.windowed else None
        self._lives = lives

    @cached_property
    def _stopping(self) -> tuple[Array, Array]:
        # Large samples are mostly tested in bins, and then never need this.
        return _stopping_ages(self._lives)

    def batches(self, total: int) -> Iterator[int]:
        most = max(1, BATCH_CELLS // self.size)
        for done in range(0, total, most):
            yield min(most, total - done)

    @np.errstate(all="ignore")
    def draw(self, truth: Distribution, copies: int, rng: np.random.Generator) -> Copies:
        units, shape = self.units, (copies, self.size)
        entry = np.broadcast_to(units.entry, shape)
        stop = self._stop(shape, rng)
        cumhaz = np.where(units.entry > 0, truth.cumhaz(units.entry), 0) + rng.exponential(1, shape)
        # Invert only the draws that can fall before their stop: inversion is the costly step.
        failed = cumhaz <= np.where(units.failed, np.inf, truth.cumhaz(units.lower))
        age = np.full(shape, np.inf)
        age[failed] = truth.age_at(cumhaz[failed])
        if truth.family.log_ages or self.windowed:
            age = np.maximum(age, np.nextafter(np.maximum(entry, 1e-300), np.inf))
        failed = age <= stop
        lower, upper = self._window(age, stop, rng) if self.windowed else (age, age)
        return Copies(entry, np.where(failed, lower, stop), np.where(failed, upper, np.inf))

    def _stop(self, shape: tuple[int, int], rng: np.random.Generator) -> Array:
        """The age at which each unit of each copy stops being watched.

        A survivor stops where it did. A failed unit would have stopped at some later age, drawn
        from those of the survivors (Davison and Hinkley's conditional bootstrap).
        """
        units = self.units
        stop = np.repeat(units.last_seen[None], shape[0], axis=0)
        if not self.one_shot:
            stops, hazard = self._stopping
            passed = np.searchsorted(stops, units.upper[units.failed])
            level = np.append(0, hazard)[passed]
            level = level + rng.exponential(1, (shape[0], passed.size))
            later = np.searchsorted(hazard, level)
            stop[:, units.failed] = np.append(stops, np.inf)[later]
        return stop

    def _window(self, age: Array, stop: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        units = self.units
        if self.one_shot:
            return np.broadcast_to(units.entry, age.shape), stop
        # A survivor's inspections are not on record, so it borrows a failed unit's.
        donor = rng.choice(np.flatnonzero(units.failed), age.shape)
        donor = np.where(units.failed, np.arange(self.size), donor)
        if self.grid is not None:
            slot = np.searchsorted(self.grid, age).clip(1, self.grid.size - 1)
            lower, upper = self.grid[slot - 1], self.grid[slot]
        else:
            known, width = units.lower[donor], (units.upper - units.lower)[donor]
            upper = known + np.ceil((age - known) / width) * width
            lower = np.where(upper - width > 1e-9 * width, upper - width, 0)
        exact = units.exact[donor]
        lower, upper = np.maximum(lower, units.entry), np.minimum(upper, stop)
        return np.where(exact, age, lower), np.where(exact, age, upper)


@np.errstate(all="ignore")
def refit(truth: Distribution, copies: Copies) -> Maxima:
    """Maximum likelihood for every copy, as one array computation. Ages count from a threshold.

    Many ages are binned, which moves an estimate by far less than its standard error.
    """
    family = truth.family
    ages = (np.ascontiguousarray(age) for age in (copies.entry, copies.lower, copies.upper))
    entry, lower, upper = ages
    likelihood = Likelihood.of_batch(family, entry, lower, upper, np.ones(lower.shape))
    theta = truth.theta
    if isinstance(family, Compound):
        # A copy whose best curve lies on the family's edge still has a distance from that curve.
        start = np.repeat(theta[:, None], len(lower), axis=1)
        ends = climb(condensed(likelihood), start, tolerance=0.1, most_steps=12)
        found = np.isfinite(ends.height) & np.isfinite(upper).any(axis=1)
        return Maxima(ends.theta, (ends.height - likelihood.stretch)[None], found)
    if not family.regular:
        # On the edge the gradient vanishes, and a search would never leave it.
        theta = np.maximum(np.abs(theta), 0.2 * np.abs(theta).max())
    start = np.repeat(theta[:, None], len(lower), axis=1)
    first_failure = upper.min(axis=1)
    hopeless = np.isinf(first_failure)
    if family.collapses:
        hopeless |= lower.max(axis=1) <= first_failure
    start[:, hopeless] = np.nan
    maxima = maximise(condensed(likelihood), start, tolerance=1e-3)
    maxima.jet[0] -= likelihood.stretch
    return replace(maxima, found=maxima.found & ~hopeless)


def _stopping_ages(lives: Lives) -> tuple[Array, Array]:
    """The survivors' ages, and the cumulative hazard of stopping at them (reverse Kaplan-Meier)."""
    survivors = lives.where(~lives.failed)
    ages, which = np.unique(survivors.lower, return_inverse=True)
    stopped = np.bincount(which, survivors.count)
    failed = lives.where(lives.failed)
    at_risk = (
        weight_from(survivors.lower, survivors.count, ages)
        + weight_from(failed.upper, failed.count, np.nextafter(ages, np.inf))
        - weight_from(lives.entry, lives.count, ages)
    )
    hazard = -np.log(np.maximum(1 - stopped / at_risk, 1e-30)).cumsum()
    if not ages.size:
        return ages, hazard
    # Where some units were cut short, none would have been watched past the oldest age seen.
    return np.append(ages, lives.last_seen.max()), np.append(hazard, np.inf)


def _common_grid(lives: Lives) -> Array | None:
    """The inspection ages, if all units share them: no limit lies inside another's window."""
    windows = lives.where(lives.windowed)
    grid = np.unique(np.concatenate([[0.0], windows.lower, windows.upper]))
    slots = np.searchsorted(grid, windows.upper) - np.searchsorted(grid, windows.lower)
    if (slots > 1).any():
        return None
    # Where no failure was found the inspections are not on record; assume the usual spacing.
    width = max(float(np.median(windows.upper - windows.lower)), grid[-1] / 1000)
    pieces = np.maximum(np.round(np.diff(grid) / width), 1).astype(int)
    pieces[np.isin(grid[1:], windows.upper)] = 1
    spans = zip(grid[:-1], grid[1:], pieces, strict=True)
    inner = [np.linspace(low, high, n, endpoint=False) for low, high, n in spans]
    return np.concatenate([*inner, [grid[-1], np.inf]])
