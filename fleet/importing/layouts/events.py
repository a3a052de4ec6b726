"""One event a row: the native format, and most maintenance systems' transaction lists."""

from typing import Any

from ..mapping import fields as f
from ..problems import Fault, quoted
from .base import Context, Layout, Record, checked, dated, failure_mode, removal_reason

FINDINGS = {"failure": "defect", "defect": "defect", "clear": "clear", "no_fault_found": "clear"}


def convert(row: Any, context: Context) -> tuple[Record]:
    kind = row.event.need("Unknown event" if row.event.text else "No event")
    reason = ""
    if kind == "remove" or (kind == "scrap" and row.reason.text):
        reason = removal_reason(row.reason)
    elif kind == "inspect":
        reason = FINDINGS.get(row.reason.need("Unknown finding"), "")
        if not reason:
            raise Fault("An inspection must be clear or find a defect", quoted(row.reason.text))
    elif kind == "status":
        reason = "installed" if row.aircraft else "stored"
    about_part = kind != "reading"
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
