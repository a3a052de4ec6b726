"""A part's records as they stood on a day, with nothing taken from any later row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from django.db.models import Q

from fleet.ledger.meters import (
    DAY,
    FIRST_METER,
    PK,
    UNDATED,
    Meter,
    from_summary,
    sound_points,
    summarise,
    summary_columns,
)
from fleet.ledger.source import Row, Source
from fleet.ledger.types import Entry, Ledger
from fleet.models import Aircraft, Engine, Event, Part
from fleet.terms import EventKind, Place, Task, is_unnamed

# A serial's events without what only says where each was stored.
History = tuple[tuple[object, ...], ...]


class Mark(NamedTuple):
    """That a file has a dated event of the part, of some kind, on a day."""

    day: date
    kind: str
    upload: int | None


@dataclass(frozen=True)
class Known:
    """A ledger in which each serial stands for `copies` serials that have the same history."""

    ledger: Ledger
    source: Source
    copies: Counter[str]

    def count(self, serial: str) -> int:
        return self.copies.get(serial, 1)


class Records:
    """Reads a part's records once, and gives them as they stood on any day."""

    def __init__(self, part: Part, ledger: Ledger | None = None) -> None:
        self.part, self.source, self._ledger = part, Source(), ledger
        self.removal_days = cache(_removal_days)

    @cached_property
    def whole(self) -> Known:
        if self._ledger:
            return Known(self._ledger, self.source, Counter())
        return self._derived(self.source, None)

    def on(self, day: date) -> Known:
        return self._derived(SourceUntil(day, self.source), day)

    @cached_property
    def marks(self) -> list[Mark]:
        events = Event.objects.filter(part=self.part, voided=False, undated=False).order_by()
        return [Mark(*row) for row in events.values_list("date", "kind", "upload_id").distinct()]

    def interval_on(self, day: date | None) -> float | None:
        """Return the age at which units were renewed by plan on a past day, or are now."""
        if self.part.task == Task.INSPECTION:
            return None
        if day:
            later = self.part.intervals.filter(applied=True, effective__gt=day)
            if change := later.order_by("effective", "pk").first():
                return change.previous
        return self.part.interval

    @cached_property
    def _serials(self) -> list[tuple[str, list[Entry], int, bool]]:
        """Return one serial for each history: its name, events, copies, and whether it is loose.

        A loose serial's lives depend on its own rows alone, so like ones need one walk only.
        """
        first: dict[History | str, tuple[str, list[Entry], bool]] = {}
        copies: Counter[History | str] = Counter()
        for name, entries in sorted(self.source.serials(self.part).items()):
            loose = not (is_unnamed(name) or name.upper() in self.source.modified)
            loose = loose and not any(entry.aircraft or entry.engine for entry in entries)
            key = _history(entries) if loose else name
            first.setdefault(key, (name, entries, loose))
            copies[key] += 1
        return [(name, rows, copies[key], loose) for key, (name, rows, loose) in first.items()]

    @cached_property
    def _removed_rows(self) -> set[tuple[int | None, int | None]]:
        """Return the rows that hold a removal, if the log lists no unit that is still installed.

        In such a log an install is there only because the unit came off later.
        """
        entries = [entry for _, rows, _, _ in self._serials for entry in rows]
        removed = {(e.upload, e.row) for e in entries if e.kind == EventKind.REMOVE and e.row}
        for entry in entries:
            still_on = entry.kind == EventKind.INSTALL and (entry.upload, entry.row) not in removed
            if still_on or entry.reason == Place.INSTALLED:
                return set()
        return removed

    def _up_to(self, entries: list[Entry], day: date) -> list[Entry]:
        kept = [entry for entry in entries if entry.date <= day]
        if self._removed_rows:
            ended = {(e.upload, e.row) for e in kept if e.kind == EventKind.REMOVE}
            return [
                e
                for e in kept
                if (e.upload, e.row) in ended or (e.upload, e.row) not in self._removed_rows
            ]
        return kept

    def _derived(self, source: Source, day: date | None) -> Known:
        serials: dict[str, list[Entry]] = {}
        names: dict[History, str] = {}
        copies: Counter[str] = Counter()
        for name, entries, count, loose in self._serials:
            kept = self._up_to(entries, day) if day else entries
            if kept:
                stands_for = names.setdefault(_history(kept), name) if loose else name
                serials.setdefault(stands_for, kept)
                copies[stands_for] += count
        return Known(source.ledger(self.part, serials), source, copies)


class SourceUntil(Source):
    """The stored records up to a day, as if nothing later had been imported."""

    def __init__(self, day: date, whole: Source) -> None:
        super().__init__()
        self.day, self.whole = day, whole
        self.aircraft, self.engines = whole.aircraft, whole.engines
        self.last_date = min(day, whole.last_date)
        self.modified = {
            number: earlier
            for number, removals in whole.modified.items()
            if (earlier := [removal for removal in removals if removal[0].date <= day])
        }

    def rows(self, key: str, value: object, columns: Iterable[str]) -> Iterable[Row]:
        events = Event.objects.filter(Q((key, value)), voided=False, date__lte=self.day)
        return events.values_list(*columns).iterator(20_000)

    def meter(self, carrier: Aircraft | Engine, unit: str) -> Meter | None:
        of_kind = self.whole.engine_meter if isinstance(carrier, Engine) else None
        whole = (of_kind or self.whole.aircraft_meter)(unit, carrier.pk)
        if whole is None:
            return None
        if not whole.suspects and not whole.replacements:
            meter = whole.until(self.day)
            return meter if meter.latest else None
        # Later readings helped to decide which are in doubt, so decide again without them.
        events = carrier.history().filter(voided=False, date__lte=self.day)
        rows = list(events.values_list(*summary_columns(carrier.METER, [unit])))
        summary = summarise(rows, [unit]).get(unit, {})
        readings = [
            (row[DAY], row[FIRST_METER], row[PK])
            for row in rows
            if row[FIRST_METER] is not None and not row[UNDATED]
        ]
        return from_summary(summary, lambda: sound_points(summary, readings))


def _history(entries: list[Entry]) -> History:
    return tuple(entry[1:-2] for entry in entries)


def _removal_days(uploads: frozenset[int]) -> list[date]:
    """Return the days on which those files have a removal of any part."""
    removals = Event.objects.filter(
        upload__in=uploads, kind=EventKind.REMOVE, voided=False, undated=False
    )
    return list(removals.order_by("date").values_list("date", flat=True).distinct())
