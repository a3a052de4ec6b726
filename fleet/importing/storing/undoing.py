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
from . import added_factors, log_chapters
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
    for lost in (upload.skipped, upload.overruled):
        touched += [(part, None) for part in lost.values_list("part", flat=True)]
        lost.all().delete()
    engines = set(events.exclude(engine=None).values_list("engine", flat=True).distinct())
    # What ties these to the upload's parts is about to be deleted.
    named = {part for part, _ in touched if part}
    dependent = revisions.successors(named)
    engines |= revisions.engines_moved_by(named)
    upload.registrations.all().delete()
    log_chapters.take_off(upload, user)
    handed_on, lost_factors = _hand_on(upload)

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
        going = f"SELECT id FROM fleet_event WHERE {GOING}"
        cursor.execute(f"DELETE FROM fleet_addedfactors WHERE event_id IN ({going})", [upload.pk])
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
    if lost_factors:
        upload.report["undone"]["lost_factors"] = lost_factors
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


def _hand_on(upload: Upload) -> tuple[int, int]:
    """Give to a later, overlapping file the events and factors that it also holds.

    Returns how many events it was given, and how many lost factors that this file had added.
    """
    mine = set(Event.objects.filter(upload=upload).values_list("pk", flat=True))
    described = set(upload.added_factors.values_list("event", flat=True))
    moves, heirs = [], {}
    others = Upload.objects.filter(state=Upload.State.STORED).exclude(pk=upload.pk)
    for other in others.order_by("pk").iterator(1):
        for event, sheet, row in struct.iter_unpack("<3q", zlib.decompress(other.duplicate_data)):
            if event in mine:
                mine.remove(event)
                moves.append((other.pk, sheet, row, event))
                heirs[event] = other
            elif event in described and other.pk > upload.pk:
                heirs.setdefault(event, other)
        # Many files' worth of these must not stay in memory.
        other.duplicate_data = other.problem_data = b""
    lost_factors = added_factors.take_off_added(upload, heirs)
    added_factors.take_off_own(upload, heirs, [event for *_, event in moves])
    with connection.cursor() as cursor:
        statement = 'UPDATE fleet_event SET upload_id = %s, sheet = %s, "row" = %s WHERE id = %s'
        cursor.executemany(statement, moves)
    return len(moves), lost_factors
