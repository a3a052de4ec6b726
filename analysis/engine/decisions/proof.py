"""Whether a rung is proven to meet the target, and what more would prove it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..diagnosis.trend import Trend
from ..estimation.mle import Method
from ..lives import Lives
from .case import Case, enough_units
from .records import bound
from .records.inspections import between, joined, proven_to
from .verdict import Basis, Evidence

# The rising-hazard basis looks at most this many rungs' worth ahead.
FURTHEST_LOOK = 4
MOST_UNITS = 10**7


class Proof(NamedTuple):
    basis: Basis
    lower: float


def proof(case: Case, age: float) -> Proof | None:
    """Return what proves a rung for the fleet as a whole: the first basis that holds."""
    return by_records(case, case.lives, age) or by_assumption(case, age)


def by_records(case: Case, lives: Lives, age: float) -> Proof | None:
    """Return a proof from these lives that assumes no distribution."""
    policy = case.policy
    if lives is case.lives:
        lower = case.shown[age][1]
    elif policy.restores:
        lower = bound.lower_bound(lives, age)
    else:
        lower = between(lives, age, enough_units(policy))[1]
    if lower >= policy.target and not _oldest_in_doubt(case, lives, age):
        return Proof(Basis.RECORDS, lower)
    improves_with_age = case.trend == Trend.FALLING
    if not policy.restores or improves_with_age or bound.counts_against(lives, age).any():
        return None
    # If the hazard never falls, R(age) is at least R(k * age) to the power 1 / k.
    ahead = min(max(enough_units(policy) / max(bound.thinnest(lives, age), 1), 1), FURTHEST_LOOK)
    lower = bound.lower_bound(lives, ahead * age) ** (1 / ahead)
    return Proof(Basis.RISING_HAZARD, lower) if lower >= policy.target else None


def pooled_from(case: Case, lives: Lives, age: float) -> float | None:
    """Return the age past which the bound between inspections is only an average, if any."""
    if case.policy.restores:
        return None
    proven = proven_to(lives, age, enough_units(case.policy))
    return proven if proven < lives.last_seen.max(initial=0) * (1 - 1e-9) else None


def _oldest_in_doubt(case: Case, lives: Lives, age: float) -> bool:
    """Return whether pooling the oldest ages may hide wear-out that the fits do not rule out."""
    if case.trend != Trend.RISING or pooled_from(case, lives, age) is None:
        return False
    if not case.plausible:
        return True
    return not all(case.rival_lower(name, age) >= case.policy.target for name in case.plausible)


def by_assumption(case: Case, age: float) -> Proof | None:
    """Return a proof by Ko's method, from the bounds of the planner's fit and its rivals."""
    if not could_assume(case) or not case.covers(age) or contradicts(case, age):
        return None
    lower = case.fitted[age][1]
    for name in case.plausible:
        if lower >= case.policy.target:
            lower = float(np.minimum(lower, case.rival_lower(name, age)))
    return Proof(Basis.ASSUMED, lower) if lower >= case.policy.target else None


def could_assume(case: Case) -> bool:
    """Return whether the planner named a family or a shape that has bounds worth trusting."""
    if case.worst:
        return True
    if not (case.named and case.fit and case.plausible) or case.fit.method == Method.GIVEN:
        return False
    return case.many_failures or case.assumed


def contradicts(case: Case, age: float) -> bool:
    """Return whether the records miss the target at a rung, or lie wholly below the fit."""
    value, _, upper = case.shown[age]
    return value < case.policy.target or upper < case.fitted[age][1]


def unproven_groups(case: Case, age: float) -> list[str]:
    """Return the groups that fail sooner than the rest, and are not proven by themselves."""
    return [name for name in case.lagging if not by_records(case, case.groups[name], age)]


def survives_set_aside(case: Case, age: float, found: Proof) -> bool:
    """Return whether a proof stands with the failures that were set aside counted as early ones."""
    if not case.set_aside:
        return True
    whole, *groups = _must_be_proven(case, age)
    if not all(by_records(case, lives, age) for lives in groups):
        return False
    if found.basis != Basis.ASSUMED:
        return by_records(case, whole, age) is not None
    watched = max(bound.thinnest(case.lives, min(age, case.lives.oldest)), 1)
    return found.lower * watched / (watched + len(case.set_aside)) >= case.policy.target


def is_proven(case: Case, age: float) -> bool:
    """Return whether a rung passes every test that an extension to it must."""
    found = proof(case, age)
    return bool(found and not unproven_groups(case, age) and survives_set_aside(case, age, found))


def evidence(case: Case, age: float) -> Evidence | None:
    """Return how many more units, watched from new and unfailed, would prove a rung."""
    reach = age if case.policy.restores else max(age, math.ceil(case.lives.oldest / age) * age)
    whole, *groups = _must_be_proven(case, age)
    lacking = [
        (name, lives)
        for name, lives in zip(case.lagging, groups, strict=True)
        if not by_records(case, lives, age)
    ]

    def suffices(units: int) -> bool:
        more = Lives.from_ages([reach], False, count=[units])
        tested = [whole, *(lives for _, lives in lacking)]
        return all(by_records(case, joined(lives, more), age) for lives in tested)

    units = fewest(suffices)
    if units and case.worst and case.policy.restores and not case.set_aside and case.covers(age):
        units = min(units, _fewest_by_weibayes(case, age))
    return Evidence(units, reach, tuple(name for name, _ in lacking)) if units else None


def _must_be_proven(case: Case, age: float) -> list[Lives]:
    """Return the whole fleet and each lagging group, with the failures that were set aside."""
    early = Lives.from_ages([1e-9 * age], count=[len(case.set_aside)]).informative()
    return [
        joined(lives, early) for lives in (case.lives, *map(case.groups.__getitem__, case.lagging))
    ]


def fewest(suffices: Callable[[int], bool]) -> int | None:
    """Return a number that suffices, within 2% of the least that does."""
    too_few, enough = 0, 64
    while not suffices(enough):
        too_few, enough = enough, enough * 8
        if too_few > MOST_UNITS:
            return None
    while enough > max(1.02 * too_few, too_few + 1):
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if suffices(middle) else (middle, enough)
    return enough


def _fewest_by_weibayes(case: Case, age: float) -> int:
    # The bound's cumulative hazard falls in proportion to the sum of age^shape.
    hazard = -math.log(max(case.fitted[age][1], 1e-300))
    needed = -math.log(bound.ALPHA) * (1 / -math.log(case.policy.target) - 1 / max(hazard, 1e-300))
    return max(1, math.ceil(needed))
