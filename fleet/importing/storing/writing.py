"""Storing a checked file, and undoing that. The caller holds the transaction and the lock."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from datetime import date
from functools import lru_cache

import numpy as np
from django.db import connection
from django.db.models import Exists, OuterRef

from relweb.core import audit, database
from relweb.core.models import User

from ... import revisions
from ...models import Correction, Event, Finding, Installation, Part, Serial, SkippedRow, Upload
from .names import PROVISIONAL
from .preview import Check, Progress
from .reconcile import COLUMNS, Row

COUNTS = ("accepted", "duplicates", "rejected")


def store(upload: Upload, result: Check, user: User | None, progress: Progress) -> None:
    used, events = result.used, result.events
    titles = {k: v for reading in result.readings.values() for k, v in reading.part_names.items()}
    real = result.names.create(used, titles)
    parts = result.parts.store(real, user, upload.name)
    day = lru_cache(maxsize=None)(date.isoformat)

    def ready(rows: list[Row]) -> Iterator[Row]:
        for i, event in enumerate(rows):
            if i % 20_000 == 0:
                progress(i / len(rows), f"Stored {i:,} of {len(rows):,} events")
            kind, when, undated, part, serial, aircraft, position, since = event[:8]
            yield (
                kind,
                day(when),
                undated,
                real.get(part, part),
                real.get(serial, serial),
                real.get(aircraft, aircraft),
                position,
                since and day(since),
                *event[8:],
                upload.pk,
                False,
            )

    columns = (*COLUMNS, "upload_id", "voided")
    database.insert(Event._meta.db_table, columns, ready(events.new))
    aircraft = {event[5] for event in events.new if event[11:14] != (None, None, None)}
    parts |= {event[3] for event in events.new}
    olds = Event.objects.in_bulk([pk for pk, _ in events.replacements])
    for pk, event in events.replacements:
        new = Event.objects.create(**dict(zip(columns, next(ready([event])), strict=True)))
        Event.objects.filter(pk=pk).update(voided=True)
        reason = f"Changed in {upload.name}, row {new.row}"
        Correction.objects.create(old_id=pk, new=new, upload=upload, user=user, reason=reason)
        parts.add(event[3])
        aircraft |= {event[5], olds[pk].aircraft_id}

    progress(1, "Checking the aircraft's meters")
    parts = {real.get(pk, pk) for pk in parts if pk} | _note_skipped(upload, result, real)
    revisions.records_changed(parts, {real.get(pk, pk) for pk in aircraft if pk})
    upload.report["parts"] = sorted(parts)[:50]
    upload.duplicate_data = zlib.compress(np.asarray(events.repeats, "<i8").tobytes(), 1)
    upload.state = Upload.State.STORED
    upload.save()
    audit.record(user, "Imported a file", upload, after={k: upload.report[k] for k in COUNTS})


def undo(upload: Upload, user: User | None, reason: str) -> None:
    """Remove the upload's events, but for those that something else stands on."""
    events = Event.objects.filter(upload=upload)
    touched: list[tuple[int | None, int | None]] = list(
        events.values_list("part", "aircraft").distinct()
    )
    touched += [(part, None) for part in upload.skipped.values_list("part", flat=True)]
    upload.skipped.all().delete()
    handed_on = _hand_on(upload)

    # What this file replaced stands again, unless its replacement lives on or was itself replaced.
    for correction in Correction.objects.filter(new__upload=upload).select_related("old"):
        touched.append((correction.old.part_id, correction.old.aircraft_id))
        later = Correction.objects.filter(old=correction.new).first()
        correction.delete()
        if later:
            later.old = correction.old
            later.save()
        else:
            Event.objects.filter(pk=correction.old_id).update(voided=False)

    # A row that has since been corrected stays, voided, as the record of that correction.
    with connection.cursor() as cursor:
        cursor.execute(
            "DELETE FROM fleet_event WHERE upload_id = %s"
            " AND id NOT IN (SELECT old_id FROM fleet_correction)",
            [upload.pk],
        )
        removed = cursor.rowcount
    parts, aircraft = ({pk for pk in column if pk} for column in zip((0, 0), *touched, strict=True))
    for part in sorted(parts):
        # This also holds the part's row, so that no review stores findings about what is going.
        revisions.outdate(Part.objects.filter(pk=part))
        for model in (Finding, Installation):
            model.objects.filter(part=part).delete()
        unused = ~Exists(Event.objects.filter(serial=OuterRef("pk")))
        Serial.objects.filter(unused, part=part).delete()
    revisions.records_changed(parts, aircraft)

    upload.state = Upload.State.UNDONE
    upload.report["undone"] = {"removed": removed, "kept": handed_on + events.count()}
    upload.save()
    audit.record(user, "Undid an import", upload, after=upload.report["undone"], reason=reason)


def _note_skipped(upload: Upload, result: Check, real: dict[int, int]) -> set[int]:
    """Remember whose rows were left out, and forget those now made good. Returns their parts."""
    theirs = Event.objects.filter(
        upload=upload, part=OuterRef("part"), serial__number=OuterRef("serial")
    )
    SkippedRow.objects.filter(Exists(theirs)).delete()
    known = set(SkippedRow.objects.values_list("part", "serial"))
    rows = []
    for number, serial in (pair for reading in result.readings.values() for pair in reading.about):
        pk = result.names.parts.get(number.upper(), PROVISIONAL)
        if (pk := real.get(pk, pk)) < PROVISIONAL and (pk, serial) not in known:
            rows.append(SkippedRow(upload=upload, part_id=pk, serial=serial))
    return {row.part_id for row in SkippedRow.objects.bulk_create(rows, batch_size=2000)}


def _hand_on(upload: Upload) -> int:
    """Give each event that a later, overlapping file also holds to that file."""
    mine = set(Event.objects.filter(upload=upload).values_list("pk", flat=True))
    moves = []
    for other in Upload.objects.filter(state=Upload.State.STORED).exclude(pk=upload.pk).iterator(1):
        for event, sheet, row in struct.iter_unpack("<3q", zlib.decompress(other.duplicate_data)):
            if event in mine:
                mine.remove(event)
                moves.append((other.pk, sheet, row, event))
    with connection.cursor() as cursor:
        statement = 'UPDATE fleet_event SET upload_id = %s, sheet = %s, "row" = %s WHERE id = %s'
        cursor.executemany(statement, moves)
    return len(moves)
