"""A shop's findings on units that came off earlier. The ledger joins each to its removal."""

from typing import Any

from ....terms import FAILURES, EventKind, Reason
from ...mapping.codes import Word
from ...mapping.fields import MODE, PART
from ...mapping.layout import Context, Layout, LayoutName, Target
from ...problems import Fault
from ..base import Record, checked, dated
from ..values import Unnamed
from . import log_fields as f


def convert(row: Any, context: Context) -> list[Record]:
    code = row.finding
    finding = code.need("Unknown shop finding") if code.text else Word.NO_FINDING
    if finding == Word.NO_FINDING:
        context.notices.append("The shop has no finding yet, so nothing is stored for the row")
        return []
    if not row.serial or type(row.serial) is Unnamed:
        raise Fault("No serial", "a finding is joined to its removal by the serial")
    record = Record(
        EventKind.INSPECT,
        dated(row.date),
        row.part,
        row.serial,
        "",
        reason=Reason.DEFECT if finding in FAILURES else Reason.NO_FAULT_FOUND,
        mode=row.mode,
        group=row.group,
        code=code.text,
    )
    if finding == Word.OVERHAUL:
        record = record._replace(kind=EventKind.OVERHAUL, reason="")
    return [checked(record, context)]


LAYOUT = Layout(
    LayoutName.FINDINGS,
    "Shop findings",
    Target.EVENTS,
    (f.DATE, PART, f.SERIAL, f.FINDING, MODE, *f.ABOUT),
    (("date",), ("serial",), ("finding",)),
    convert,
)
