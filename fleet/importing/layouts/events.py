"""One event a row: the native format, and most maintenance systems' transaction lists."""

from typing import Any

from ...terms import EventKind, Place, Reason
from ..mapping import fields as f
from ..mapping.layout import Context, Layout
from ..problems import Fault, quoted
from .base import Record, checked, dated, failure_mode, removal_reason

FINDINGS: dict[str, str] = {
    Reason.FAILURE: Reason.DEFECT,
    Reason.DEFECT: Reason.DEFECT,
    Reason.CLEAR: Reason.CLEAR,
    Reason.NO_FAULT_FOUND: Reason.CLEAR,
}


def convert(row: Any, context: Context) -> tuple[Record]:
    kind = row.event.need("Unknown event" if row.event.text else "No event")
    reason = ""
    if kind == EventKind.REMOVE or (kind == EventKind.SCRAP and row.reason.text):
        reason = removal_reason(row.reason)
    elif kind == EventKind.INSPECT:
        reason = FINDINGS.get(row.reason.need("Unknown finding"), "")
        if not reason:
            raise Fault("An inspection must be clear or find a defect", quoted(row.reason.text))
    elif kind == EventKind.STATUS:
        reason = Place.INSTALLED if row.aircraft else Place.STORED
    about_part = kind != EventKind.READING
    record = Record(
        kind,
        dated(row.date),
        row.part if about_part else "",
        row.serial if about_part else "",
        row.aircraft,
        row.position,
        None,
        row.tsn,
        row.tso,
        row.tsi,
        row.aircraft_hours,
        row.aircraft_sorties,
        row.aircraft_cycles,
        reason,
        failure_mode(row, reason, context),
        row.group,
        row.reason.text,
    )
    return (checked(record, context),)


LAYOUT = Layout(
    "events",
    "One event a row",
    "events",
    (
        f.DATE,
        f.EVENT,
        f.PART,
        f.SERIAL,
        f.AIRCRAFT,
        f.POSITION,
        f.TSN,
        f.TSO.also("age operatinghours parthours 작동시간 사용시간"),
        f.TSI,
        f.HOURS.also("flighthours fh"),
        f.SORTIES,
        f.CYCLES,
        f.REASON,
        f.MODE,
        f.GROUP,
        f.PART_NAME,
    ),
    (("date",), ("event",), ("serial",)),
    convert,
)
