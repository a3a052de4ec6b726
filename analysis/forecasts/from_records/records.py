"""A part's records as they stood on a day, with nothing taken from any later row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from django.db.models import Min, Q

from fleet.ledger.late_logs import late_for_part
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
from fleet.ledger.types import STALE, Entry, Ledger
from fleet.models import Aircraft, Engine, Event, Part, Upload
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

    @cached_property
    def late_logs(self) -> dict[int, date]:
        return late_for_part(self.ledger, self.source)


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
        """Return the dated events, and the lists of installed units whose date was stated."""
        events = Event.objects.filter(part=self.part, voided=False).order_by()
        rows = list(events.values_list("date", "kind", "upload_id", "undated").distinct())
        uploads = Upload.objects.filter(pk__in={row[2] for row in rows if row[3]})
        stated = {
            pk
            for pk, sheets in uploads.values_list("pk", "mapping")
            if any(sheet.get("answers", {}).get("as_of") for sheet in sheets)
        }
        return [
            Mark(day, kind, upload)
            for day, kind, upload, undated in rows
            if not undated or (kind == EventKind.STATUS and upload in stated)
        ]

    @cached_property
    def first_install(self) -> date:
        """Return the earliest install date that any row for a whole period gives."""
        events = Event.objects.filter(part=self.part, voided=False)
        return events.aggregate(first=Min("installed_on"))["first"] or date.max

    def listed_near(self, day: date) -> int:
        """Return how many units were listed as installed in the months up to a day."""
        listed = Event.objects.filter(part=self.part, kind=EventKind.STATUS, voided=False)
        return listed.filter(reason=Place.INSTALLED, date__range=(day - STALE, day)).count()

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
    def _lists_survivors(self) -> bool:
        """Return whether the log has units that never came off.

        If it has none, an install is in it only because the unit was removed later.
        """
        for _, entries, _, _ in self._serials:
            removals = [entry.date for entry in entries if entry.kind == EventKind.REMOVE]
            for entry in entries:
                installed = entry.kind == EventKind.INSTALL or entry.reason == Place.INSTALLED
                if installed and entry.date >= max(removals, default=date.min):
                    return True
        return False

    def _up_to(self, entries: list[Entry], day: date) -> list[Entry]:
        """Return a serial's events up to a day. A later row gives only an earlier install."""
        kept = [entry for entry in entries if entry.date <= day]
        later = [entry for entry in entries if entry.date > day]
        if not self._lists_survivors:
            rows = {(entry.upload, entry.row) for entry in later if entry.row}
            return [entry for entry in kept if (entry.upload, entry.row) not in rows]
        for entry in sorted(later, key=lambda entry: entry.date):
            if entry.installed_on and entry.installed_on <= day:
                if not any(_shows_install(other, entry.installed_on) for other in kept):
                    kept.append(_install_of(entry, entry.installed_on))
                break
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


def _shows_install(entry: Entry, day: date) -> bool:
    if entry.kind == EventKind.INSTALL:
        return entry.date == day
    return entry.installed_on == day and entry.kind != EventKind.REMOVE


def _install_of(period_end: Entry, day: date) -> Entry:
    """Return the install that a row for a whole period records: its date, place and ages then."""
    tsn, tso = (
        None if age is None or period_end.tsi is None else round(max(age - period_end.tsi, 0), 6)
        for age in (period_end.tsn, period_end.tso)
    )
    install = period_end._replace(kind=EventKind.INSTALL, date=day, undated=False, reason="")
    return install._replace(
        tsn=tsn, tso=tso, tsi=None, meter=None, engine_meter=None, installed_on=None, mode=""
    )


def _history(entries: list[Entry]) -> History:
    return tuple(entry[1:-2] for entry in entries)


def _removal_days(uploads: frozenset[int]) -> list[date]:
    """Return the days on which those files have a removal of any part."""
    removals = Event.objects.filter(
        upload__in=uploads, kind=EventKind.REMOVE, voided=False, undated=False
    )
    return list(removals.order_by("date").values_list("date", flat=True).distinct())
