"""A checked file's events and corrections, as rows for the database."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from operator import countOf, itemgetter

from django.db import connection
from django.utils import timezone

from relweb.core import database
from relweb.core.models import User
from relweb.core.staging.writes import Writes

from ...factors import packed, unpacked
from ...models import Correction, Event, Upload
from .event_rows import COLUMNS, FACTORS, HEAD, SERIAL, TAIL, Row
from .reconcile import Outcome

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


def replacing(outcome: Outcome, olds: dict[int, Event]) -> list[Row]:
    """Return the events that take the place of stored ones."""
    rows = []
    for pk, event in outcome.replacements:
        # A file that mends a figure may not have the columns that gave the factors.
        carried = olds[pk].factors if event[SERIAL] == olds[pk].serial_id else None
        factors = packed((carried or {}) | unpacked(event[FACTORS]))
        rows.append((*event[:FACTORS], factors, *event[FACTORS + 1 :]))
    return rows


def events(
    upload: Upload, outcome: Outcome, rows: list[Row], ids: Sequence[int], real: dict[int, int]
) -> Writes:
    day = lru_cache(maxsize=None)(date.isoformat)

    def ready() -> Iterator[Row]:
        for pk, event in zip(ids, rows, strict=True):
            kind, when, undated, part, serial, aircraft, engine, position, since = event[HEAD]
            # SQLite takes plain strings and integers several times faster than enums and booleans.
            yield (
                pk,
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

    columns = ("id", *COLUMNS, "upload_id", "voided")
    # Nulls are slow to hand to SQLite, so leave out the columns that the file never fills.
    empty = {name for name in OFTEN_EMPTY if _never_filled(rows, COLUMNS.index(name))}
    filled = itemgetter(*(i for i, name in enumerate(columns) if name not in empty))
    return Writes(
        Event._meta.db_table,
        filled(columns),
        len(rows),
        map(filled, ready()),
        {
            ("factors",): [(whole, pk) for pk, _, whole in outcome.factors.gains],
            ("voided",): [(True, pk) for pk, _ in outcome.replacements],
        },
    )


def corrections(
    upload: Upload, outcome: Outcome, new_ids: Sequence[int], user: User | None
) -> Writes:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    ids, author = database.reserve_ids(Correction, len(new_ids)), user.pk if user else None
    rows = (
        (pk, old, new, upload.pk, author, now, f"Changed in {upload.name}, row {event[-1]}")
        for pk, new, (old, event) in zip(ids, new_ids, outcome.replacements, strict=True)
    )
    columns = ("id", "old_id", "new_id", "upload_id", "user_id", "time", "reason")
    return Writes(Correction._meta.db_table, columns, len(ids), rows)


def _never_filled(rows: list[Row], column: int) -> bool:
    return countOf(map(itemgetter(column), rows), None) == len(rows)
