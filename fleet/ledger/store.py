"""The ledger of a stored part, and the fleet-wide tables that are kept from it."""

from __future__ import annotations

from datetime import date

from relweb.core import database

from ..models import Finding, Installation, Part
from ..terms import Unit
from .dating import typical_daily_use
from .source import Source
from .types import Ledger, Note

DAYS_A_MONTH = 365.25 / 12


def ledger_of(
    part: Part, until: date | None = None, serial: int | None = None, hindsight: bool = False
) -> Ledger:
    source = Source()
    serials = source.serials(part, serial)
    ledger = source.ledger(part, serials)
    if until:
        return source.ledger(part, serials, until, daily_use(part, ledger), hindsight)
    return ledger


def daily_use(part: Part, ledger: Ledger) -> float | None:
    """Return a unit's usual use a day: as set on the part, or else as its records show."""
    if part.unit == Unit.DAYS:
        return 1.0
    return part.monthly_use / DAYS_A_MONTH if part.monthly_use else typical_daily_use(ledger)


def fitted_use(part: Part, ledger: Ledger, until: date | None = None) -> list[float | None]:
    """Return each fitted unit's daily use: its engine's or aircraft's of late, or the usual one."""
    source, usual, rates = Source(), daily_use(part, ledger), []
    for stint, *_ in ledger.fitted:
        meter = source.stint_meter(part.unit, stint)
        if meter and until:
            meter = meter.until(until)
        rate = meter.daily_use if meter else None
        rates.append(usual if rate is None else rate)
    return rates


def serial_ids(part: Part, ledger: Ledger) -> dict[str, int]:
    """Return the id of the stored serial behind each name in a part's ledger."""
    serials = dict(part.serials.values_list("number", "pk"))
    return serials | {name: serials[stored] for name, stored in ledger.unnamed.items()}


def keep(part: Part, ledger: Ledger, rates: list[float | None]) -> None:
    """Replace the part's stored findings and installations. The caller holds the transaction."""
    serials = serial_ids(part, ledger)
    Finding.objects.filter(part=part).delete()
    Installation.objects.filter(part=part).delete()
    database.insert(
        Finding._meta.db_table,
        ("part_id", "serial_id", "event_id", "severity", "code", "message"),
        (
            (part.pk, serials[n.serial], n.event, severity(n), n.code.value, n.message)
            for n in ledger.notes
        ),
    )
    database.insert_models(
        [
            Installation(
                part=part,
                serial_id=serials[stint.serial],
                aircraft_id=stint.aircraft,
                engine_id=stint.engine,
                position=stint.position,
                since=stint.start,
                age=life.lower if life and not life.set_aside else None,
                as_of=as_of,
                inspected_at=inspected_at,
                daily_use=rate,
            )
            for (stint, life, as_of, inspected_at, _), rate in zip(
                ledger.fitted, rates, strict=True
            )
        ]
    )
    Part.objects.filter(pk=part.pk).update(derived=part.revision)


def severity(note: Note) -> int:
    if any(life.upper is not None for life in note.lives):
        return Finding.Severity.FAILURE_SET_ASIDE.value
    if note.lives:
        return Finding.Severity.SET_ASIDE.value
    return Finding.Severity.DOUBT.value
