"""Reading each shop visit as a whole: what was found there, and whether it was an overhaul."""

from __future__ import annotations

from ..terms import FAILURES, EventKind, Reason
from .types import Entry


def settled(entries: list[Entry]) -> list[Entry]:
    """Return a unit's ordered events, with each visit's rows squared with the removal before."""
    if not any(entry.kind in (EventKind.INSPECT, EventKind.OVERHAUL) for entry in entries):
        return entries
    result: list[Entry] = []
    visit: list[Entry] = []
    for entry in entries:
        if visit and _in_the_shop(entry):
            visit.append(entry)
            continue
        result += _visit(visit)
        if entry.kind == EventKind.REMOVE:
            visit = [entry]
        else:
            visit = []
            result.append(entry)
    return result + _visit(visit)


def faults_found(entries: list[Entry]) -> set[int]:
    """Return the ids of a unit's removals after which the shop found a fault."""
    found, removal = set(), None
    for entry in entries:
        if entry.kind == EventKind.REMOVE:
            removal = entry.id
        elif entry.kind == EventKind.OVERHAUL and entry.bare:
            continue
        elif entry.kind == EventKind.OVERHAUL or not _in_the_shop(entry):
            removal = None
        elif removal and entry.reason in FAILURES:
            found.add(removal)
    return found


def _in_the_shop(entry: Entry) -> bool:
    if entry.kind == EventKind.INSPECT:
        return entry.carrier is None or entry.reason == Reason.NO_FAULT_FOUND
    return entry.kind == EventKind.OVERHAUL or (
        entry.kind in (EventKind.SCRAP, EventKind.STATUS) and entry.carrier is None
    )


def _visit(entries: list[Entry]) -> list[Entry]:
    """Return a removal and the shop's rows that follow it, as they are to be read."""
    if len(entries) < 2:
        return entries
    removal, *rows = entries
    overhauls = [row for row in rows if row.kind == EventKind.OVERHAUL]
    if overhauls and overhauls[0].date == removal.date and overhauls[0].bare:
        # "Removed for overhaul" says only what is to come. The shop's findings come first, and
        # its own row for the overhaul, if there is one, is the same overhaul.
        rows.remove(overhauls[0])
        if len(overhauls) == 1:
            findings = [i for i, row in enumerate(rows, 1) if row.reason in FAILURES]
            at = max(findings, default=0)
            rows.insert(at, overhauls[0]._replace(date=rows[at - 1].date if at else removal.date))

    found = []
    for row in rows:
        if row.kind == EventKind.OVERHAUL:
            break
        found.append(row.reason)
    confirmed = any(reason in FAILURES for reason in found)
    if removal.reason in FAILURES and Reason.NO_FAULT_FOUND in found and not confirmed:
        removal = removal._replace(reason=Reason.NO_FAULT_FOUND, mode="")
    return [removal, *rows]
