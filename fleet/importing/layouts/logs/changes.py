"""One change a row: the serial that came off, and the serial that went on."""

from typing import Any

from ....terms import FAILURES, EventKind
from ...mapping.codes import Word
from ...mapping.fields import PART
from ...mapping.layout import Context, Layout, LayoutName, Target
from ...problems import Fault
from ..base import Record, checked, dated
from ..values import Unnamed
from . import log_fields as f
from .units import as_fitted, as_removed, meters, placed

# Under "Serial off" or "Serial on", these say that there was no unit at all.
NO_UNIT = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "nil", "null", "없음"}


def convert(row: Any, context: Context) -> list[Record]:
    shared = {"date": dated(row.date), **meters(row)}
    came_off = _is_a_unit(row.serial_off, row.tsn_off, row.tso_off, row.tsi)
    went_on = _is_a_unit(row.serial_on, row.tsn_on, row.tso_on)
    if not {"serial_off", "serial_on"} & context.mapped:
        # With no serials, the first row of a position has no reason, and only fits a unit.
        came_off, went_on = bool(row.reason.text), True
    elif row.reason.text and not came_off and _follows_no_serial(row, context):
        no_serials = not (row.serial_on or row.serial_off)
        came_off, went_on = True, went_on or no_serials
    if not (came_off or went_on):
        raise Fault("No serial")
    records = []
    if came_off:
        part = row.part_off or row.part or row.part_on
        ages = {"tsn": row.tsn_off, "tso": row.tso_off, "tsi": row.tsi}
        removal = placed(EventKind.REMOVE, row, part, _serial(row.serial_off), **ages, **shared)
        records += as_removed(removal, row, context)
    elif row.reason.text and row.reason.meaning in FAILURES:
        raise Fault("No serial", "a failure is recorded, but not which serial came off")
    if went_on:
        part = row.part_on or row.part or row.part_off
        ages = {"tsn": row.tsn_on, "tso": row.tso_on}
        install = placed(EventKind.INSTALL, row, part, _serial(row.serial_on), **ages, **shared)
        records.append(as_fitted(install, row, context))
    return [checked(record, context) for record in records]


def _is_a_unit(serial: str, *ages: float | None) -> bool:
    if type(serial) is Unnamed and serial.casefold() in NO_UNIT:
        return any(age is not None for age in ages)
    return bool(serial)


def _follows_no_serial(row: Any, context: Context) -> bool:
    """Return whether a row with a reason is about a part that has no serials on record."""
    if type(row.serial_off) is Unnamed:
        return row.reason.meaning not in ("", Word.INSTALLED)
    return context.settled.get("blank:serial") == "none"


def _serial(cell: str) -> str:
    return "" if type(cell) is Unnamed else cell


LAYOUT = Layout(
    LayoutName.CHANGES,
    "One change a row: serial off and serial on",
    Target.EVENTS,
    (
        f.DATE,
        PART,
        *(f.at(field, side) for field in (f.SERIAL, PART) for side in ("off", "on")),
        *f.WHERE,
        *(f.at(field, side) for field in (f.TSN, f.TSO) for side in ("off", "on")),
        f.TSI,
        *f.GAUGES,
        *f.WHY,
        f.CONDITION,
        *f.ABOUT,
    ),
    (("date",), ("serial_off", "position", "aircraft"), ("serial_on", "position", "aircraft")),
    convert,
)
