"""A study's input lives as plain rows, from a life table or from a part's ledger."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from fleet.importing.layouts.rows import Reading
from fleet.ledger.derive import since
from fleet.ledger.types import STALE, Ledger
from relweb.core.errors import Refused

from ..engine import Lives
from ..engine.lives import label_key
from ..engine.wording.warnings import Advice

MOST_UNITS = 20_000_000
UNDATED = (
    "Some lives have no dates, so a date range cannot be applied. If only their installs are "
    "undated, an admin can set the part's use per unit a month."
)


class Row(NamedTuple):
    """`upper` is None for a survivor. `left_out` says why a life is not fitted, if it is not."""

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
    used = [row for row in rows if not row.left_out]
    columns: list[Any] = list(zip(*used, strict=True)) or [()] * len(Row._fields)
    _, _, entry, lower, upper, count, mode, group, _ = columns
    upper = [math.inf if age is None else age for age in upper]
    return Lives.of(lower, upper, entry=entry, count=count, mode=mode, group=group)


def one_spelling(rows: list[Row]) -> list[Row]:
    """Wear and WEAR are one mode: studied apart, each would look rarer than it is."""
    usual: dict[str, dict[str, str]] = {}
    for name in ("mode", "group"):
        counts = Counter(getattr(row, name) for row in rows)
        ranked = sorted(counts, key=lambda label: (counts[label], label))
        by_key = {label_key(label): label for label in ranked}
        usual[name] = {label: by_key[label_key(label)] for label in counts}
    if all(typed == label for labels in usual.values() for typed, label in labels.items()):
        return rows
    return [
        row._replace(mode=usual["mode"][row.mode], group=usual["group"][row.group]) for row in rows
    ]


def from_table(reading: Reading) -> list[Row]:
    """Empties the reading as it goes, so that a large table is not held twice."""
    reading.records.reverse()
    rows = [
        Row(
            f"row {number}" + " (survivors)" * (i > 0 and reading.rows[i - 1] == number),
            str(life.serial),
            life.entry,
            life.lower,
            None if life.upper == math.inf else life.upper,
            life.units,
            life.mode,
            life.group,
        )
        for i, number in enumerate(reading.rows)
        if (life := reading.records.pop()).units
    ]
    if sum(row.units for row in rows) > MOST_UNITS:
        raise Refused(f"The counts add up to more than {MOST_UNITS:,} units.")
    return one_spelling(rows)


def from_ledger(
    ledger: Ledger, start: date | None = None, daily_use: float | None = None
) -> list[Row]:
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
            life.fault and f"Set aside: {life.fault.lower()}",
        )
        for life in lives
    ]
    return one_spelling(rows)


def ledger_warnings(ledger: Ledger, fleet_date: date | None, skipped: int) -> Iterator[Advice]:
    """What the records behind a part's lives leave in doubt."""
    if skipped:
        yield Advice(
            "rows_skipped",
            f"Bad rows about this part that imports went on without: {skipped:,}. If they are "
            "failures, the part looks better than it is.",
            "Download them from their import's page, mend them and send them again.",
        )
    if aside := ledger.set_aside:
        failures = sum(life.upper is not None for life in aside)
        bias = " Leaving failures out makes the part look better than it is." * bool(failures)
        yield Advice(
            "failures_set_aside" if failures else "lives_set_aside",
            f"Lives set aside for contradictions in the records: {len(aside):,}, of which "
            f"failures: {failures:,}.{bias}",
            "Mend them on the data-quality page.",
        )
    usable = ledger.usable
    first = min((removal.date for removal in ledger.removals if removal.date), default=None)
    if first and (unknown := sum(life.unknown_entry for life in usable)):
        yield Advice(
            "unknown_entry",
            f"Lives whose start is not on record: {unknown:,}. Removals start on {first}, so units "
            "that failed before then may be missing, and early reliability may be overstated.",
            "Import the installs with their ages, or start the study's date range on that day.",
        )
    latest = max(filter(None, (fleet_date, ledger.last_date)), default=date.min)
    unread = {note.serial for note in ledger.notes if note.code == "no_reading"}
    stale = [f for f in ledger.fitted if latest - f.as_of > STALE or f.stint.serial in unread]
    if stale:
        yield Advice(
            "stale_readings",
            f"Installed units with no reading, or none in the {STALE.days} days before {latest}: "
            f"{len(stale):,}. They are probably older than shown.",
            "Import current aircraft readings or present ages.",
        )
    if estimated := sum(life.estimated for life in usable):
        yield Advice(
            "estimated_ages",
            f"Lives whose ages are interpolated between aircraft readings: {estimated:,}.",
            "Record the aircraft's meter or the unit's age with each install and removal.",
        )
