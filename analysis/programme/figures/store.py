"""Keeping the stored figures up with the records."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from hashlib import sha256
from typing import Any

from django.db import transaction
from django.db.models import Count, Exists, Max, OuterRef, QuerySet, Sum

from fleet.models import Aircraft, Engine, Part
from fleet.models.parts import LEDGER_RULES
from fleet.revisions import RECORDS
from relweb import __version__
from relweb.core import database

from . import of_fleet, of_part
from .carriers import Carriers
from .models import FleetFigures, PartFigures
from .of_fleet import AircraftRecord, FleetRecord
from .of_part import Counted, PartRecord
from .positions import Positions
from .series import Use

# The last number rises whenever the stored records change their form or their meaning.
EDITION = f"{__version__}/{LEDGER_RULES}/2"
AT_ONCE = 50
Progress = Callable[[float, str], object]


def records_state() -> str:
    """Return a checksum that changes whenever the records do."""
    # Revisions only rise and ids are never used again, so these three miss no change.
    revisions = [
        model.objects.aggregate(Count("pk"), Max("pk"), Sum("revision"))
        for model in (Part, Aircraft, Engine)
    ]
    return sha256(repr((EDITION, revisions)).encode()).hexdigest()


def outdated() -> QuerySet[Part]:
    """Return the parts whose stored figures are behind their records."""
    stored = PartFigures.objects.filter(
        part=OuterRef("pk"), revision=OuterRef("revision"), edition=EDITION
    )
    return Part.objects.exclude(Exists(stored))


def refresh(parts: Sequence[Part], progress: Progress | None = None) -> None:
    """Work out and store these parts' figures. The parts must have been read before this call."""
    carriers = Carriers()
    for start in range(0, len(parts), AT_ONCE):
        if progress:
            progress(start / len(parts), f"Counting part {start + 1:,} of {len(parts):,}")
        rows = []
        for part in parts[start : start + AT_ONCE]:
            record, removals = of_part.work_out(part, carriers)
            plain = {**vars(record), "use": vars(record.use), "positions": vars(record.positions)}
            key = {"part_id": part.pk, "revision": part.revision, "edition": EDITION}
            rows.append(PartFigures(**key, record=plain, removals=removals))
        with transaction.atomic():
            # An import that is undone takes its new parts with it.
            database.lock(RECORDS)
            left = Part.objects.only("pk").in_bulk([row.pk for row in rows])
            PartFigures.objects.filter(pk__in=left).delete()
            PartFigures.objects.bulk_create([row for row in rows if row.pk in left])


def part_records(parts: Sequence[int]) -> Iterator[tuple[int, PartRecord]]:
    for pk, record in _stored(parts, "record"):
        nested = {"use": Use(**record["use"]), "positions": Positions(**record["positions"])}
        yield pk, PartRecord(**{**record, **nested})


def removals(parts: Sequence[int], first: int, last: int) -> Iterator[tuple[int, list[Counted]]]:
    """Yield each part's unscheduled removals from one day number to another."""
    for pk, rows in _stored(parts, "removals"):
        yield pk, [Counted(*row) for row in rows if first <= row[0] <= last]


def fleet_record() -> FleetRecord:
    """Return the fleet's record, having worked it out again if the records have changed."""
    state = records_state()
    if stored := FleetFigures.objects.filter(state=state).first():
        plain = stored.record
        aircraft = [
            AircraftRecord(**{**one, "use": {unit: Use(**use) for unit, use in one["use"].items()}})
            for one in plain["aircraft"]
        ]
        return FleetRecord(**{**plain, "hours": Use(**plain["hours"]), "aircraft": aircraft})
    record = of_fleet.work_out(Carriers())
    FleetFigures.objects.update_or_create(pk=1, defaults={"state": state, "record": asdict(record)})
    return record


def _stored(parts: Sequence[int], column: str) -> Iterator[tuple[int, Any]]:
    for start in range(0, len(parts), 500):
        some = PartFigures.objects.filter(pk__in=parts[start : start + 500])
        yield from some.order_by("pk").values_list("pk", column)
