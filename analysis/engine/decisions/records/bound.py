"""Bounds on reliability by the beta product procedure (Fay, Brittain and Proschan 2013)."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from ...common import Array
from ...estimation.nonparametric import Steps, watched_at
from ...lives import Lives

ALPHA = 0.05


def counts_against(lives: Lives, age: float) -> Array:
    """Return which lives may have failed by the age. A window counts once it has begun."""
    return lives.failed & ((lives.lower < age) | (lives.upper <= age))


def passed(lives: Lives, age: float) -> int:
    """Return how many units are known to have reached the age unfailed."""
    watched = (lives.entry < age) & (lives.lower >= age) & ~counts_against(lives, age)
    return int(lives.count[watched].sum())


def at_risk(lives: Lives, ages: Array) -> Array:
    """Return how many units were being watched as they came up to each age."""
    return watched_at(lives.entry, lives.lower, lives.count, ages)


def thinnest(lives: Lives, age: float) -> float:
    """Return the fewest units that were watched at any age up to this one."""
    ends = np.where(counts_against(lives, age), np.minimum(lives.upper, age), lives.lower)
    # The number watched is lowest just before a unit joins, or at the end.
    joins = np.unique(lives.entry[(lives.entry > 0) & (lives.entry < age)])
    return float(watched_at(lives.entry, ends, lives.count, joins).min(initial=passed(lives, age)))


def unwatched(lives: Lives) -> list[tuple[float, float]]:
    """Return the stretches of age, below the oldest, in which no unit was watched."""
    order = np.argsort(lives.entry)
    starts = lives.entry[order]
    reached = np.maximum.accumulate(np.append(0, lives.last_seen[order]))[:-1]
    gaps = starts > reached
    return list(zip(reached[gaps].tolist(), starts[gaps].tolist(), strict=True))


def lower_bound(lives: Lives, age: float, alpha: float = ALPHA) -> float:
    """Return the one-sided lower bound on R(age), which is 0 if some age was never watched.

    It is Clopper and Pearson's bound where every unit was watched from new to the age.
    """
    fewest = thinnest(lives, age)
    if not fewest:
        return 0.0
    against = counts_against(lives, age)
    # A failure in a window is put at its end. At its start, young units would dilute it.
    ends = np.where(against, np.minimum(lives.upper, age), lives.lower)
    times, which = np.unique(ends[against], return_inverse=True)
    failures = np.bincount(which, lives.count[against], times.size)
    watched = watched_at(lives.entry, ends, lives.count, times)
    if lives.entry.any():
        # Nor may units that joined during the window dilute it.
        opened = np.where(lives.exact, lives.lower, np.nextafter(lives.lower, np.inf))[against]
        np.minimum.at(watched, which, watched_at(lives.entry, ends, lives.count, opened))
    sound = np.maximum(watched - failures, 0)
    # The last factor stands for a failure that the thinnest stretch just missed seeing.
    return _quantile(np.append(sound + 1, fewest), np.append(failures, 1), alpha)


def upper_bound(lives: Lives, age: float, alpha: float = ALPHA) -> float:
    """Return the one-sided upper bound on R(age). Only failures known to be by then count."""
    certain = lives.upper <= age
    if not certain.any():
        return 1.0
    opened = np.where(lives.exact, lives.lower, np.nextafter(lives.lower, np.inf))
    ends = np.where(certain, opened, np.where(lives.failed, age, lives.lower))
    times, which = np.unique(ends[certain], return_inverse=True)
    failures = np.bincount(which, lives.count[certain])
    sound = np.maximum(watched_at(lives.entry, ends, lives.count, times) - failures, 0)
    return _quantile(sound + 1, failures, 1 - alpha)


def estimate_at(steps: Steps, ages: Array) -> Array:
    """Return Kaplan-Meier's or Turnbull's reliability, with a window's failures spread over it."""
    if not steps.age.size:
        return np.ones_like(ages)
    failed = np.append(0, steps.failed)
    done = np.searchsorted(steps.age, ages, "right")
    step = np.minimum(done, steps.age.size - 1)
    width = np.maximum(steps.age - steps.since, 1e-300)[step]
    begun = np.clip(ages - steps.since[step], 0, width) / width * (done == step)
    return 1 - failed[done] - begun * np.diff(failed)[step]


def _quantile(a: Array, b: Array, share: float) -> float:
    """Return a quantile of a product of Beta(a, b) variables, by the beta with its two moments.

    That is a little narrow where one factor has far fewer units than the rest, so a scaled beta
    with three moments is tried too, and the wider of the two is taken.
    """
    log_mean = float(np.log1p(-b / (a + b)).sum())
    mean, rest = math.exp(log_mean), -math.expm1(log_mean)
    spread = math.expm1(min(float(np.log1p(b / (a * (a + b + 1))).sum()), 700))
    if mean < 1e-12:
        return 0.0
    size = max(rest / (mean * spread) - 1, 1e-9)
    found = [float(special.betaincinv(mean * size, rest * size, share))]
    # The ratios of successive moments rise by `spread`, and then by `bend` less in the log.
    bend = float((np.log1p(-1 / (a + 1) ** 2) - np.log1p(-1 / (a + b + 1) ** 2)).sum())
    slowing = -(spread**2) - (1 + spread) ** 2 * math.expm1(bend) if spread < 1 else 0.0
    if slowing > 0:
        size = 2 * (spread - slowing) / slowing
        first = size / (1 + spread * (size + 1))
        if 0 < first < size:
            scale = mean * size / first
            found.append(scale * float(special.betaincinv(first, size - first, share)))
    return min(found) if share < 0.5 else min(max(found), 1.0)
