"""Putting a serial's events in order, by their content alone and never by the order of rows."""

from __future__ import annotations

from datetime import date
from itertools import groupby

from ..terms import EventKind, Place, Reason
from .types import Entry

# Within a day, what can come next depends on whether the unit is on an aircraft.
ON_WING: dict[str, int] = {
    EventKind.INSPECT: 0,
    EventKind.REMOVE: 1,
    EventKind.STATUS: 2,
    EventKind.OVERHAUL: 3,
    EventKind.INSTALL: 4,
    EventKind.SCRAP: 5,
}
OFF_WING: dict[str, int] = {
    EventKind.OVERHAUL: 1,
    EventKind.INSTALL: 2,
    EventKind.INSPECT: 3,
    EventKind.REMOVE: 4,
    EventKind.SCRAP: 5,
    EventKind.STATUS: 6,
}


def in_order(entries: list[Entry]) -> list[Entry]:
    dated = sorted((e for e in entries if not e.undated), key=lambda e: e.date)
    if len(dated) == len(entries) == len({entry.date for entry in entries}):
        return dated
    # The first day may open with the unit on an aircraft, or off; take whichever makes sense.
    from_off_wing, off_wing_faults = _by_day(dated, installed=False)
    from_on_wing, on_wing_faults = _by_day(dated, installed=True)
    ordered = from_on_wing if on_wing_faults < off_wing_faults else from_off_wing
    undated = sorted((e for e in entries if e.undated), key=_undated_order)
    # A row that says "removed for overhaul" gives two events, and the removal comes first.
    for entry in sorted(undated, key=lambda e: e.kind == EventKind.OVERHAUL and e.bare):
        ordered.insert(_place(entry, ordered), entry)
    return ordered


def _by_day(entries: list[Entry], installed: bool) -> tuple[list[Entry], int]:
    """Return the entries in order, and how many steps of that order are impossible."""
    ordered: list[Entry] = []
    faults = 0
    install: Entry | None = None
    for _, group in groupby(entries, key=lambda e: e.date):
        day = sorted(group, key=content_order)
        while day:
            entry = min(day, key=lambda e: _order_in_day(e, installed, install, day))
            day.remove(entry)
            elsewhere = install is not None and entry.elsewhere(install)
            if entry.kind == EventKind.INSTALL:
                if installed:
                    faults += 1
                installed, install = True, entry
            elif entry.kind == EventKind.REMOVE:
                if elsewhere or not (installed or _whole_period(entry)):
                    faults += 1
                installed, install = False, None
            elif entry.kind == EventKind.STATUS:
                installed = entry.reason == Place.INSTALLED
            if ordered:
                previous = ordered[-1]
                if previous.aircraft == entry.aircraft and _runs_back(previous.meter, entry.meter):
                    faults += 1
                if _runs_back(previous.tsn, entry.tsn):
                    faults += 1
            ordered.append(entry)
    return ordered, faults


def _order_in_day(
    entry: Entry, installed: bool, install: Entry | None, day: list[Entry]
) -> tuple[float, ...]:
    """Return a sort key that is lowest for the event most likely to come next."""
    finding = entry.kind == EventKind.INSPECT and (
        entry.bare or entry.reason == Reason.NO_FAULT_FOUND
    )
    if installed and finding:
        return False, ON_WING[EventKind.REMOVE] + 0.5
    if installed:
        elsewhere = install is not None and entry.elsewhere(install)
        # Only a removal can be what follows a "still installed" of the same period.
        rank = 0.5 if entry.kind == EventKind.STATUS and entry.installed_on else ON_WING[entry.kind]
        return elsewhere or (
            entry.installed_on == entry.date and entry.kind == EventKind.STATUS
        ), rank
    if entry.kind == EventKind.OVERHAUL and entry.tsn is not None:
        removals = (
            other.tsn for other in day if other.kind == EventKind.REMOVE and other.tsn is not None
        )
        if any(tsn <= entry.tsn for tsn in removals):
            return False, OFF_WING[EventKind.REMOVE] + 0.5
    if finding or (entry.kind == EventKind.OVERHAUL and entry.bare):
        kinds = {other.kind for other in day}
        if EventKind.REMOVE in kinds and EventKind.INSTALL not in kinds:
            return False, OFF_WING[EventKind.REMOVE] + 0.5
    in_shop = finding or (entry.kind == EventKind.INSPECT and entry.carrier is None)
    began_earlier = entry.kind == EventKind.REMOVE and (
        entry.installed_on < entry.date if entry.installed_on else bool(entry.tsi)
    )
    if began_earlier:
        return False, -1
    if in_shop:
        return False, 0
    return False, OFF_WING[entry.kind]


def _whole_period(entry: Entry) -> bool:
    return entry.installed_on is not None or entry.tsi is not None


def _runs_back(before: float | None, after: float | None) -> bool:
    return before is not None and after is not None and after < before


def content_order(entry: Entry) -> tuple[object, ...]:
    figures = (entry.tsn, entry.meter, entry.engine_meter, entry.tso, entry.tsi)
    since = entry.installed_on or date.min
    comparable = [-1 if figure is None else figure for figure in figures]
    return since, *comparable, entry.position, entry.reason, entry.mode, entry.group


def _undated_order(entry: Entry) -> tuple[object, ...]:
    return entry.tsn or 0, entry.kind == EventKind.STATUS, entry.date, *content_order(entry)


def _place(entry: Entry, ordered: list[Entry]) -> int:
    """Return an undated row's index: before the first event that shows it to be earlier."""
    if entry.kind == EventKind.OVERHAUL and entry.row:
        for i, other in enumerate(ordered, 1):
            if other.kind == EventKind.REMOVE and (other.upload, other.row) == (
                entry.upload,
                entry.row,
            ):
                return i
    for i, other in enumerate(ordered):
        same_period = entry.installed_on and other.installed_on == entry.installed_on
        if same_period and other.kind == EventKind.REMOVE:
            return i
        older = entry.tsn is not None and other.tsn is not None and other.tsn > entry.tsn
        if other.date > entry.date and (older or entry.tsn is None or other.tsn is None):
            return i
    return len(ordered)
