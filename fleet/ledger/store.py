"""The ledger of a stored part, and the fleet-wide tables that are kept from it."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from functools import cache, partial

from django.db.models import Max

from relweb.core import database

from ..models import Aircraft, Event, Finding, Installation, Part
from ..terms import Task, Unit
from .dating import typical_daily_use
from .derive import MeterOf, derive
from .meters import Calendar, Meter, Point
from .types import Entry, Ledger, Note, Rules

DAYS_A_MONTH = 365.25 / 12
MOST_CACHED_READINGS = 1_500_000
# Readings by (aircraft, its revision, unit). A worker reviewing the fleet asks for the same ones
# again and again.
_readings: dict[tuple[object, ...], list[Point]] = {}


def ledger_of(
    part: Part, until: date | None = None, serial: int | None = None, hindsight: bool = False
) -> Ledger:
    events = Event.objects.filter(part=part, voided=False)
    if serial:
        events = Event.objects.filter(serial=serial, voided=False)
    names = [*Entry._fields]
    in_days = part.unit == Unit.DAYS
    meter_unit = Unit.HOURS if in_days else part.unit
    names[names.index("meter")] = f"aircraft_{meter_unit}"
    serials: dict[str, list[Entry]] = {}
    for number, *values in events.values_list("serial__number", *names).iterator(20_000):
        entry = Entry._make(values)
        if in_days:
            entry = entry._replace(meter=None if entry.undated else entry.date.toordinal())
        serials.setdefault(number, []).append(entry)
    rules = Rules(
        part.unscheduled_is_failure, part.repair_keeps_age, part.task == Task.RESTORING_INSPECTION
    )
    meter_of = meters(part.unit, {e.aircraft for entries in serials.values() for e in entries})
    ledger = derive(serials, rules, meter_of)
    if until:
        return derive(serials, rules, meter_of, until, daily_use(part, ledger), hindsight)
    return ledger


def meters(unit: str, aircraft: Iterable[int | None]) -> MeterOf:
    if unit == Unit.DAYS:
        calendar = Calendar(Event.objects.aggregate(last=Max("date"))["last"] or date.min)
        return lambda pk: calendar
    rows = Aircraft.objects.in_bulk([pk for pk in set(aircraft) if pk])

    @cache
    def meter_of(pk: int | None) -> Meter | None:
        summary = rows[pk].meter(unit) if pk else None
        if not (pk and summary):
            return None
        latest = (
            (date.fromisoformat(summary["date"]), summary["value"]) if summary["date"] else None
        )
        load = partial(_sound_readings, rows[pk], unit)
        return Meter(latest, summary["daily_use"], frozenset(summary["suspects"]), load)

    return meter_of


def daily_use(part: Part, ledger: Ledger) -> float | None:
    """Return a unit's usual use a day: as set on the part, or else as its records show."""
    if part.unit == Unit.DAYS:
        return 1.0
    return part.monthly_use / DAYS_A_MONTH if part.monthly_use else typical_daily_use(ledger)


def fitted_use(part: Part, ledger: Ledger, until: date | None = None) -> list[float | None]:
    """Return each fitted unit's daily use: its aircraft's of late, or else the usual one."""
    meter_of = meters(part.unit, (fitted.stint.aircraft for fitted in ledger.fitted))
    usual, rates = daily_use(part, ledger), []
    for fitted in ledger.fitted:
        meter = meter_of(fitted.stint.aircraft)
        if meter and until:
            meter = meter.until(until)
        rate = meter.daily_use if meter else None
        rates.append(usual if rate is None else rate)
    return rates


def keep(part: Part, ledger: Ledger, rates: list[float | None]) -> None:
    """Replace the part's stored findings and installations. The caller holds the transaction."""
    serials = dict(part.serials.values_list("number", "pk"))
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
                position=stint.position,
                since=stint.start,
                age=life.lower if life and not life.set_aside else None,
                as_of=as_of,
                inspected_at=inspected_at,
                daily_use=rate,
            )
            for (stint, life, as_of, inspected_at), rate in zip(ledger.fitted, rates, strict=True)
        ]
    )
    Part.objects.filter(pk=part.pk).update(derived=part.revision)


def severity(note: Note) -> int:
    if any(life.upper is not None for life in note.lives):
        return Finding.Severity.FAILURE_SET_ASIDE.value
    if note.lives:
        return Finding.Severity.SET_ASIDE.value
    return Finding.Severity.DOUBT.value


def _sound_readings(aircraft: Aircraft, unit: str) -> list[Point]:
    summary = aircraft.meter(unit)
    key = aircraft.pk, aircraft.tail, aircraft.revision, unit, summary["date"], summary["value"]
    if key not in _readings:
        if sum(map(len, _readings.values())) > MOST_CACHED_READINGS:
            _readings.clear()
        column, suspects = f"aircraft_{unit}", set(summary["suspects"])
        events = aircraft.events.filter(voided=False, undated=False).exclude(**{column: None})
        rows = events.values_list("date", column, "pk")
        _readings[key] = sorted({(day, value) for day, value, pk in rows if pk not in suspects})
    return _readings[key]
