"""Keeping track of changes, and of what they outdate. Callers hold the `RECORDS` lock in
their transaction.
"""

from collections.abc import Collection

from django.db.models import F, QuerySet
from django.utils import timezone

from relweb.core.models import User

from .ledger.meters import SUMMARY_COLUMNS, summarise
from .models import Aircraft, Event, Part
from .terms import Unit

RECORDS = "records"
# Where the part is, in a row of the summary's columns and then the part.
PART = len(SUMMARY_COLUMNS)


def outdate(parts: QuerySet[Part]) -> None:
    parts.update(revision=F("revision") + 1)


def note_interval(part: Part, previous: float | None, user: User | None, reason: str) -> None:
    """Add an interval that was set without a proposal to the part's history."""
    if part.interval:
        part.intervals.create(
            previous=previous,
            interval=part.interval,
            first_interval=part.first_interval,
            effective=timezone.localdate(),
            applied=True,
            user=user,
            reason=reason,
        )


def records_changed(parts: Collection[int], aircraft: Collection[int]) -> None:
    """Outdate the parts that new or voided events affect, and refresh the aircraft's meters.

    A new meter reading ages every part on that aircraft, and any new date ages calendar parts.
    """
    affected = set(parts) | set(Part.objects.filter(unit=Unit.DAYS).values_list("pk", flat=True))
    for pk in aircraft:
        standing = Event.objects.filter(aircraft=pk, voided=False)
        rows = list(standing.values_list(*SUMMARY_COLUMNS, "part"))
        affected |= {row[PART] for row in rows if row[PART]}
        Aircraft.objects.filter(pk=pk).update(meters=summarise(rows), revision=F("revision") + 1)
    ordered = sorted(affected)
    for start in range(0, len(ordered), 5000):
        outdate(Part.objects.filter(pk__in=ordered[start : start + 5000]))
