"""What a row says of one unit: who it is, how old, and how it came off. Log layouts share this."""

from __future__ import annotations

from typing import Any

from ....terms import FAILURES, EventKind, Reason
from ...mapping.codes import REASONS, Word
from ...mapping.layout import Context
from ...problems import Fault
from ..base import Record
from ..values import Marked, Unnamed

# What a second reason can say that outranks "unscheduled".
EXCUSES = (Reason.NO_FAULT_FOUND, Reason.CANNIBALISED, Reason.MODIFICATION)


def serial_of(cell: str, context: Context) -> str:
    """Return the serial, which is "" for a unit that is known to have none on record."""
    if type(cell) is Unnamed:
        return ""
    if not cell and context.settled.get("blank:serial") != "none":
        raise Fault("No serial")
    return cell


def placed(kind: str, row: Any, part: str, serial: str, **more: Any) -> Record:
    """Return a record of the unit at the row's aircraft, engine and position."""
    return Record(
        kind,
        more.pop("date"),
        part,
        serial,
        row.aircraft or row.msn,
        row.position,
        group=row.group,
        msn=row.msn,
        engine=row.engine,
        **more,
    )


def meters(row: Any) -> dict[str, Any]:
    """Return the row's meters, in a layout that has one set of them."""
    return {
        "aircraft_hours": row.aircraft_hours,
        "aircraft_sorties": row.aircraft_sorties,
        "aircraft_cycles": row.aircraft_cycles,
        "engine_hours": row.engine_hours,
        "engine_cycles": row.engine_cycles,
    }


def as_fitted(record: Record, row: Any, context: Context) -> Record:
    """Return an install with the age that its condition implies, where it gives none."""
    if record.tso == 0 and context.settled.get("zero:tso") == "never":
        record = record._replace(tso=None)
    if record.tso is None and _remarked(row, Word.OVERHAUL) == Word.OVERHAULED:
        record = record._replace(tso=0.0)
    if not row.condition.text:
        return record
    condition = row.condition.need("Unknown condition")
    if condition == Word.NEW and record.tsn is None:
        return record._replace(tsn=0.0)
    if condition == Word.OVERHAULED and record.tso is None:
        return record._replace(tso=0.0)
    return record


def as_removed(record: Record, row: Any, context: Context) -> list[Record]:
    """Return a removal with its reason, and then the overhaul that it was for, if any."""
    code = row.reason
    reason = code.need("Unknown removal reason" if code.text else "No removal reason")
    if reason == Word.INSTALLED:
        raise Fault("A removal's reason says that it is still fitted", code.text)
    detail = REASONS.meaning(row.mode, "") if row.mode else None
    finding = row.finding.need("Unknown shop finding") if row.finding.text else ""
    overhauled = Word.OVERHAUL in (reason, detail, finding)
    if reason == Word.OVERHAUL:
        reason = Reason.SCHEDULED
    elif reason == Reason.CLEAR:
        reason = Reason.NO_FAULT_FOUND
    elif reason in FAILURES and detail in EXCUSES:
        reason = detail
    elif reason in FAILURES and not finding and (said := _remarked(row, *EXCUSES)) in EXCUSES:
        reason = said
    # A time since overhaul would show an overhaul that only a remark speaks of.
    if record.tso is None and not overhauled:
        overhauled = _remarked(row, Word.OVERHAUL) == Word.OVERHAUL
    # The shop outranks the line.
    fault_found = finding in FAILURES and reason not in FAILURES
    cleared = finding == Reason.NO_FAULT_FOUND and reason in FAILURES
    if fault_found or cleared:
        reason = finding
    if reason in FAILURES and Marked in map(type, record.ages):
        raise Fault("A + marks an age that is not exact, but the row is a failure")
    # With no column of modes, the planner's own failure code is the mode.
    own = "mode" not in context.mapped and code.answered and reason in FAILURES
    record = without_false_zero(record, context)
    record = record._replace(reason=reason, mode=code.text if own else row.mode, code=code.text)
    if not (overhauled and record.serial):
        return [record]
    # An undated overhaul can be put in order only by its age.
    tsn = None if record.date else record.tsn
    return [
        record,
        Record(EventKind.OVERHAUL, record.date, record.part, record.serial, "", tsn=tsn),
    ]


def _remarked(row: Any, *hints: str) -> str:
    """Return what the row's remark means, if it hints at one of these. The planner must say."""
    if row.remark is None or row.remark.hint not in hints:
        return ""
    return str(row.remark.code.need("A remark may change what the row means"))


def without_false_zero(record: Record, context: Context) -> Record:
    """Return the record without a TSO of 0 that only means "never overhauled"."""
    means_never = record.tsi or context.settled.get("zero:tso") == "never"
    if record.tso == 0 and means_never:
        context.notices.append("A time since overhaul of 0 after use: read as never overhauled")
        return record._replace(tso=None)
    return record


def says_still_fitted(row: Any, *ages: float | None) -> bool:
    """Return whether the reason, or a "+" on an age with no reason, marks a unit in service."""
    if row.reason.text:
        return bool(row.reason.meaning == Word.INSTALLED)
    return Marked in map(type, ages)
