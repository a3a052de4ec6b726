"""Failures that pile up just before certain ages were probably found there, at an inspection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtrc, xlogy

from ..common import Array
from ..estimation.nonparametric import weight_from
from ..families.distribution import Distribution
from ..lives import Lives

# Checks are done up to this share of their age early.
WINDOW = 0.03
NEIGHBOURHOOD = 0.25
FEWEST, EXCESS, FALSE_ALARM = 5, 3.0, 0.001
# Among more distinct ages than this, windows that overlap almost wholly are tried only once.
MANY_AGES, LEAST_SHIFT = 20_000, WINDOW / 100


@dataclass(frozen=True)
class Heap:
    first: float
    last: float
    failures: int
    inspection: float


@np.errstate(all="ignore")
def find_heaps(lives: Lives, distribution: Distribution) -> tuple[Heap, ...]:
    """Narrow windows with far more of their neighbourhood's failures than the fit expects there."""
    exact = lives.where(lives.exact)
    ages = np.unique(exact.lower)
    # With only a few distinct ages there is no neighbourhood to stand out from.
    if ages.size <= FEWEST:
        return ()
    # Ages rounded to whole hundreds are not heaps: each stands for a cell of that width.
    cell = float(np.diff(ages).min())
    least_chance = FALSE_ALARM / ages.size
    if ages.size > MANY_AGES:
        ages = ages[np.diff(np.log(ages) // LEAST_SHIFT, append=np.inf) != 0]
    edges = ages + cell / 2
    width = cell * np.ceil(WINDOW * ages / cell)
    around = cell * np.ceil(NEIGHBOURHOOD * ages / cell)
    limits = np.array([edges - width - around, edges - width, edges, edges + around]).clip(0)
    seen = -weight_from(exact.lower, exact.count, limits)
    expected = _expected(lives, distribution, limits, cell)
    inside, nearby = seen[2] - seen[1], seen[3] - seen[0]
    share = np.clip((expected[2] - expected[1]) / (expected[3] - expected[0]), 0, 1)
    heaped = (inside >= FEWEST) & (inside >= EXCESS * share * nearby)
    chance = np.ones(ages.size)
    chance[heaped] = bdtrc(inside[heaped] - 1, nearby[heaped].astype(int), share[heaped])
    candidates = np.flatnonzero(chance < least_chance)
    # Large heaps make many chances round to 0, and the likelihood ratio then ranks them.
    outside = nearby - inside
    ratio = xlogy(inside, inside / nearby / share) + xlogy(outside, outside / nearby / (1 - share))

    heaps: list[Heap] = []
    for i in candidates[np.lexsort((-ratio[candidates], chance[candidates]))]:
        if all(abs(ages[i] - heap.last) > 2 * width[i] for heap in heaps):
            within = exact.where((exact.lower >= limits[1, i]) & (exact.lower <= ages[i]))
            heaps.append(_heap(within.merged(), limits[1, i], cell))
    return tuple(sorted(heaps, key=lambda heap: heap.last))


def found_at_inspection(lives: Lives, inspections: Sequence[float]) -> Lives:
    """Failures just before an inspection age become windows that open at the previous one."""
    lower, previous = lives.lower.copy(), 0.0
    for age in sorted(inspections):
        found = lives.exact & (lives.upper >= age * (1 - WINDOW)) & (lives.upper <= age)
        found &= lives.upper > previous
        lower[found] = np.maximum(previous, lives.entry[found])
        previous = age
    return replace(lives, lower=lower)


def _expected(lives: Lives, distribution: Distribution, limits: Array, cell: float) -> Array:
    """Failures expected by each limit: the fitted hazard summed over the units at risk."""
    entries, which = np.unique(lives.entry, return_inverse=True)
    ages = np.concatenate([entries, lives.last_seen + cell / 2])
    change = np.concatenate([np.bincount(which, lives.count), -lives.count])
    order = np.argsort(ages, kind="stable")
    ages, change = ages[order], change[order]
    at_risk, cumhaz = change.cumsum(), distribution.cumhaz(ages)
    so_far = np.append(0, (at_risk[:-1] * np.diff(cumhaz)).cumsum())
    limits = limits.clip(ages[0], ages[-1])
    below = np.searchsorted(ages, limits, "right") - 1
    return so_far[below] + at_risk[below] * (distribution.cumhaz(limits) - cumhaz[below])


def _heap(failures: Lives, start: float, cell: float) -> Heap:
    """A window's failures, without stragglers past the age up to which they lie densest."""
    so_far, span = failures.count.cumsum(), failures.lower + cell / 2 - start
    rest, rest_span = so_far[-1] - so_far, span[-1] - span + cell
    score = xlogy(so_far, so_far / span) + xlogy(rest, rest / rest_span)
    end = int(np.where(so_far / span > EXCESS * rest / rest_span, score, -np.inf).argmax())
    first, last = float(failures.lower[0]), float(failures.lower[end])
    bulk = float(failures.lower[np.searchsorted(so_far, so_far[end] / 4)])
    return Heap(first, last, int(so_far[end]), _round_up(bulk, last))


def _round_up(first: float, last: float) -> float:
    """The roundest age from `last` up whose window still takes in `first`."""
    decade = 10 ** np.floor(np.log10(last))
    for step in decade * np.array([1, 0.5, 0.25, 0.1, 0.05, 0.01]):
        age = float(np.ceil(last / step) * step)
        if age * (1 - WINDOW) <= first:
            return age
    return last
