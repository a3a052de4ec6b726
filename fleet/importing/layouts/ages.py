"""Removals with their ages, and the list of present ages that supplies their survivors."""

from typing import Any

from ...terms import EventKind, Place
from ..mapping import fields as f
from ..mapping.layout import Context, Layout
from .base import Record, checked, dated, failure_mode, need_age, removal_reason


def _record(kind: str, row: Any, context: Context, **rest: Any) -> tuple[Record]:
    ages = {"tsn": row.tsn, "tso": row.tso, "tsi": row.tsi}
    record = Record(
        kind, row.date, row.part, row.serial, row.aircraft, row.position, **ages, **rest
    )._replace(group=row.group)
    checked(record, context)
    need_age(record)
    return (record,)


def removal(row: Any, context: Context) -> tuple[Record]:
    # Lists of removals often end with the units still flying.
    if row.place.meaning == Place.INSTALLED:
        return _record(EventKind.STATUS, row, context, reason=Place.INSTALLED)
    if "date" in context.mapped:
        dated(row.date)
    reason = removal_reason(row.reason)
    mode = failure_mode(row, reason, context)
    return _record(EventKind.REMOVE, row, context, reason=reason, mode=mode, code=row.reason.text)


def present_age(row: Any, context: Context) -> tuple[Record]:
    place = row.place.need("Unknown status") if "place" in context.mapped else Place.INSTALLED
    place = Place.STORED if place == "removed" else place
    return _record(
        EventKind.STATUS,
        row,
        context,
        reason=place,
        code=row.place.text,
        installed_on=row.installed_on,
    )


AGES = ("tsi", "tsn", "tso")
SHARED = (
    f.PART,
    f.SERIAL,
    f.AIRCRAFT,
    f.POSITION,
    f.TSI,
    f.TSN,
    f.TSO.also(f"{f.PLAIN_AGE} presentage ageremoval"),
    f.PLACE,
    f.GROUP,
    f.PART_NAME,
)
REMOVALS = Layout(
    "removals",
    "Removals with their ages",
    "events",
    (
        f.DATE.also(f"removedon {f.REMOVED_ON.headers} failuredate 고장일자"),
        *SHARED,
        f.REASON,
        f.MODE,
    ),
    (("serial",), AGES),
    removal,
    signs=(("date", "reason"),),
)
PRESENT_AGES = Layout(
    "present_ages",
    "Present ages of the units in service",
    "events",
    (f.DATE.also("reportdate statusdate"), *SHARED, f.INSTALLED_ON),
    (("serial",), AGES),
    present_age,
)
