"""The event record that the log layouts produce, and the checks that they share."""

from __future__ import annotations

import datetime
from datetime import date
from typing import Any, NamedTuple

from ...terms import FAILURES, EventKind, Reason
from ..mapping.layout import Context
from ..problems import Fault, Question, quoted


class Code(NamedTuple):
    """A coded cell. `question` is set if its meaning is not known."""

    text: str
    meaning: str
    question: Question | None = None
    # Whether the meaning came from the planner, and not from the vocabulary.
    answered: bool = False

    def need(self, cause: str) -> str:
        """Return the meaning, for a row that cannot do without it."""
        if self.question:
            raise Fault(cause, quoted(self.text) if self.text else "", self.question)
        return self.meaning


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
}
NO_FIGURES = (None, None, None)


def checked(record: Record, context: Context) -> Record:
    """Return the record if it passes the checks for every event, or else raise Fault."""
    kind, day, installed_on = record.kind, record.date, record.installed_on
    part, serial, aircraft = record.part, record.serial, record.aircraft
    tsn, tso, tsi = record.tsn, record.tso, record.tsi
    meters = record[METERS] != NO_FIGURES
    if kind == EventKind.READING:
        if not aircraft:
            raise Fault("No aircraft")
        if not meters:
            raise Fault("A reading has no hours, sorties or cycles")
    elif not part:
        raise Fault("No part number")
    elif not serial:
        raise Fault("No serial")
    elif meters and not aircraft:
        raise Fault("An aircraft meter is given with no aircraft")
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


def removal_reason(code: Code) -> str:
    meaning = code.need("Unknown removal reason" if code.text else "No removal reason")
    return Reason.NO_FAULT_FOUND if meaning == Reason.CLEAR else meaning


def failure_mode(row: Any, reason: str, context: Context) -> str:
    """Return the row's mode. With no column of modes, that is the planner's own failure code."""
    own = "mode" not in context.mapped and row.reason.answered and reason in FAILURES
    return row.reason.text if own else row.mode


def dated(day: date | None) -> date:
    if day is None:
        raise Fault("No date")
    return day


def need_age(record: Record) -> None:
    if not (record.aircraft or record.installed_on) and record.ages == NO_FIGURES:
        raise Fault("No age", "the row names no aircraft whose readings could give one")
