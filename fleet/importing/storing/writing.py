"""Storing a checked file. The caller holds the transaction and the lock."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from operator import countOf, itemgetter

import numpy as np
from django.db.models import Exists, OuterRef

from relweb.core import audit, database
from relweb.core.models import User

from ... import revisions
from ...control.queue import as_reported
from ...factors import unpacked
from ...models import Correction, Event, SkippedRow, Upload
from ...terms import EventKind
from . import added_factors, log_chapters
from .checking import Check, Progress
from .event_rows import (
    AIRCRAFT,
    COLUMNS,
    ENGINE,
    HEAD,
    METERS,
    NO_METERS,
    PART,
    TAIL,
    Row,
)
from .names import PROVISIONAL

COUNTS = ("accepted", "duplicates", "rejected")
OFTEN_EMPTY = (
    "engine_id",
    "installed_on",
    "tso",
    "tsi",
    "aircraft_sorties",
    "aircraft_cycles",
    "engine_hours",
    "engine_cycles",
    "factors",
)


def store(upload: Upload, result: Check, user: User | None, progress: Progress) -> None:
    used, events = result.used, result.events
    titles = {k: v for reading in result.readings.values() for k, v in reading.part_names.items()}
    real = result.names.create(used, titles)
    parts, waiting = result.parts.store(real, user, upload.name)
    upload.report["waiting"] = [as_reported(change) for change in waiting]
    log_chapters.store(upload, {real.get(pk, pk): c for pk, c in result.chapters.items()}, user)
    added_factors.store(upload, events.factors)
    day = lru_cache(maxsize=None)(date.isoformat)

    def ready(rows: list[Row]) -> Iterator[Row]:
        for i, event in enumerate(rows):
            if i % 20_000 == 0:
                progress(i / len(rows), f"Stored {i:,} of {len(rows):,} events")
            kind, when, undated, part, serial, aircraft, engine, position, since = event[HEAD]
            # SQLite takes plain strings and integers several times faster than enums and booleans.
            yield (
                str(kind),
                day(when),
                int(undated),
                real.get(part, part),
                real.get(serial, serial),
                real.get(aircraft, aircraft),
                real.get(engine, engine),
                position,
                day(since) if since else None,
                *event[TAIL],
                upload.pk,
                0,
            )

    columns = (*COLUMNS, "upload_id", "voided")
    # Nulls are slow to hand to SQLite, so leave out the columns that the file never fills.
    empty = {name for name in OFTEN_EMPTY if _never_filled(events.new, COLUMNS.index(name))}
    filled = itemgetter(*(i for i, name in enumerate(columns) if name not in empty))
    database.insert(Event._meta.db_table, filled(columns), map(filled, ready(events.new)))
    engines = set() if "engine_id" in empty else {event[ENGINE] for event in events.new}
    aircraft = {event[AIRCRAFT] for event in events.new if event[METERS] != NO_METERS}
    parts |= {event[PART] for event in events.new}
    olds = Event.objects.in_bulk([pk for pk, _ in events.replacements])
    for pk, event in events.replacements:
        values = dict(zip(columns, next(ready([event])), strict=True))
        # A file that mends a figure may not have the columns that gave the factors.
        same_unit = values["serial_id"] == olds[pk].serial_id
        carried = olds[pk].factors if same_unit else None
        values["factors"] = (carried or {}) | unpacked(values["factors"]) or None
        new = Event.objects.create(**values)
        Event.objects.filter(pk=pk).update(voided=True)
        reason = f"Changed in {upload.name}, row {new.row}"
        Correction.objects.create(old_id=pk, new=new, upload=upload, user=user, reason=reason)
        parts.add(event[PART])
        aircraft |= {event[AIRCRAFT], olds[pk].aircraft_id}
        engines |= {event[ENGINE], olds[pk].engine_id}
    aircraft |= result.names.airframes.store(real, upload)

    progress(1, "Checking the aircraft's meters")
    parts = {real.get(pk, pk) for pk in parts if pk} | _note_skipped(upload, result, real)
    aircraft, engines = ({real.get(pk, pk) for pk in pks if pk} for pks in (aircraft, engines))
    # A list of stock figures alone brings no new date, so it does not age calendar parts.
    if parts or aircraft or engines or not result.parts.values:
        revisions.records_changed(parts, aircraft, engines)
    upload.report["parts"] = sorted(parts)[:50]
    upload.duplicate_data = zlib.compress(np.asarray(events.repeats, "<i8").tobytes(), 1)
    upload.state = Upload.State.STORED
    upload.save()
    counts = {key: upload.report[key] for key in COUNTS}
    if events.factors.gains:
        counts["stored events given factors"] = len(events.factors.gains)
    audit.record(user, "Imported a file", upload, after=counts)


def _never_filled(rows: list[Row], column: int) -> bool:
    return countOf(map(itemgetter(column), rows), None) == len(rows)


def _note_skipped(upload: Upload, result: Check, real: dict[int, int]) -> set[int]:
    """Return the parts whose rows were left out, having noted those rows.

    Rows that this file makes good are forgotten. A list of present ages makes good only the rows
    of a file like itself, since a removal that was left out would still be missing.
    """
    theirs = Event.objects.filter(
        upload=upload, part=OuterRef("part"), serial__number=OuterRef("serial")
    )
    SkippedRow.objects.filter(Exists(theirs.exclude(kind=EventKind.STATUS))).delete()
    layouts = {sheet["layout"] for sheet in upload.mapping}
    earlier = Upload.objects.filter(pk__in=SkippedRow.objects.values("upload")).only("mapping")
    alike = [one for one in earlier if {sheet["layout"] for sheet in one.mapping} <= layouts]
    SkippedRow.objects.filter(Exists(theirs), upload__in=alike).delete()
    known = set(SkippedRow.objects.values_list("part", "serial"))
    rows = []
    for number, serial in (pair for reading in result.readings.values() for pair in reading.about):
        pk = result.names.parts.get(number.upper(), PROVISIONAL)
        if (pk := real.get(pk, pk)) < PROVISIONAL and (pk, serial) not in known:
            rows.append(SkippedRow(upload=upload, part_id=pk, serial=serial))
    return {row.part_id for row in SkippedRow.objects.bulk_create(rows, batch_size=2000)}
