"""A study's input lives as plain rows, from a life table or from a part's ledger."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from fleet.importing.layouts.reading import Reading
from fleet.ledger.dating import since
from fleet.ledger.types import Ledger
from relweb.core.errors import Refused

from ..engine import Lives
from ..engine.lives import label_key

MOST_UNITS = 20_000_000
SET_ASIDE = "Set aside"
UNDATED = (
    "Some lives have no dates, so a date range cannot be applied. If only their installs are "
    "undated, an admin can set the part's use per unit a month."
)


class Row(NamedTuple):
    """One life, or `units` like ones.

    `upper` is None for a survivor. `left_out` says why a life is not fitted, if it is not.
    """

    key: str
    serial: str
    entry: float
    lower: float
    upper: float | None
    units: int
    mode: str
    group: str
    left_out: str = ""

    @property
    def outcome(self) -> str:
        if self.upper is None:
            return "Survivor"
        return "Failure" if self.upper == self.lower else "Failure between ages"


def to_lives(rows: Sequence[Row]) -> Lives:
    """The rows that are not left out, as the engine's lives."""
    used = [row for row in rows if not row.left_out]
    columns: list[Any] = list(zip(*used, strict=True)) or [()] * len(Row._fields)
    _, _, entry, lower, upper, count, mode, group, _ = columns
    upper = [math.inf if age is None else age for age in upper]
    return Lives.of(lower, upper, entry=entry, count=count, mode=mode, group=group)


def failures_set_aside(rows: Sequence[Row]) -> tuple[str, ...]:
    """Return the serial of each failure that a contradiction in the records kept from the fit."""
    aside = (row for row in rows if row.left_out.startswith(SET_ASIDE) and row.upper is not None)
    return tuple((row.serial or "a unit with no serial").replace(",", " ") for row in aside)


def usual_spellings(labels: Iterable[str]) -> dict[str, str]:
    """Return the commonest spelling of each label, by the label as it was typed."""
    counts = Counter(labels)
    ranked = sorted(counts, key=lambda label: (counts[label], label))
    by_key = {label_key(label): label for label in ranked}
    return {label: by_key[label_key(label)] for label in counts}


def check_units(units: float) -> None:
    if units > MOST_UNITS:
        raise Refused(f"The counts add up to more than {MOST_UNITS:,} units.")


def one_spelling(rows: list[Row]) -> list[Row]:
    """The rows with each mode and group in its commonest spelling.

    Wear and WEAR are one mode: studied apart, each would look rarer than it is.
    """
    usual = {name: usual_spellings(getattr(r, name) for r in rows) for name in ("mode", "group")}
    if all(typed == label for labels in usual.values() for typed, label in labels.items()):
        return rows
    return [
        row._replace(mode=usual["mode"][row.mode], group=usual["group"][row.group]) for row in rows
    ]


def from_table(reading: Reading) -> list[Row]:
    """A life table's rows.

    Empties the reading as it goes, so that a large table is not held twice.
    """
    reading.records.reverse()
    rows = []
    previous = None
    for number in reading.rows:
        life = reading.records.pop()
        # A row of one-shot inspections gives two lives: its failures, then its survivors.
        key = f"row {number} (survivors)" if number == previous else f"row {number}"
        previous = number
        if life.units:
            upper = None if life.upper == math.inf else life.upper
            serial = str(life.serial)
            rows.append(
                Row(key, serial, life.entry, life.lower, upper, life.units, life.mode, life.group)
            )
    check_units(sum(row.units for row in rows))
    return one_spelling(rows)


def from_ledger(
    ledger: Ledger, start: date | None = None, daily_use: float | None = None
) -> list[Row]:
    """A part's lives as rows, counted from `start` if there is one."""
    lives = ledger.lives
    if start:
        try:
            lives = [cut for life in lives if (cut := since(life, start, daily_use))]
        except ValueError:
            raise Refused(UNDATED) from None
    rows = [
        Row(
            life.key,
            life.serial,
            life.entry,
            life.lower,
            life.upper,
            1,
            life.mode,
            life.group,
            f"{SET_ASIDE}: {life.fault.lower()}" if life.fault else "",
        )
        for life in lives
    ]
    return one_spelling(rows)
