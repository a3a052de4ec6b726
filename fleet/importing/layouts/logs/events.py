"""One event a row: the native format, and most maintenance systems' transaction lists."""

from typing import Any

from ....terms import FAILURES, EventKind, Place, Reason
from ...mapping.codes import NEW_METER, REASONS
from ...mapping.layout import Context, Layout, LayoutName, Target
from ...mapping.vocabulary import squeezed
from ...problems import Fault, quoted
from ..base import Record, checked, dated
from ..values import Code
from . import log_fields as f
from .units import as_fitted, as_removed, serial_of

FINDINGS: dict[str, str] = {
    Reason.FAILURE: Reason.DEFECT,
    Reason.DEFECT: Reason.DEFECT,
    Reason.CLEAR: Reason.CLEAR,
    Reason.NO_FAULT_FOUND: Reason.NO_FAULT_FOUND,
}
REMOVALS = (*FAILURES, Reason.SCHEDULED, Reason.NO_FAULT_FOUND, Reason.CANNIBALISED)


def convert(row: Any, context: Context) -> list[Record]:
    if row.event.question and (reason := REASONS.meaning(row.event.text, "")) in REMOVALS:
        # An event such as "Scheduled removal" is a removal, and its own reason.
        own = row.reason if row.reason.text else Code(row.event.text, str(reason))
        row = row._replace(event=Code(row.event.text, EventKind.REMOVE), reason=own)
    kind = row.event.need("Unknown event" if row.event.text else "No event")
    about_part = kind != EventKind.READING
    record = Record(
        kind,
        dated(row.date),
        row.part if about_part else "",
        serial_of(row.serial, context) if about_part else "",
        row.aircraft or row.msn,
        row.position,
        None,
        row.tsn_on if row.tsn is None and kind == EventKind.INSTALL else row.tsn,
        row.tso_on if row.tso is None and kind == EventKind.INSTALL else row.tso,
        row.tsi,
        row.aircraft_hours,
        row.aircraft_sorties,
        row.aircraft_cycles,
        "",
        row.mode,
        row.group,
        row.reason.text,
        row.msn,
        row.engine,
        row.engine_hours,
        row.engine_cycles,
    )
    scrapped_for_a_reason = kind == EventKind.SCRAP and row.reason.text
    if kind == EventKind.REMOVE or scrapped_for_a_reason:
        return [checked(each, context) for each in as_removed(record, row, context)]
    if kind == EventKind.INSTALL:
        record = as_fitted(record, row, context)
    elif kind == EventKind.INSPECT:
        record = _inspection(record, row, context)
    elif kind == EventKind.READING and _is_new_meter(row):
        record = record._replace(reason=Reason.METER_REPLACED)
    elif kind == EventKind.STATUS:
        record = record._replace(
            reason=Place.INSTALLED if record.aircraft or row.engine else Place.STORED
        )
    return [checked(record, context)]


def _is_new_meter(row: Any) -> bool:
    return any(squeezed(code.text) in NEW_METER.split() for code in (row.event, row.reason))


def _inspection(record: Record, row: Any, context: Context) -> Record:
    code = row.finding if row.finding.text and not row.reason.text else row.reason
    finding = FINDINGS.get(code.need("Unknown finding"))
    if not finding:
        raise Fault("An inspection must be clear or find a defect", quoted(code.text))
    own = "mode" not in context.mapped and code.answered and finding == Reason.DEFECT
    return record._replace(reason=finding, mode=code.text if own else row.mode, code=code.text)


LAYOUT = Layout(
    LayoutName.EVENTS,
    "One event a row",
    Target.EVENTS,
    (
        f.DATE,
        f.EVENT,
        *f.UNIT,
        f.TSN,
        f.TSO,
        f.TSI,
        *f.GAUGES,
        f.at(f.TSN, "on"),
        f.at(f.TSO, "on"),
        *f.WHY,
        f.CONDITION,
        *f.ABOUT,
    ),
    (("date",), ("event",), ("serial", "aircraft", "msn", "engine")),
    convert,
)
