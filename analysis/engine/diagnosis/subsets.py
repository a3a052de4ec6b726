"""The lives taken apart: by failure mode, and by group."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from ..common import Array, Obstacle, Unfittable
from ..estimation.mle import Fit, maximum_likelihood
from ..families import Family
from ..lives import Lives, all_alike

MOST_MODES, MOST_GROUPS = 12, 40
OTHER_MODES = "(other modes)"


@dataclass(frozen=True)
class Subset:
    name: str
    units: int
    failures: int
    fit: Fit | None
    obstacle: Obstacle | None = None


@dataclass(frozen=True)
class GroupTest:
    """The likelihood-ratio test of one distribution for all, against one for each group."""

    groups: tuple[Subset, ...]
    statistic: float
    degrees: int
    p: float


def by_mode(family: Family, lives: Lives) -> tuple[Subset, ...]:
    """Each mode fitted with the others as survivors, the commonest first."""
    totals = mode_counts(lives)
    if len(totals) < 2:
        return ()
    if len(totals) > MOST_MODES:
        common = set(list(totals)[: MOST_MODES - 1])
        pooled = [mode if mode in common else OTHER_MODES for mode in lives.mode.tolist()]
        lives = replace(lives, mode=np.array(pooled, object))
        totals = mode_counts(lives)
    return _subsets(family, list(totals), lives.for_mode)


def mode_counts(lives: Lives) -> dict[str, int]:
    modes, counts = lives.mode[lives.failed], lives.count[lives.failed]
    if all_alike(modes):
        return {str(modes[0]): lives.failures}
    totals: dict[str, int] = {}
    for mode, count in zip(map(str, modes.tolist()), counts.astype(int).tolist(), strict=True):
        totals[mode] = totals.get(mode, 0) + count
    return dict(sorted(totals.items(), key=lambda item: (-item[1], item[0])))


def combined_reliability(modes: Sequence[Subset], ages: Array) -> Array | None:
    """The product over independent modes. Leaving out a mode with no fit would flatter it."""
    fits = [mode.fit for mode in modes if mode.fit]
    if not fits or len(fits) < len(modes):
        return None
    return np.prod([fit.distribution.reliability(ages) for fit in fits], axis=0)


def by_group(family: Family, lives: Lives) -> GroupTest | None:
    """Each group's fit and the test that they differ; None with one group, or too many."""
    names = lives.groups
    if not 2 <= len(names) <= MOST_GROUPS:
        return None
    groups = _subsets(family, names, lambda name: lives.where(lives.group == name))
    # A group with no failure is evidence too: its likelihood rises to 1 as its life grows.
    tested = [group for group in groups if group.fit or not group.failures]
    if 1 < len(tested) < len(groups):
        lives = lives.where(np.any([lives.group == group.name for group in tested], axis=0))
    try:
        pooled = maximum_likelihood(family, lives) if len(tested) > 1 else None
    except Unfittable:
        pooled = None
    if pooled is None:
        return GroupTest(groups, np.nan, 0, np.nan)
    apart = sum(group.fit.loglik for group in tested if group.fit)
    statistic = max(0.0, 2 * (apart - pooled.loglik))
    degrees = sum(family.size if group.fit else 1 for group in tested) - family.size
    return GroupTest(groups, statistic, degrees, float(chdtrc(degrees, statistic)))


def _subsets(family: Family, names: list[str], pick: Callable[[str], Lives]) -> tuple[Subset, ...]:
    subsets = []
    for name in names:
        lives = pick(name).informative()
        try:
            subset = Subset(name, lives.units, lives.failures, maximum_likelihood(family, lives))
        except Unfittable as error:
            subset = Subset(name, lives.units, lives.failures, None, error.obstacle)
        subsets.append(subset)
    return tuple(subsets)
