"""Choosing a few serials to show a planner, and telling their lives. Needs no database."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from ...ledger.types import Ledger, Life
from ..layouts.reading import Reading
from .figures import amount

MOST_LIVES = 5


class Example(StrEnum):
    """Why a serial is shown. A misreading tends to show in one of these."""

    FAILED = "Failed most often"
    OLDEST = "Among the oldest"
    SURVIVOR = "A survivor"
    LATE_ENTRY = "First seen part-way through a life"
    SET_ASIDE = "Set aside"


class End(StrEnum):
    FAILURE = "failure"
    SURVIVOR = "survivor"
    SET_ASIDE = "set_aside"


@dataclass
class Span:
    """One life as the preview tells and draws it. Dates are ISO text, or None if unknown."""

    words: str
    end: str
    entry: float
    age: float
    started: str | None
    ended: str | None


class Histories:
    """Keeps the best example of each kind, from one part's ledger after another."""

    def __init__(self) -> None:
        self.best: dict[Example, tuple[float, dict[str, Any]]] = {}

    def consider(self, part: str, unit: str, ledger: Ledger) -> None:
        for why, (score, serial) in _candidates(ledger).items():
            if why not in self.best or score > self.best[why][0]:
                lives = [life for life in ledger.lives if life.serial == serial]
                name = f"{part}, serial {serial}"
                self.best[why] = score, _history(name, unit, why, lives, dated=not ledger.undated)

    def chosen(self) -> list[dict[str, Any]]:
        named: dict[str, dict[str, Any]] = {}
        for _, history in (self.best[why] for why in Example if why in self.best):
            named[history["name"]] = history
        return list(named.values())


def of_table(reading: Reading, unit: str) -> list[dict[str, Any]]:
    """Return a life table's first failure, first survivor, first late entry and oldest life."""
    chosen: dict[str, int] = {}
    oldest = 0.0
    for i, life in enumerate(reading.records):
        if not life.units:
            continue
        chosen.setdefault(Example.SURVIVOR if life.upper == math.inf else "A failure", i)
        if life.entry:
            chosen.setdefault(Example.LATE_ENTRY, i)
        if life.lower > oldest:
            chosen[Example.OLDEST], oldest = i, life.lower
    histories = []
    for i, why in sorted({i: why for why, i in chosen.items()}.items()):
        row = reading.records[i]
        name = f"Row {reading.rows[i]}"
        if row.serial:
            name += f", serial {row.serial}"
        if row.units > 1:
            name += f", {row.units:,} units"
        upper = None if row.upper == math.inf else row.upper
        life = Life(name, 1, entry=row.entry, lower=row.lower, upper=upper, mode=row.mode)
        histories.append(_history(name, unit, why, [life], dated=False))
    return histories


def _candidates(ledger: Ledger) -> dict[Example, tuple[float, str]]:
    """Return the score and serial of a part's best example of each kind."""
    usable = ledger.usable
    failures = Counter(life.serial for life in usable if life.upper is not None)
    scores = {
        Example.FAILED: ((count, serial) for serial, count in failures.items()),
        Example.OLDEST: ((life.lower, life.serial) for life in usable),
        Example.SURVIVOR: ((x.lower, x.serial) for x in usable if x.serial not in failures),
        Example.LATE_ENTRY: ((life.entry, life.serial) for life in usable if life.entry),
        Example.SET_ASIDE: ((life.lower, life.serial) for life in ledger.set_aside),
    }
    found: dict[Example, tuple[float, str]] = {}
    for why, pairs in scores.items():
        # A life that is set aside is shown even if its serial is already an example.
        taken = set() if why == Example.SET_ASIDE else {serial for _, serial in found.values()}
        if best := max((pair for pair in pairs if pair[1] not in taken), default=None):
            found[why] = best
    return found


def _history(name: str, unit: str, why: str, lives: list[Life], dated: bool) -> dict[str, Any]:
    last = len(lives)
    if why == Example.SET_ASIDE:
        last = max(MOST_LIVES, next(i for i, life in enumerate(lives, 1) if life.set_aside))
    shown = lives[:last][-MOST_LIVES:]
    return {
        "name": name,
        "unit": unit,
        "why": str(why),
        "other_lives": len(lives) - len(shown),
        "lives": [asdict(_span(life, unit, dated)) for life in shown],
    }


def _span(life: Life, unit: str, dated: bool) -> Span:
    started = life.started.isoformat() if dated and life.started else None
    ended = life.ended.isoformat() if dated and life.ended else None
    words = f"From {amount(life.entry, unit)}"
    if started:
        words += f" on {started}"
    end, outcome = _outcome(life, unit)
    words += f", {outcome}"
    if ended:
        words += f" on {ended}"
    if end == End.SET_ASIDE:
        words += f": {life.fault.lower()}"
    elif end == End.FAILURE and life.mode:
        words += f" ({life.mode[:60]})"
    elif end == End.SURVIVOR and life.ending:
        words += life.outcome.removeprefix("Survivor")
    age = life.lower if life.upper is None else life.upper
    return Span(f"{words}.", end.value, life.entry, age, started, ended)


def _outcome(life: Life, unit: str) -> tuple[End, str]:
    if life.set_aside:
        return End.SET_ASIDE, f"set aside at {amount(life.lower, unit)}"
    if life.upper is None:
        return End.SURVIVOR, f"survived to {amount(life.lower, unit)}"
    if life.upper == life.lower:
        return End.FAILURE, f"failed at {amount(life.upper, unit)}"
    return End.FAILURE, f"found failed between {amount(life.lower)} and {amount(life.upper, unit)}"
