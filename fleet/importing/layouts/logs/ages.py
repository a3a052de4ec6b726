"""Lists with one unit a row: removals, installs, or the present ages of the survivors."""

from typing import Any

from ....terms import FAILURES, EventKind, Place
from ...mapping.codes import Word
from ...mapping.layout import Context, Layout, LayoutName, Target
from ..base import Record, checked, dated, need_age
from . import log_fields as f
from .units import (
    as_fitted,
    as_removed,
    meters,
    placed,
    says_still_fitted,
    serial_of,
    without_false_zero,
)


def _record(kind: str, row: Any, context: Context) -> Record:
    ages = {"tsn": row.tsn, "tso": row.tso, "tsi": row.tsi}
    serial = serial_of(row.serial, context)
    return placed(kind, row, row.part, serial, date=row.date, **ages, **meters(row))


def _checked(records: list[Record], context: Context) -> list[Record]:
    for record in records:
        checked(record, context)
    need_age(records[0])
    return records


def removal(row: Any, context: Context) -> list[Record]:
    # Lists of removals often end with the units still flying.
    fitted = row.place.meaning == Place.INSTALLED or says_still_fitted(
        row, row.tsn, row.tso, row.tsi
    )
    if fitted and row.reason.meaning not in FAILURES:
        status = without_false_zero(_record(EventKind.STATUS, row, context), context)
        return _checked([status._replace(reason=Place.INSTALLED)], context)
    if "date" in context.mapped:
        dated(row.date)
    return _checked(as_removed(_record(EventKind.REMOVE, row, context), row, context), context)


def install(row: Any, context: Context) -> list[Record]:
    dated(row.date)
    return [checked(as_fitted(_record(EventKind.INSTALL, row, context), row, context), context)]


def present_age(row: Any, context: Context) -> list[Record]:
    place = row.place.need("Unknown status") if "place" in context.mapped else Place.INSTALLED
    place = Place.STORED if place == Word.REMOVED else place
    status = without_false_zero(_record(EventKind.STATUS, row, context), context)
    status = status._replace(reason=place, code=row.place.text, installed_on=row.installed_on)
    return _checked([status], context)


AGES = ("tsi", "tsn", "tso")
SHARED = (f.DATE, *f.UNIT, f.TSI, f.TSN, f.TSO, *f.GAUGES)
REMOVALS = Layout(
    LayoutName.REMOVALS,
    "Removals with their ages",
    Target.EVENTS,
    (*SHARED, f.PLACE, *f.WHY, *f.ABOUT),
    ((*AGES, "aircraft", "msn", "engine"),),
    removal,
)
INSTALLS = Layout(
    LayoutName.INSTALLS,
    "Installs",
    Target.EVENTS,
    (*SHARED, f.CONDITION, *f.ABOUT),
    (("date",), ("serial", "aircraft", "msn", "engine")),
    install,
)
PRESENT_AGES = Layout(
    LayoutName.PRESENT_AGES,
    "Present ages of the units in service",
    Target.EVENTS,
    (*SHARED, f.PLACE, f.INSTALLED_ON, *f.ABOUT),
    ((*AGES, "installed_on", "aircraft_hours", "aircraft_cycles", "engine_hours"),),
    present_age,
)
