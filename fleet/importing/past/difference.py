"""Setting what an import stored against what its file reads as now."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ...models import Event, Upload
from ..storing.checking import Check
from ..storing.event_rows import KIND, SOURCE, Row

BATCH = 5000
# A sheet and a row of it.
Place = tuple[int, int]


class Old(NamedTuple):
    """An event that a row gave when its file was stored, which the row no longer gives."""

    pk: int
    place: Place
    kind: str
    voided: bool


@dataclass
class Difference:
    lost: list[Old]
    # Of those, the ones that have been corrected or voided since, by hand or by a later file.
    corrected: list[Old]
    # The events that are not stored, but for those that a correction stands in place of.
    gained: list[Row]


class Corrections:
    """Tells which of a new reading's events a correction already stands in place of."""

    def __init__(self, lost: list[Old], corrected: list[Old], events: list[Row]) -> None:
        self.kinds = {(old.place, old.kind) for old in corrected}
        places = {old.place for old in corrected}
        given = {(e[SOURCE], e[KIND]) for e in events if e[SOURCE] in places}
        # Where the row now gives another kind of event, that is what was corrected.
        self.rows = {place for place, _ in self.kinds - given} - {old.place for old in lost}

    def cover(self, event: Row) -> bool:
        return event[SOURCE] in self.rows or (event[SOURCE], event[KIND]) in self.kinds


def difference(upload: Upload, result: Check) -> Difference:
    """Return how a new reading differs from the stored one. It was checked with `replace`."""
    gone = list(_no_longer_read(upload, set(result.events.repeats[::3])))
    lost, corrected = [x for x in gone if not x.voided], [x for x in gone if x.voided]
    events = [*result.events.new, *(event for _, event in result.events.replacements)]
    corrections = Corrections(lost, corrected, events)
    return Difference(lost, corrected, [e for e in events if not corrections.cover(e)])


def duplicates_of(upload: Upload) -> Iterator[tuple[int, int, int]]:
    """Return the event, sheet and row of each of the file's events that was stored before it."""
    data = zlib.decompress(upload.duplicate_data) if upload.duplicate_data else b""
    return struct.iter_unpack("<3q", data)


def batches(ids: list[int]) -> Iterator[list[int]]:
    rest = iter(ids)
    while batch := list(islice(rest, BATCH)):
        yield batch


def _no_longer_read(upload: Upload, repeated: set[int]) -> Iterator[Old]:
    own = upload.events.values_list("pk", "sheet", "row", "kind", "voided")
    for pk, sheet, row, kind, voided in own.iterator(20_000):
        if pk not in repeated:
            yield Old(pk, (sheet, row or 0), kind, voided)
    places = {pk: (sheet, row) for pk, sheet, row in duplicates_of(upload) if pk not in repeated}
    for batch in batches(list(places)):
        others = Event.objects.filter(pk__in=batch).exclude(upload=upload)
        for pk, kind, voided in others.values_list("pk", "kind", "voided"):
            yield Old(pk, places[pk], kind, voided)
