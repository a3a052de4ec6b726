"""The event record that the log layouts produce, and the checks that they share."""

from __future__ import annotations

import datetime
from datetime import date
from typing import Any, NamedTuple

from ...terms import EventKind
from ..mapping.layout import Context
from ..problems import Fault


class Record(NamedTuple):
    """An event before its names are looked up. No `date` means the file's as-of date."""

    kind: str
    date: date | None
    part: str
    serial: str
    aircraft: str
    position: str = ""
    installed_on: datetime.date | None = None
    tsn: float | None = None
    tso: float | None = None
    tsi: float | None = None
    aircraft_hours: float | None = None
    aircraft_sorties: float | None = None
    aircraft_cycles: float | None = None
    reason: str = ""
    mode: str = ""
    group: str = ""
    code: str = ""
    # The aircraft's manufacturer's serial number.
    msn: str = ""
    # The engine or other assembly that the part is on, and that assembly's meters.
    engine: str = ""
    engine_hours: float | None = None
    engine_cycles: float | None = None
    # As `fleet.factors.packed` writes them, so that rows which agree share one text. Keep it last.
    factors: str | None = None

    @property
    def ages(self) -> tuple[float | None, float | None, float | None]:
        return self.tsn, self.tso, self.tsi


# Positions in a record, for the checks that run on every row of a file.
_at = Record._fields.index
METERS = slice(_at("aircraft_hours"), _at("aircraft_cycles") + 1)
FIGURE_LABELS = {
    _at("tsn"): "time since new",
    _at("tso"): "time since overhaul",
    _at("tsi"): "time since install",
    _at("aircraft_hours"): "aircraft meter",
    _at("aircraft_sorties"): "aircraft meter",
    _at("aircraft_cycles"): "aircraft meter",
    _at("engine_hours"): "engine meter",
    _at("engine_cycles"): "engine meter",
}
NO_FIGURES = (None, None, None)


def checked(record: Record, context: Context) -> Record:
    """Return the record if it passes the checks for every event, or else raise Fault."""
    kind, day, installed_on = record.kind, record.date, record.installed_on
    part, serial, aircraft = record.part, record.serial, record.aircraft
    tsn, tso, tsi = record.tsn, record.tso, record.tsi
    meters = record[METERS] != NO_FIGURES
    engine_meters = record.engine_hours is not None or record.engine_cycles is not None
    if kind == EventKind.READING:
        if not (aircraft or record.engine):
            raise Fault("No aircraft")
        if not (meters or engine_meters):
            raise Fault("A reading has no hours, sorties or cycles")
    elif not part:
        raise Fault("No part number")
    elif not (serial or aircraft or record.engine) and record.ages == NO_FIGURES:
        raise Fault("No serial", "nor an aircraft or an age to follow the unit by")
    if meters and not aircraft:
        raise Fault("An aircraft meter is given with no aircraft")
    if engine_meters and not record.engine:
        raise Fault("An engine meter is given with no engine")
    for when in (day, installed_on):
        if when and when > context.today:
            raise Fault("A date is in the future", when.isoformat())
    if day and installed_on and day < installed_on:
        cause = (
            "Removal before installation"
            if kind == EventKind.REMOVE
            else "Installed after its own date"
        )
        raise Fault(cause, f"installed {installed_on}, dated {day}")
    for index, label in FIGURE_LABELS.items():
        value: Any = record[index]
        if value is not None and value < 0:
            raise Fault(f"Negative {label}", f"{value:g}")
    if tsn is not None and max(tso or 0, tsi or 0) > tsn + 1:
        label = "time since overhaul" if (tso or 0) > tsn + 1 else "time since install"
        raise Fault(
            f"The {label} is above the time since new", f"{max(tso or 0, tsi or 0):g} > {tsn:g}"
        )
    if kind == EventKind.REMOVE and tsi == 0:
        context.notices.append("Zero life: removed with no use since install")
    return record


def dated(day: date | None) -> date:
    if day is None:
        raise Fault("No date")
    return day


def need_age(record: Record) -> None:
    if not (record.aircraft or record.engine or record.installed_on) and record.ages == NO_FIGURES:
        raise Fault("No age", "the row names no aircraft whose readings could give one")
