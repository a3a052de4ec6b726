"""A trial's size, its rule for stopping, and the random choice of its serials."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..lives import Lives, label_key
from .proof import fewest
from .records import bound, groups
from .records.inspections import joined

FIRST_RISK, SECOND_RISK = 0.03, 0.01
MOST_ALLOWED = 2


class Unit(NamedTuple):
    """An installed serial in one of its lives."""

    serial: str
    life: int
    group: str
    aircraft: str
    age: float


@dataclass(frozen=True)
class Rule:
    """`needed` serials must reach the trial's age before more than `allowed` fail.

    `by_group` says how many must do so in each group that fails sooner than the rest.
    """

    needed: int
    allowed: int
    by_group: Mapping[str, int] = field(default_factory=dict)

    @property
    def places(self) -> int:
        """How many serials take part, not counting those that drop out."""
        in_groups = sum(count + self.allowed for count in self.by_group.values())
        return max(self.needed + self.allowed, in_groups)

    def broken(self, failures: int, dropped: int) -> bool:
        return failures > self.allowed or dropped > self.places

    def met(self, passed: Iterable[str]) -> bool:
        """Return whether enough have passed, given the group of each serial that has."""
        counts = Counter(map(label_key, passed))
        each = all(counts[label_key(name)] >= count for name, count in self.by_group.items())
        return each and counts.total() >= self.needed


def risk(earlier: int) -> float:
    """Return the chance of a wrong success that a trial may take, after so many earlier ones.

    It is 3%, then 1%, and then halves each time, so that any number of tries adds up to under 5%.
    """
    return SECOND_RISK / 2 ** (earlier - 1) if earlier else FIRST_RISK


def plan(
    lives: Lives,
    installed: Sequence[Unit],
    age: float,
    target: float,
    earlier: int = 0,
    set_aside: int = 0,
) -> Rule | None:
    """Return the rule whose success proves the age, or None if no number of serials would.

    It allows the most failures, up to two, for which enough serials are installed now.
    """
    alpha, split = risk(earlier), groups.split(lives)
    early = Lives.from_ages([1e-9 * age], count=[set_aside]).informative()
    lagging = groups.lagging(split)
    pools = {name: [u for u in installed if same_group(u.group, name)] for name in lagging}

    def rule_allowing(failures: int) -> Rule | None:
        def needed(own: Lives, units: Sequence[Unit]) -> int:
            return _needed(joined(own, early).merged(), units, age, target, alpha, failures) or 0

        whole = needed(lives, installed)
        by_group = {name: needed(split[name], pools[name]) for name in lagging}
        return Rule(whole, failures, by_group) if whole and all(by_group.values()) else None

    def can_be_filled(rule: Rule) -> bool:
        each = all(n + rule.allowed <= len(pools[name]) for name, n in rule.by_group.items())
        return each and rule.places <= len(installed)

    best = rule_allowing(0)
    while best and best.allowed < MOST_ALLOWED and can_be_filled(best):
        wider = rule_allowing(best.allowed + 1)
        if not (wider and can_be_filled(wider)):
            break
        best = wider
    return best


def _needed(
    lives: Lives, installed: Sequence[Unit], age: float, target: float, alpha: float, failures: int
) -> int | None:
    """Return how many must pass for the records' bound to meet the target despite the failures."""
    # The oldest serials add the least to the records, so assume that it is they that pass.
    ages = np.sort([unit.age for unit in installed])[::-1]
    # A failure weighs most where fewest are watched, which is at one end or the other.
    worst = [
        Lives.from_ages([at], entry=[at * (1 - 1e-9)], count=[failures]).informative()
        for at in ([1e-9 * age, age] if failures else [age])
    ]

    def suffices(units: int) -> bool:
        entry = np.append(ages[:units], 0)
        count = np.append(np.ones(entry.size - 1), units - (entry.size - 1))
        passed = Lives.from_ages(np.full(entry.size, age), False, entry=entry, count=count)
        both = joined(lives, passed.informative())
        return all(bound.lower_bound(joined(both, w), age, alpha) >= target for w in worst)

    return fewest(suffices)


def draw(rule: Rule, free: Sequence[Unit], held: Sequence[Unit], seed: str) -> list[Unit]:
    """Return the units that fill the places which `held` leaves open, as far as there are any.

    A lagging group's places stay open until it has units of its own for them.
    """
    order = _spread(free, held, seed)
    chosen: list[Unit] = []
    room = rule.places - len(held)
    for name, count in rule.by_group.items():
        lacking = max(count + rule.allowed - sum(same_group(u.group, name) for u in held), 0)
        chosen += [unit for unit in order if same_group(unit.group, name)][:lacking]
        room -= lacking
    taken = set(chosen)
    return chosen + [unit for unit in order if unit not in taken][: max(room, 0)]


def _spread(free: Sequence[Unit], held: Sequence[Unit], seed: str) -> list[Unit]:
    """Return the units by lot, so that groups come in proportion and their aircraft take turns."""

    def lot(unit: Unit) -> bytes:
        return hashlib.sha256(f"{seed}/{unit.life}/{unit.serial}".encode()).digest()

    on_aircraft = Counter((unit.group, unit.aircraft) for unit in held)
    turn = {}
    for unit in sorted(free, key=lot):
        turn[unit] = on_aircraft[unit.group, unit.aircraft]
        on_aircraft[unit.group, unit.aircraft] += 1
    sizes = Counter(unit.group for unit in (*free, *held))
    in_group = Counter(unit.group for unit in held)
    share = {}
    for unit in sorted(turn, key=turn.__getitem__):
        share[unit] = in_group[unit.group] / sizes[unit.group]
        in_group[unit.group] += 1
    return sorted(share, key=share.__getitem__)


def same_group(group: str, other: str) -> bool:
    return label_key(group) == label_key(other)
