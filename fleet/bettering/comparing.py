"""Setting a serial's lives as they were against its lives now. Needs no database."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from ..ledger.types import Ledger, Life
from .types import Act, Betterment, Kind

# Ages that differ by less than this differ only by rounding.
ROUNDING = 1e-3
Lives = Sequence[Life]
# A unit's name, and the day on which a life ended or else the life's number.
Occasion = tuple[str, date | int]


def by_serial(ledger: Ledger) -> dict[str, list[Life]]:
    """Return the lives by the number that their events are stored under."""
    found = defaultdict(list)
    for life in ledger.lives:
        found[ledger.unnamed.get(life.serial, life.serial)].append(life)
    return found


def failures(lives: Iterable[Life]) -> list[Life]:
    return [life for life in lives if life.upper is not None]


def age_of(life: Life) -> float | None:
    """Return a failure's age, or None if the records gave it none."""
    return None if life.set_aside and life.upper == life.entry else life.upper


def unmatched(wanted: Lives, among: Lives) -> list[Life]:
    """Return the failures in `wanted` for which `among` has none in the same group and as early.

    Each failure in `among` answers for one, and first for one of its own date.
    """
    left, spare = failures(wanted), failures(among)
    left, spare = _pair_off(left, spare, lambda life: (life.group.casefold(), life.ended))
    return _pair_off(left, spare, lambda life: life.group.casefold())[0]


def _pair_off(
    wanted: Lives, among: Lives, key: Callable[[Life], object]
) -> tuple[list[Life], list[Life]]:
    """Return what is left of each, having paired the youngest first."""
    offered = defaultdict(list)
    for life in sorted(among, key=lambda life: (life.upper, life.lower), reverse=True):
        offered[key(life)].append(life)
    left = []
    for life in sorted(wanted, key=_latest_allowed):
        rivals, (upper, lower) = offered[key(life)], _latest_allowed(life)
        if rivals and (rivals[-1].upper or 0) <= upper and rivals[-1].lower <= lower:
            rivals.pop()
        else:
            left.append(life)
    return left, [life for rivals in offered.values() for life in rivals]


def _latest_allowed(life: Life) -> tuple[float, float]:
    age = age_of(life)
    return (math.inf, math.inf) if age is None else (age + ROUNDING, life.lower + ROUNDING)


def _occasion(life: Life) -> Occasion:
    return life.serial, life.ended or life.number


def _use(lives: Lives) -> tuple[float, float]:
    """Return the use that counts, and the greatest age reached."""
    usable = [life for life in lives if not life.set_aside]
    total = sum(life.lower - life.entry for life in usable)
    return total, max((life.lower for life in usable), default=0)


def _has_more_use(lives: Lives, than: Lives) -> bool:
    return any(new > old + ROUNDING for new, old in zip(_use(lives), _use(than), strict=True))


@dataclass
class Comparison:
    """Gathers what each earlier state of the records held against the part, and today's do not."""

    present: Mapping[str, Lives]
    unit: str
    entries: list[Betterment] = field(default_factory=list)
    # By serial: the failures that are no longer counted, and the lives to count in their place.
    lost: dict[str, dict[Occasion, tuple[Life, Betterment]]] = field(default_factory=dict)
    earlier: dict[str, Lives] = field(default_factory=dict)
    # The ids of today's failures that are lost ones in another form.
    displaced: set[int] = field(default_factory=set)
    raised: dict[str, Betterment] = field(default_factory=dict)

    def take(
        self,
        before: Mapping[str, Lives],
        after: Mapping[str, Lives],
        acts: Mapping[str, Sequence[Act]],
    ) -> None:
        """Note what one change did to the serials in `acts`. Changes come latest first."""
        gained = {
            (life.ended, life.upper): serial
            for serial in acts
            for life in unmatched(after.get(serial, ()), before.get(serial, ()))
        }
        moved_to = set()
        changed = {}
        for serial in acts:
            was = before.get(serial, ())
            gone = set(map(id, unmatched(was, self.present.get(serial, ()))))
            changed[serial] = [x for x in unmatched(was, after.get(serial, ())) if id(x) in gone]
            for life in changed[serial]:
                other = gained.get((life.ended, life.upper), serial)
                self._lose(serial, life, other, acts[serial])
                self.earlier[serial] = was
                moved_to.add(other)
        for serial in acts:
            was, now = before.get(serial, ()), self.present.get(serial, ())
            if changed[serial]:
                continue
            if serial in moved_to:
                self.earlier[serial] = was
            elif was and _has_more_use(after.get(serial, ()), was) and _has_more_use(now, was):
                self._raise(serial, was, acts[serial])

    def lives(self) -> list[Life]:
        """Return the part's lives without the changes, and with every failure that it ever had."""
        found: list[Life] = []
        for serial in sorted({*self.present, *self.earlier}):
            present = self.present.get(serial, ())
            if serial not in self.earlier:
                found += present
                continue
            lives = list(self.earlier[serial])
            lost = [life for life, _ in self.lost.get(serial, {}).values()]
            standing = [life for life in present if id(life) not in self.displaced]
            found += lives + unmatched(lost + standing, lives)
        return found

    def _lose(self, serial: str, life: Life, now_under: str, acts: Sequence[Act]) -> None:
        known, key = self.lost.setdefault(serial, {}), _occasion(life)
        if key in known:
            # One failure, changed more than once.
            other, entry = known[key]
            entry.acts = list(dict.fromkeys([*acts, *entry.acts]))
            if _latest_allowed(life) < _latest_allowed(other):
                known[key], entry.age = (life, entry), age_of(life)
            return
        now = self._now(life, life.serial if now_under == serial else now_under)
        entry = Betterment(Kind.FAILURE, life.serial, age_of(life), life.ended, now, list(acts))
        known[key] = life, entry
        self.entries.append(entry)

    @cached_property
    def _failures_now(self) -> dict[Occasion, Life]:
        return {_occasion(x): x for lives in self.present.values() for x in failures(lives)}

    def _now(self, life: Life, name: str) -> str:
        """Return how a lost failure counts today, when its unit has that name."""
        twin = self._failures_now.get((name, life.ended or life.number))
        if not twin or (twin.upper or 0) + ROUNDING < (life.upper or 0):
            return "It no longer counts as this failure."
        self.displaced.add(id(twin))
        if name != life.serial:
            return f"It now counts under serial {name}."
        if twin.group.casefold() != life.group.casefold():
            return f"It now counts in the group “{twin.group}”, not “{life.group}”."
        if twin.lower > life.lower + ROUNDING and twin.upper == life.upper:
            return f"It now counts as sound until {twin.lower:,.10g} {self.unit}."
        return f"It now counts at {twin.upper:,.10g} {self.unit}."

    def _raise(self, serial: str, was: Lives, acts: Sequence[Act]) -> None:
        (use, oldest), (new_use, new_oldest) = _use(was), _use(self.present[serial])
        if new_use > use + ROUNDING:
            now = f"Its use rose from {use:,.10g} to {new_use:,.10g} {self.unit}."
        else:
            now = f"Its greatest age rose to {new_oldest:,.10g} {self.unit}."
        if entry := self.raised.get(serial):
            entry.acts = list(dict.fromkeys([*acts, *entry.acts]))
            if use >= _use(self.earlier[serial])[0]:
                return
            entry.age, entry.now = oldest, now
        else:
            entry = Betterment(Kind.USE, serial, oldest, was[-1].ended, now, list(acts))
            self.raised[serial] = entry
            self.entries.append(entry)
        if serial not in self.earlier or use < _use(self.earlier[serial])[0]:
            self.earlier[serial] = was
