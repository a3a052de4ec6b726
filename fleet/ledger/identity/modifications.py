"""Following a unit through a modification that changes its part number."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from ...terms import EventKind, Reason
from ..ordering import in_order
from ..types import Entry


class Modified(NamedTuple):
    """A removal for modification, and the part number, life unit and serial that it was under."""

    removal: Entry
    number: str
    unit: str
    serial: int


class Lineage(NamedTuple):
    """A unit's events in order, with those under other part numbers.

    `doubt` is a modification that may be this unit's, but whose age could not be carried over.
    """

    entries: list[Entry]
    doubt: Modified | None = None
    # Whether that modification is surely this unit's, so that its age is surely not 0.
    certain: bool = False


def lineage(
    entries: list[Entry],
    number: str,
    unit: str,
    modified: list[Modified],
    events_of: Callable[[int], list[Entry]],
    followed: tuple[Modified, ...] = (),
) -> Lineage:
    """Return a serial's ordered events, with what it did under other part numbers in between.

    `modified` holds every part's removals for modification of a serial with this one's number.
    """
    found = Lineage([])
    for i, entry in enumerate(entries):
        previous = entries[i - 1] if i else None
        if previous is None or _for_modification(previous):
            before = _before(entry, previous, number, unit, modified, events_of, followed)
            if before.entries:
                found = before
            elif before.doubt and not found.doubt:
                found = before._replace(entries=found.entries)
        found.entries.append(entry)
    return found


def _before(
    entry: Entry,
    previous: Entry | None,
    number: str,
    unit: str,
    modified: list[Modified],
    events_of: Callable[[int], list[Entry]],
    followed: tuple[Modified, ...],
) -> Lineage:
    """Return the history that another part number hands to this event. It may be empty."""
    began = entry.installed_on or entry.date
    candidates = [
        one
        for one in modified
        if one.removal.part != entry.part
        and one not in followed
        and (previous is None or previous.date < one.removal.date)
        and (one.removal.date <= began or one.removal.undated)
    ]
    candidates.sort(key=lambda one: (one.removal.date, one.number), reverse=True)
    ageless = entry.tsn is None and entry.tso is None
    for one in candidates:
        if not (_same_stem(one.number, number) or _same_place(one.removal, entry)):
            continue
        theirs = in_order(events_of(one.serial))
        cut = [other.id for other in theirs].index(one.removal.id) + 1
        flown = [e for e in theirs[cut:] if e.kind in (EventKind.INSTALL, EventKind.REMOVE)]
        came_back = flown and any(
            other.removal.part == entry.part and began <= other.removal.date <= flown[0].date
            for other in modified
        )
        if flown and not came_back:
            # It went on flying under its old number, so this is another unit.
            continue
        if one.unit != unit:
            return Lineage([], one if ageless else None, certain=True)
        return lineage(theirs[:cut], one.number, unit, modified, events_of, (*followed, one))
    return Lineage([], candidates[0] if candidates and ageless and previous is None else None)


def _for_modification(entry: Entry) -> bool:
    return entry.kind == EventKind.REMOVE and entry.reason == Reason.MODIFICATION


def _same_stem(old: str, new: str) -> bool:
    """Return whether two part numbers differ only in a dash number or a closing letter."""
    return bool(_stems(old) & _stems(new))


def _stems(number: str) -> set[str]:
    number = number.upper()
    stem = re.sub(r"[-/. _]+[A-Z0-9]+$|(?<=\d)[A-Z]+\d{0,2}$", "", number)
    unlettered = re.sub(r"(?<=\d)[A-Z]+$", "", number)
    # P-200 and P-300 share only a prefix.
    return {number, unlettered, stem} if re.search(r"\d", stem) else {number, unlettered}


def _same_place(removal: Entry, install: Entry) -> bool:
    """Return whether a unit went on where the other came off: that day, or in a named position."""
    if removal.carrier is None or removal.carrier != install.carrier:
        return False
    if removal.position.upper() != install.position.upper():
        return False
    return bool(removal.position) or removal.date == (install.installed_on or install.date)
