"""Keeping note of the rows that an import did not store as failures, until they are made good."""

from __future__ import annotations

from collections.abc import Iterator

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from relweb.core import database

from ...models import Event, OverruledRow, SkippedRow, Upload
from ...terms import FAILURES, EventKind
from ..layouts.lost_rows import LostRow
from .checking import Check
from .names import PROVISIONAL

# The events that a row with a reason for removal, or with a finding, can become.
WITH_OUTCOME = (EventKind.REMOVE, EventKind.INSPECT, EventKind.SCRAP)


def store(upload: Upload, result: Check, real: dict[int, int]) -> set[int]:
    """Return the parts that the file lost rows of, having noted those rows."""
    # Adding 0 keeps SQLite from reading the whole upload, by its index, for each skipped row.
    theirs = Event.objects.alias(file=F("upload_id") + 0).filter(file=upload.pk)
    forget_made_good(theirs)
    # Present ages make good only a file like theirs, since a removal would still be missing.
    layouts = {sheet["layout"] for sheet in upload.mapping}
    earlier = Upload.objects.filter(pk__in=SkippedRow.objects.values("upload")).only("mapping")
    alike = [one for one in earlier if {sheet["layout"] for sheet in one.mapping} <= layouts]
    SkippedRow.objects.filter(
        Exists(_of_its_serial(theirs)), upload__in=alike, may_be_failure=False
    ).delete()

    known = set(SkippedRow.objects.values_list("part", "serial", "date", "may_be_failure"))
    skipped, overruled = [], []
    for part, row in _with_parts(result, real):
        whose = {"upload": upload, "part_id": part, "serial": row.serial}
        day = row.date if row.may_be_failure else None
        if row.why:
            overruled.append(OverruledRow(**whose, date=day, why=row.why))
        elif (part, row.serial, day, row.may_be_failure) not in known:
            skipped.append(SkippedRow(**whose, date=day, may_be_failure=row.may_be_failure))
    database.insert_models(skipped)
    database.insert_models(overruled)
    return {row.part_id for row in skipped} | {row.part_id for row in overruled}


def forget_made_good(events: QuerySet[Event]) -> None:
    """Forget the bad rows that these new events can be the mended form of.

    A row that may be a failure needs a failure, or another outcome on its own date.
    """
    theirs = _of_its_serial(events)
    SkippedRow.objects.filter(
        Exists(theirs.exclude(kind=EventKind.STATUS)), may_be_failure=False
    ).delete()
    outcomes = theirs.filter(kind__in=WITH_OUTCOME)
    mended = outcomes.filter(Q(reason__in=FAILURES) | Q(date=OuterRef("date")))
    SkippedRow.objects.filter(Exists(mended) | Q(Exists(outcomes), date=None)).delete()


def _of_its_serial(events: QuerySet[Event]) -> QuerySet[Event]:
    return events.filter(serial__part=OuterRef("part"), serial__number=OuterRef("serial"))


def _with_parts(result: Check, real: dict[int, int]) -> Iterator[tuple[int, LostRow]]:
    for reading in result.readings.values():
        for row in reading.lost:
            pk = result.names.parts.get(row.part.upper(), PROVISIONAL)
            if (pk := real.get(pk, pk)) < PROVISIONAL:
                yield pk, row
