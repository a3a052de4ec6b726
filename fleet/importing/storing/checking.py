"""Checking a file: read every sheet, and compare it with what is stored."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from operator import itemgetter

from django.utils import timezone

from ..files.sheets import Sheet
from ..layouts import LAYOUTS
from ..layouts.reading import Reading
from ..layouts.rows import read
from ..mapping.sheet_map import SheetMap
from ..problems import BadFile, Problem
from . import log_chapters
from .event_rows import (
    IDS,
)
from .names import Names
from .parts_list import PartChanges
from .reconcile import Outcome, reconcile

Progress = Callable[[float, str], None]


@dataclass
class Check:
    sheets: list[Sheet]
    mappings: list[SheetMap]
    readings: dict[int, Reading]
    names: Names
    parts: PartChanges
    events: Outcome
    as_of: dict[int, date]
    # The ATA chapters that the logs give to parts that have none, by part id.
    chapters: dict[int, str] = field(default_factory=dict)

    @property
    def problems(self) -> list[Problem]:
        found = [problem for reading in self.readings.values() for problem in reading.problems]
        return sorted(found + self.events.conflicts)

    @property
    def used(self) -> set[int | None]:
        """Return the ids of every part, serial, aircraft and engine that accepted rows name."""
        events = [*self.events.new, *(event for _, event in self.events.replacements)]
        claimed = (claim.aircraft for claim in self.names.airframes.new_claims)
        named = chain.from_iterable(map(itemgetter(IDS), events))
        return {*self.parts.values, *claimed, *named}


@contextmanager
def bulk_work() -> Iterator[None]:
    """Pause garbage collection, which millions of new tuples would set off for nothing."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def check(
    sheets: list[Sheet], mappings: list[SheetMap], progress: Progress, replace: bool = False
) -> Check:
    names, parts, readings = Names(), PartChanges(), {}
    today = timezone.localdate()
    # A parts list goes first, since it gives the units and alternate numbers for the rest.
    chosen = [i for i, mapping in enumerate(mappings) if mapping.layout]
    chosen.sort(key=lambda i: mappings[i].layout != "parts")
    for done, i in enumerate(chosen):
        layout, size = LAYOUTS[mappings[i].layout], max(sheets[i].size, 1)

        def tell(rows: int, done: int = done, size: int = size) -> None:
            progress(0.8 * (done + min(rows / size, 1)) / len(chosen), f"Read {rows:,} rows")

        readings[i] = read(
            sheets[i], i, mappings[i], layout, today=today, unit_of=names.unit_of, progress=tell
        )
        if layout.target == "parts":
            parts.plan(readings[i], names)
    progress(0.8, "Comparing with the stored records")
    logs = [readings[i] for i in sorted(readings) if readings[i].layout.target == "events"]
    latest = max((r.date for log in logs for r in log.records if r.date), default=today)
    as_of = {log.index: _as_of(mappings[log.index], latest, today) for log in logs}
    undated = {log.index for log in logs if any(record.date is None for record in log.records)}
    events = reconcile(logs, names, as_of, replace)
    parts.drop_figures_in_other_units(names)
    chapters = log_chapters.plan(logs, names, parts)
    assumed = {i: as_of[i] for i in undated}
    return Check(sheets, mappings, readings, names, parts, events, assumed, chapters)


def _as_of(mapping: SheetMap, latest: date, today: date) -> date:
    if not mapping.answers.get("as_of"):
        return latest
    try:
        day = date.fromisoformat(mapping.answers["as_of"])
    except ValueError:
        raise BadFile("Give the as-of date as 2024-06-30.") from None
    if day > today:
        raise BadFile("The as-of date is in the future.")
    return day
