"""What some lives add up to, and what looks absurd in that. Needs no database."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ... import terms
from ...ledger.types import Ledger
from ..layouts.reading import Reading

LIFE_TABLE = "Life table"
# The share of a part's lives that can be set aside without a warning.
SET_ASIDE_SHARE = 0.1


@dataclass
class Figures:
    """One part's totals, counted as a study counts them. Lives set aside are in no other figure."""

    part: str
    unit: str
    failures: int = 0
    survivors: int = 0
    exposure: float = 0.0
    oldest: float = 0.0
    set_aside: int = 0
    removals: int = 0

    def add(self, entry: float, lower: float, upper: float | None, units: int = 1) -> None:
        """Count a life. A failure between two ages is used up to their middle."""
        if upper is None:
            self.survivors += units
            upper = lower
        else:
            self.failures += units
        if upper > entry:
            self.exposure += units * ((lower + upper) / 2 - entry)
            self.oldest = max(self.oldest, upper)

    @property
    def warnings(self) -> list[str]:
        found, usable = [], self.failures + self.survivors
        if self.set_aside > SET_ASIDE_SHARE * (usable + self.set_aside):
            found.append(
                f"Lives set aside: {self.set_aside:,} of {usable + self.set_aside:,}. "
                "Check the ages, dates and serials."
            )
        if not usable:
            return found or ["No life comes of these rows. Check the ages and serials."]
        if not self.failures and self.removals:
            found.append(f"No failure in {counted(self.removals, 'removal')}. Check the reasons.")
        elif not self.failures and self.part == LIFE_TABLE:
            found.append("No failure. Check the states.")
        if not self.survivors:
            found.append("No survivor. Units still in service belong in the file too.")
        if not self.exposure:
            found.append("No use at all. Check the ages and meters.")
        return found


def of_ledger(part: str, unit: str, ledger: Ledger) -> Figures:
    figures = Figures(part, unit, removals=len(ledger.removals))
    for life in ledger.lives:
        if life.set_aside:
            figures.set_aside += 1
        else:
            figures.add(life.entry, life.lower, life.upper)
    return figures


def of_table(reading: Reading) -> Figures:
    figures = Figures(LIFE_TABLE, table_unit(reading))
    for life in reading.records:
        if life.units:
            upper = None if life.upper == math.inf else life.upper
            figures.add(life.entry, life.lower, upper, life.units)
    return figures


def table_unit(reading: Reading) -> str:
    """Return the unit of a life table's ages, or "" if it names none."""
    return next((c.unit for c in reading.columns if c.field.kind == "life" and c.unit), "")


def stored_figures(report: dict[str, Any]) -> list[Figures]:
    """Return the figures in an upload's report. One that was made by release 1.0.0 has none."""
    return [Figures(**part) for part in report.get("read_back", ())]


def in_words(parts: Sequence[Figures]) -> str:
    """Return the parts' totals, such as "6 failures, 2 survivors, 4,080 h"."""
    use: dict[str, float] = {}
    for part in parts:
        use[part.unit] = use.get(part.unit, 0) + part.exposure
    words = [
        counted(sum(part.failures for part in parts), "failure"),
        counted(sum(part.survivors for part in parts), "survivor"),
        *(amount(total, unit) if unit else f"use {amount(total)}" for unit, total in use.items()),
    ]
    if set_aside := sum(part.set_aside for part in parts):
        words.append(f"{set_aside:,} set aside")
    return ", ".join(words)


def warned_first(parts: Iterable[Figures]) -> list[Figures]:
    """Return the parts with a warning, then the others. Those with the most lives lead each."""
    return sorted(
        parts, key=lambda p: (not p.warnings, -(p.failures + p.survivors + p.set_aside), p.part)
    )


def amount(value: float, unit: str = "") -> str:
    number = f"{value:,.0f}" if value >= 1000 else f"{value:,.4g}"
    return f"{number} {terms.symbol(unit)}".strip()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
