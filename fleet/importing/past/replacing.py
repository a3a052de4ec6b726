"""Importing a stored file again: its old reading goes, and the new one takes its place."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from relweb.core import database
from relweb.core.errors import Refused
from relweb.core.models import User

from ...models import Correction, Event, Upload
from ...revisions import RECORDS
from ..files.sheets import Sheet
from ..mapping.sheet_map import SheetMap
from ..storing import added_factors, undoing
from ..storing.checking import Check, Progress, check
from ..storing.event_rows import SOURCE
from .difference import Corrections, Difference, Old, batches, difference, duplicates_of

# The option of a new upload that holds the id of the import that it is to replace.
REPLACES = "replaces"


def replaced_by(upload: Upload) -> Upload:
    """Return the import that an upload is to replace. Raises Refused if it no longer stands."""
    old = Upload.objects.get(pk=upload.options[REPLACES])
    if old.state != Upload.State.STORED:
        raise Refused("The earlier import has since been undone or imported again.")
    return old


@contextmanager
def rehearsal() -> Iterator[None]:
    """Hold the records' lock, and take back whatever is changed meanwhile."""
    with transaction.atomic():
        database.lock(RECORDS)
        yield
        transaction.set_rollback(True)


def withdraw_and_check(
    upload: Upload,
    sheets: list[Sheet],
    mappings: list[SheetMap],
    user: User | None,
    progress: Progress,
    replace: bool,
) -> Check:
    """Return the check of the new reading, having withdrawn the old one.

    The caller holds the lock and the transaction, and either stores the result or rolls back.
    Events that read as before stay, and pass to the new upload. So do corrected ones.
    """
    old = replaced_by(upload)
    found = difference(old, check(sheets, mappings, lambda s, m: progress(s / 2, m), replace=True))
    _withdraw(old, upload, found, user)
    lost, corrected = found.lost, found.corrected
    del found
    with rehearsal():
        # Out of sight, a correction can neither be replaced nor get its row's other event refused.
        for batch in batches(_successors(corrected)):
            Event.objects.filter(pk__in=batch).update(voided=True)
        result = check(sheets, mappings, lambda s, m: progress(0.5 + s / 2, m), replace)
    events = result.events
    corrections = Corrections(lost, corrected, [*events.new, *(e for _, e in events.replacements)])
    before = _places(result)
    events.new = [event for event in events.new if not corrections.cover(event)]
    events.replacements = [pair for pair in events.replacements if not corrections.cover(pair[1])]
    for sheet, _ in before - _places(result):
        events.duplicates[sheet] = events.duplicates.get(sheet, 0) + 1
    return result


def _withdraw(old: Upload, new: Upload, found: Difference, user: User | None) -> None:
    changed = {event[SOURCE] for event in found.gained}
    # An overlapping file that gave the same event misread it too, and must not keep it standing.
    misread = {event.pk for event in found.lost if event.place in changed}
    # The new reading gives them their factors afresh.
    standing = old.events.filter(voided=False).values_list("pk", flat=True)
    added_factors.take_off_own(old, {}, standing)
    old.events.update(upload=new)
    for batch in batches([event.pk for event in found.lost]):
        Event.objects.filter(pk__in=batch, upload=new).update(upload=old)
    losers = set()
    for batch in batches(list(misread)):
        events = Event.objects.filter(pk__in=batch).exclude(upload=None)
        losers |= set(events.values_list("upload", flat=True))
        events.update(upload=old)
    for other in Upload.objects.filter(state=Upload.State.STORED).exclude(pk=old.pk).iterator(1):
        if other.pk in losers or any(pk in misread for pk, _, _ in duplicates_of(other)):
            kept = (
                struct.pack("<3q", *row) for row in duplicates_of(other) if row[0] not in misread
            )
            other.duplicate_data, other.rereading = zlib.compress(b"".join(kept), 1), None
            other.save(update_fields=["duplicate_data", "rereading"])
    old.report["imported_again"] = new.pk
    undoing.undo(old, user, "Imported again, as it is read now")


def _successors(corrected: list[Old]) -> list[int]:
    """Return the events that took these events' place, and those that took theirs."""
    found: list[int] = []
    latest = [event.pk for event in corrected]
    while latest:
        latest = [
            pk
            for batch in batches(latest)
            for pk in Correction.objects.filter(old__in=batch).values_list("new", flat=True)
            if pk
        ]
        found += latest
    return found


def _places(result: Check) -> set[tuple[int, ...]]:
    events = result.events
    return {e[SOURCE] for e in events.new} | {e[SOURCE] for _, e in events.replacements}
