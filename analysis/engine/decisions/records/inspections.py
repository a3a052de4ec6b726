"""What the records show of the reliability from one inspection to the next, at any age.

Ages are cut into stretches as long as the interval, and each must be proven by itself. Only the
oldest ages, which few units have reached, are pooled, or one old unit would bar every proof.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...common import Array
from ...lives import Lives
from . import bound

MOST_STRETCHES, MOST_POOLS = 40, 8
# Ages that this share of the units have passed are never pooled for a proof.
COMMON = 0.25


def between(lives: Lives, interval: float, enough: float) -> tuple[float, float, float]:
    """Return the estimate and the lower and upper bounds, each at its worst age.

    A pool holds at least `enough` passes through a stretch, if the records have so many.
    """
    if not len(lives):
        return math.nan, 0.0, 1.0
    length, starts = _cut(lives, interval)
    stretches = [_stretch(lives, start, length) for start in starts]
    pools = _pooled(stretches, length, enough * interval / length)
    rate = max(pool.count[pool.failed].sum() / max(pool.exposure, 1e-300) for pool in pools)
    last = _last_telling(stretches, length, enough * interval / length)
    straddling = [_stretch(lives, start, length) for start in _openings(lives, length, last)]
    tested = [*stretches[: last + 1], *straddling, joined(*stretches[last:])]
    if any(stretch.failures for stretch in stretches[last + 1 :]):
        # Failures among the few oldest units must not be lost among the passes of younger ones.
        tested.append(joined(*stretches[last + 1 :]))
    lower = min(bound.lower_bound(stretch, length) for stretch in tested)
    # Among many stretches, one would look bad by chance.
    alpha = bound.ALPHA / len(starts)
    upper = min(
        bound.upper_bound(_stretch(lives.where(lives.lower >= start), start, length), length, alpha)
        for start in starts
    )
    share = interval / length
    return min(math.exp(-rate * interval), upper**share), lower**share, upper**share


def proven_to(lives: Lives, interval: float, enough: float) -> float:
    """Return the age up to which each stretch is bounded by itself. Older ages are pooled."""
    if not len(lives):
        return 0.0
    length, starts = _cut(lives, interval)
    stretches = [_stretch(lives, start, length) for start in starts]
    return float(starts[_last_telling(stretches, length, enough * interval / length)] + length)


def _cut(lives: Lives, interval: float) -> tuple[float, Array]:
    """Return the stretches' length, and the age at which each starts."""
    oldest = float(lives.last_seen.max())
    # Very short stretches are taken several at a time, with one hazard for them all.
    length = max(interval, oldest / MOST_STRETCHES)
    return length, length * np.arange(math.ceil(oldest / length))


def _last_telling(stretches: list[Lives], length: float, enough: float) -> int:
    """Return the index of the oldest stretch that enough units, or many of them, have passed."""
    passes = np.array([bound.passed(stretch, length) for stretch in stretches])
    return int(np.flatnonzero(passes >= min(enough, COMMON * passes.max()))[-1])


def _openings(lives: Lives, length: float, last: int) -> Array:
    """Return where failures begin, twice a stretch, since a bad run may straddle two stretches."""
    opened = np.unique(np.where(lives.exact, lives.lower * (1 - 1e-9), lives.lower)[lives.failed])
    opened = opened[opened < last * length]
    return opened[np.unique(opened // (length / 2), return_index=True)[1]]


def _stretch(lives: Lives, start: float, length: float) -> Lives:
    """Return the lives as they were in one stretch, with ages counted from its start."""
    inside = lives.where((lives.entry < start + length) & (lives.last_seen > start)).shifted(start)
    failed = bound.counts_against(inside, length)
    lower = np.minimum(inside.lower, length)
    # Subtracting the start may leave a unit that got through a hair short of the end.
    lower[~failed & np.isclose(lower, length, rtol=1e-9, atol=0)] = length
    return replace(inside, lower=lower, upper=np.where(failed, inside.upper, np.inf)).merged()


def _pooled(stretches: list[Lives], length: float, enough: float) -> list[Lives]:
    """Return pools for the estimate, from the oldest ages down, each twice the last.

    The worst of many single stretches would look bad by chance. Only passes decide the pools.
    """
    passes = [bound.thinnest(stretch, length) for stretch in stretches]
    largest = max(enough, sum(passes) / MOST_POOLS)
    pools: list[list[Lives]] = [[]]
    held, wanted = 0.0, enough
    for index in reversed(range(len(stretches))):
        pools[-1].append(stretches[index])
        held += passes[index]
        if held >= wanted and sum(passes[:index]) >= enough:
            pools.append([])
            held, wanted = 0.0, min(2 * wanted, largest)
    # Failures of new units must not be lost among the passes of older ones.
    if passes[0] >= enough:
        pools.append(stretches[:1])
    return [joined(*pool) for pool in pools if pool]


def joined(*parts: Lives) -> Lives:
    """Return the lives of all the parts, without their labels."""
    entry, lower, upper, count = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("entry", "lower", "upper", "count")
    )
    return Lives.of(lower, upper, entry=entry, count=count)
