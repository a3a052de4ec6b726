"""Putting a serial's events in order, by their content alone and never by the order of rows."""

from __future__ import annotations

from datetime import date
from itertools import groupby

from .types import Entry

# Within a day, what can come next depends on whether the unit is on an aircraft.
ON_WING = {"inspect": 0, "remove": 1, "status": 2, "overhaul": 3, "install": 4, "scrap": 5}
OFF_WING = {"overhaul": 1, "install": 2, "inspect": 3, "remove": 4, "scrap": 5, "status": 6}


def in_order(entries: list[Entry]) -> list[Entry]:
    dated = sorted((e for e in entries if not e.undated), key=lambda e: e.date)
    if len(dated) == len(entries) == len({entry.date for entry in entries}):
        return dated
    # The first day may open with the unit on an aircraft, or off; take whichever makes sense.
    options = [_by_day(dated, installed) for installed in (False, True)]
    ordered = min(options, key=lambda option: option[1])[0]
    for entry in sorted((e for e in entries if e.undated), key=_undated_order):
        ordered.insert(_place(entry, ordered), entry)
    return ordered


def _by_day(entries: list[Entry], installed: bool) -> tuple[list[Entry], int]:
    """The order, and how many of its steps are impossible."""
    ordered: list[Entry] = []
    faults, aircraft = 0, None
    for _, group in groupby(entries, key=lambda e: e.date):
        day = sorted(group, key=_content_order)
        while day:
            entry = min(day, key=lambda e: _urgency(e, installed, aircraft, day))
            day.remove(entry)
            elsewhere = None not in (aircraft, entry.aircraft) and aircraft != entry.aircraft
            if entry.kind == "install":
                faults += installed
                installed, aircraft = True, entry.aircraft
            elif entry.kind == "remove":
                faults += elsewhere or not (installed or _whole_period(entry))
                installed, aircraft = False, None
            elif entry.kind == "status":
                installed = entry.reason == "installed"
            if ordered and ordered[-1].aircraft == entry.aircraft:
                faults += _runs_back(ordered[-1].meter, entry.meter)
            faults += bool(ordered) and _runs_back(ordered[-1].tsn, entry.tsn)
            ordered.append(entry)
    return ordered, faults


def _urgency(
    entry: Entry, installed: bool, aircraft: int | None, day: list[Entry]
) -> tuple[float, ...]:
    if installed:
        elsewhere = None not in (aircraft, entry.aircraft) and aircraft != entry.aircraft
        # Only a removal can be what follows a "still installed" of the same period.
        rank = 0.5 if entry.kind == "status" and entry.installed_on else ON_WING[entry.kind]
        return elsewhere or (entry.installed_on == entry.date and entry.kind == "status"), rank
    if entry.kind == "overhaul" and entry.tsn is not None:
        removals = (other.tsn for other in day if other.kind == "remove" and other.tsn is not None)
        if any(tsn <= entry.tsn for tsn in removals):
            return False, OFF_WING["remove"] + 0.5
    in_shop = entry.kind == "inspect" and entry.aircraft is None
    began_earlier = entry.kind == "remove" and (
        entry.installed_on < entry.date if entry.installed_on else bool(entry.tsi)
    )
    return False, -1 if began_earlier else 0 if in_shop else OFF_WING[entry.kind]


def _whole_period(entry: Entry) -> bool:
    return entry.installed_on is not None or entry.tsi is not None


def _runs_back(before: float | None, after: float | None) -> bool:
    return before is not None and after is not None and after < before


def _content_order(entry: Entry) -> tuple[object, ...]:
    figures = (entry.tsn, entry.meter, entry.tso, entry.tsi)
    since = entry.installed_on or date.min
    return since, *(-1 if f is None else f for f in figures), entry.position, *entry[-3:]


def _undated_order(entry: Entry) -> tuple[object, ...]:
    return entry.tsn or 0, entry.kind == "status", entry.date, *_content_order(entry)


def _place(entry: Entry, ordered: list[Entry]) -> int:
    """An undated row goes before the first event that shows it to be earlier."""
    for i, other in enumerate(ordered):
        same_period = entry.installed_on and other.installed_on == entry.installed_on
        if same_period and other.kind == "remove":
            return i
        older = entry.tsn is not None and other.tsn is not None and other.tsn > entry.tsn
        if other.date > entry.date and (older or entry.tsn is None or other.tsn is None):
            return i
    return len(ordered)
