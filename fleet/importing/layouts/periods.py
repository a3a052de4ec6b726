"""One installed period a row, ended by a removal or still running."""

from typing import Any

from ...terms import FAILURES, EventKind, Place
from ..mapping import fields as f
from ..mapping.fields import Field
from ..mapping.layout import Context, Layout
from ..problems import Fault
from .base import Record, checked, failure_mode, need_age, removal_reason


def convert(row: Any, context: Context) -> list[Record]:
    if "place" in context.mapped and (row.place.text or not row.removed_on):
        running = row.place.need("Unknown status") == Place.INSTALLED
    else:
        running = row.removed_on is None
    if running and row.reason.text and row.reason.meaning in FAILURES:
        raise Fault("A failure is recorded for a unit that is still installed")
    if not running and row.removed_on is None and "removed_on" in context.mapped:
        raise Fault("No date", "the unit is marked as removed")

    reason = Place.INSTALLED if running else removal_reason(row.reason)
    end = Record(
        EventKind.STATUS if running else EventKind.REMOVE,
        row.removed_on,
        row.part,
        row.serial,
        row.aircraft,
        row.position,
        row.installed_on,
        row.tsn,
        row.tso,
        row.tsi,
        row.hours_off,
        reason=reason,
        mode=failure_mode(row, reason, context),
        group=row.group,
        code=row.reason.text,
    )
    if running:
        end = _known_so_far(end, context)
    need_age(end)
    measured = (end.tsn, end.tso, end.tsi, end.aircraft_hours) != (None, None, None, None)
    start_measured = (row.hours_on, row.tsn_on) != (None, None)
    if row.installed_on is None or (measured and not start_measured):
        return [checked(end, context)]
    start = Record(
        EventKind.INSTALL,
        row.installed_on,
        row.part,
        row.serial,
        row.aircraft,
        row.position,
        tsn=row.tsn_on,
        aircraft_hours=row.hours_on,
        group=row.group,
    )
    records = [start, end] if measured or not running else [start]
    return [checked(record, context) for record in records]


def _known_so_far(record: Record, context: Context) -> Record:
    """Return an installed unit's record without its impossible figures, so it stays a survivor."""
    if min(record.tsn or 0, record.tso or 0, record.tsi or 0) < 0:
        context.notices.append("Negative age on an installed unit: kept, with its age unknown")
        record = record._replace(tsn=None, tso=None, tsi=None)
    if record.tsn is not None and (record.tsi or 0) > record.tsn + 1:
        context.notices.append(
            "Time since new below time since install on an installed unit: ignored"
        )
        record = record._replace(tsn=None)
    if record.date and record.installed_on and record.date < record.installed_on:
        context.notices.append("Installed after the cut-off date: kept as an install")
        record = record._replace(date=None, tsn=None, tso=None, tsi=None)
    return record


def _at(key: str, label: str, kind: str, names: str, ends: str, unit: str = "") -> Field:
    pairs = [(name, end) for name in names.split() for end in ends.split()]
    return Field(key, label, kind, " ".join(f"{a}{b} {b}{a}" for a, b in pairs), unit=unit)


ON, OFF = "install installation installed on fit 장착 장착시", "removal removed off 장탈 장탈시"
HOURS = "aircrafthours airframehours aircraftfh hours 항공기시간 기체시간 비행시간"
LAYOUT = Layout(
    "periods",
    "One installed period a row",
    "events",
    (
        f.PART,
        f.SERIAL,
        f.INSTALLED_ON,
        f.REMOVED_ON,
        f.PLACE,
        f.AIRCRAFT,
        f.POSITION,
        f.TSI.also(f.PLAIN_AGE),
        f.TSN,
        f.TSO,
        _at("tsn_on", "Time since new at install", "age", "tsn csn timesincenew", ON),
        _at("hours_on", "Aircraft hours at install", "number", HOURS, ON, "hours"),
        _at("hours_off", "Aircraft hours at removal", "number", HOURS, OFF, "hours"),
        f.REASON,
        f.MODE,
        f.GROUP,
        f.PART_NAME,
    ),
    (("serial",), ("installed_on", "tsi"), ("removed_on", "place")),
    convert,
    signs=(("installed_on",),),
)
