"""A part's failures and other removals by day, within a study's mode and group."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from fleet.ledger.types import Life
from fleet.terms import Reason

from ...engine.lives import label_key
from .records import Known


@dataclass(frozen=True)
class Scope:
    """A study's choices. With none, every life and every failure counts."""

    choices: Mapping[str, Any]

    def takes(self, life: Life) -> bool:
        return self._matches("group", life.group)

    def failed(self, life: Life) -> bool:
        return life.upper is not None and self._matches("mode", life.mode)

    def _matches(self, name: str, label: str) -> bool:
        return name not in self.choices or label_key(self.choices[name]) == label_key(label)


@dataclass(frozen=True)
class Removals:
    """Counts by day. `failures` has those with no usable age, and those on fit, too."""

    failures: Counter[date]
    planned: Counter[date]
    other: Counter[date]
    undated: int


def removals_of(known: Known, scope: Scope) -> Removals:
    """Return the dated failures and removals, and the number of either that have no date."""
    failures: Counter[date] = Counter()
    planned: Counter[date] = Counter()
    other: Counter[date] = Counter()
    undated, serials = 0, set()
    counted: Counter[tuple[str, date]] = Counter()
    for life in filter(scope.takes, known.ledger.lives):
        serials.add(life.serial)
        if scope.failed(life) and life.ended:
            failures[life.ended] += known.count(life.serial)
            counted[life.serial, life.ended] += 1
        elif scope.failed(life):
            undated += 1
    for serial, day, reason, _ in known.ledger.removals:
        if serial not in serials:
            continue
        if day is None:
            undated += 1
        elif reason == Reason.SCHEDULED:
            planned[day] += known.count(serial)
        elif counted[serial, day]:
            counted[serial, day] -= 1
        else:
            other[day] += known.count(serial)
    return Removals(failures, planned, other, undated)
