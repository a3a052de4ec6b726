"""Undoing a stored file. The caller holds the transaction and the lock."""

from __future__ import annotations

import struct
import zlib

from django.db import connection
from django.db.models import Exists, Max, OuterRef

from relweb.core import audit
from relweb.core.models import User

from ... import revisions
from ...models import Correction, Event, Finding, Installation, Part, Serial, Undoing, Upload
from .airframes import settle
from .event_rows import COLUMNS

# A row that has since been corrected stays, voided, as the record of that correction.
GOING = "upload_id = %s AND fleet_event.id NOT IN (SELECT old_id FROM fleet_correction)"


def undo(upload: Upload, user: User | None, reason: str) -> None:
    """Remove the upload's events, but for those that something else stands on."""
    events = Event.objects.filter(upload=upload)
    touched: list[tuple[int | None, int | None]] = list(
        events.values_list("part", "aircraft").distinct()
    )
    touched += [(part, None) for part in upload.skipped.values_list("part", flat=True)]
    engines = set(events.exclude(engine=None).values_list("engine", flat=True).distinct())
    # What ties these to the upload's parts is about to be deleted.
    named = {part for part, _ in touched if part}
    dependent = revisions.successors(named)
    engines |= revisions.engines_moved_by(named)
    upload.skipped.all().delete()
    upload.registrations.all().delete()
    handed_on = _hand_on(upload)

    # What this file replaced stands again, unless its replacement lives on or was itself replaced.
    for correction in Correction.objects.filter(new__upload=upload).select_related("old"):
        touched.append((correction.old.part_id, correction.old.aircraft_id))
        if correction.old.engine_id:
            engines.add(correction.old.engine_id)
        later = Correction.objects.filter(old=correction.new).first()
        correction.delete()
        if later:
            later.old = correction.old
            later.save()
        else:
            Event.objects.filter(pk=correction.old_id).update(voided=False)

    _keep_copies(upload, user, reason)
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM fleet_event WHERE {GOING}", [upload.pk])
        removed = cursor.rowcount
    parts = {part for part, _ in touched if part}
    aircraft = {tail for _, tail in touched if tail}
    for part in sorted(parts):
        # This also holds the part's row, so that no review stores findings about what is going.
        revisions.outdate(Part.objects.filter(pk=part))
        for model in (Finding, Installation):
            model.objects.filter(part=part).delete()
        unused = ~Exists(Event.objects.filter(serial=OuterRef("pk")))
        Serial.objects.filter(unused, part=part).delete()
    revisions.records_changed(parts | dependent, aircraft | settle(), engines)

    upload.state = Upload.State.UNDONE
    upload.report["undone"] = {"removed": removed, "kept": handed_on + events.count()}
    upload.save()
    audit.record(user, "Undid an import", upload, after=upload.report["undone"], reason=reason)


def _keep_copies(upload: Upload, user: User | None, reason: str) -> None:
    """Copy the events that are about to go, so that evidence can count them again."""
    last = Event.objects.aggregate(last=Max("pk"))["last"] or 0
    Undoing.objects.create(upload=upload, user=user, reason=reason, last_event=last)
    columns = [f'"{name}"' for name in (*COLUMNS, "upload_id") if name != "serial_id"]
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO fleet_undoneevent (serial, {', '.join(columns)})"
            f" SELECT COALESCE(number, ''), fleet_event.{', fleet_event.'.join(columns)}"
            " FROM fleet_event LEFT JOIN fleet_serial ON fleet_serial.id = serial_id"
            f" WHERE {GOING}",
            [upload.pk],
        )


def _hand_on(upload: Upload) -> int:
    """Return how many events a later, overlapping file also holds, having given them to it."""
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
