"""Telling units apart, by place and by age, where their rows give no serial."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby, pairwise

from ...terms import EventKind, Place, Reason, is_unnamed
from ..clock import differs
from ..ordering import content_order, in_order
from ..types import Entry

UNNAMED = "No serial"
WHICH = "A row with no serial could be about this unit or about another in the same place."
LISTED_AGAIN = "A later file also lists units with no serial here, and this may be one of them."
NOT_PLACED = "A shop finding has no serial, and no place that tells which unit it is about."


@dataclass(eq=False)
class Unit:
    """One unit's events. `serial` is as stored, and may be no name at all."""

    serial: str
    entries: list[Entry] = field(default_factory=list)
    # The row that may be about another unit, and why.
    doubt: tuple[Entry, str] | None = None


@dataclass(eq=False)
class Stay:
    """A unit in a place, since `first`."""

    unit: Unit
    first: Entry
    last: Entry


def units_of(serials: Mapping[str, list[Entry]], place: Callable[[Entry], str]) -> dict[str, Unit]:
    """Return a part's units by name. One with no serial is named by its place and first date."""
    if not any(map(is_unnamed, serials)):
        return {serial: Unit(serial, entries) for serial, entries in serials.items()}
    sorter = Sorter(serials, place)
    units = {serial: unit for serial, unit in sorter.named.items() if unit.entries}
    taken: Counter[str] = Counter()
    for unit in sorter.unnamed:
        if unit.entries:
            first = unit.entries[0]
            words = (place(first), first.position, str(first.installed_on or first.date))
            name = f"{UNNAMED}, {' '.join(filter(None, words))}"
            taken[name] += 1
            units[name if taken[name] == 1 else f"{name} ({taken[name]})"] = unit
    return units


class Sorter:
    """Goes through a part's events day by day, and gives each to a unit."""

    def __init__(self, serials: Mapping[str, list[Entry]], place: Callable[[Entry], str]) -> None:
        self.named = {serial: Unit(serial) for serial in serials if not is_unnamed(serial)}
        self.unnamed: list[Unit] = []
        self.stays: dict[object, list[Stay]] = defaultdict(list)
        # The units that last came off each place, for the shop findings that follow.
        self.left: dict[object, list[Stay]] = {}
        # Named rows that go on from their serial's previous row, and those previous rows.
        self.continuing: set[int] = set()
        self.continued: set[int] = set()
        for serial in self.named:
            for before, after in pairwise(in_order(serials[serial])):
                if _on_wing(before) and after.kind != EventKind.INSTALL and _fits(before, after):
                    self.continued.add(before.id)
                    self.continuing.add(after.id)

        rows = [(serial, entry) for serial, entries in serials.items() for entry in entries]
        rows.sort(key=lambda row: (row[1].date, place(row[1]), content_order(row[1]), row[0]))
        for _, day in groupby(rows, key=lambda row: row[1].date):
            for serial, entry in self._in_turn(list(day)):
                if serial in self.named:
                    self._take_named(self.named[serial], entry)
                else:
                    self._take_unnamed(serial, entry)
        self._doubt_relisted()

    def _in_turn(self, day: list[tuple[str, Entry]]) -> Iterator[tuple[str, Entry]]:
        """Yield a day's rows: what comes off before what goes on, unless it went on that day."""
        later = []
        for serial, entry in sorted(day, key=lambda row: _turn(row[1])):
            left = self.left.get((entry.carrier, entry.position.upper()), ())
            emptied = any(stay.last.date == entry.date for stay in left)
            waits = entry.installed_on == entry.date or (
                entry.kind == EventKind.REMOVE
                and entry.position
                and emptied
                and not (_self_aged(entry) or self._here(entry))
            )
            if waits:
                later.append((serial, entry))
                continue
            yield serial, entry
            if entry.kind == EventKind.INSTALL:
                for row in [row for row in later if _fits(entry, row[1])][:1]:
                    later.remove(row)
                    yield row
        yield from later

    def _take_named(self, unit: Unit, entry: Entry) -> None:
        stays = [stay for key in _keys(entry) for stay in self.stays[key] if stay.unit is unit]
        if not stays and entry.id not in self.continuing and _ends_or_visits(entry):
            nameless = [s for s in self._candidates(entry) if is_unnamed(s.unit.serial)]
            stays = self._narrowed(nameless, entry)[:1]
            for stay in stays:
                unit.entries += stay.unit.entries
                unit.doubt = unit.doubt or stay.unit.doubt
                stay.unit.entries, stay.unit = [], unit
        self._give(unit, stays[0] if stays else None, entry)

    def _take_unnamed(self, serial: str, entry: Entry) -> None:
        if _from_the_shop(entry, bool(self._here(entry))):
            self._take_from_the_shop(serial, entry)
            return
        stays = []
        if entry.kind != EventKind.INSTALL:
            stays = self._narrowed(self._candidates(entry), entry)
        if len(stays) > 1 and _self_aged(entry):
            # Its own life is known. One of the others has ended with it, whichever that is.
            if entry.kind == EventKind.REMOVE:
                self._close(stays[0])
            stays = []
        if stays:
            self._give(stays[0].unit, stays[0], entry)
        else:
            self.unnamed.append(Unit(serial))
            self._give(self.unnamed[-1], None, entry)

    def _take_from_the_shop(self, serial: str, entry: Entry) -> None:
        stays = self.left.get((entry.carrier, entry.position.upper()), []) if entry.carrier else []
        if len(stays) == 1:
            stays[0].unit.entries.append(entry)
        elif entry.kind == EventKind.INSPECT:
            # An overhaul or scrapping needs no owner, since the next install is a fresh unit.
            self.unnamed.append(Unit(serial, [entry], (entry, NOT_PLACED)))
            for stay in stays:
                stay.unit.doubt = stay.unit.doubt or (entry, WHICH)

    def _here(self, entry: Entry) -> list[Stay]:
        stays = dict.fromkeys(stay for key in _keys(entry) for stay in self.stays[key])
        return [stay for stay in stays if _fits(stay.first, entry)]

    def _candidates(self, entry: Entry) -> list[Stay]:
        """Return the units in an event's place that it could be about, the oldest first."""
        stays = self._here(entry)
        if entry.kind in (EventKind.REMOVE, EventKind.SCRAP):
            stays = [stay for stay in stays if stay.last.id not in self.continued]
        else:
            # A unit is listed or inspected once in a day.
            stays = [s for s in stays if (s.last.kind, s.last.date) != (entry.kind, entry.date)]
        if entry.installed_on:
            return [stay for stay in stays if _since(stay.first) in (entry.installed_on, None)]
        if not entry.position and _self_aged(entry):
            return [stay for stay in stays if _ages_agree(stay.first, entry) is not False]
        return stays

    def _narrowed(self, stays: list[Stay], entry: Entry) -> list[Stay]:
        """Return the one stay that an event belongs to, or else all that it may, now doubted."""
        if len(stays) < 2:
            return stays
        source = entry.upload, entry.row
        one_row = [s for s in stays if entry.row and (s.first.upload, s.first.row) == source]
        stays = one_row or [s for s in stays if _ages_agree(s.first, entry)] or stays
        if len({_likeness(stay) for stay in stays}) == 1:
            return stays[:1]
        for stay in stays:
            stay.unit.doubt = stay.unit.doubt or (entry, WHICH)
        return stays

    def _give(self, unit: Unit, stay: Stay | None, entry: Entry) -> None:
        unit.entries.append(entry)
        if stay and (entry.kind == EventKind.INSTALL or not _stays_on(entry)):
            self._close(stay)
        elif stay:
            stay.last = entry
            return
        if entry.kind == EventKind.REMOVE:
            place = entry.carrier, entry.position.upper()
            same_day = [s for s in self.left.get(place, ()) if s.last.date == entry.date]
            self.left[place] = [*same_day[-1:], Stay(unit, entry, entry)]
        elif entry.kind == EventKind.INSTALL or (_on_wing(entry) and entry.position):
            stay = Stay(unit, entry, entry)
            for key in _keys(entry):
                self.stays[key].append(stay)

    def _close(self, stay: Stay) -> None:
        for key in _keys(stay.first):
            self.stays[key].remove(stay)

    def _doubt_relisted(self) -> None:
        """Doubt the units that only a list of present ages shows, if a later list may too."""
        listed: dict[object, list[Unit]] = defaultdict(list)
        for unit in self.unnamed:
            if [entry.kind for entry in unit.entries] == [EventKind.STATUS]:
                [entry] = unit.entries
                listed[entry.carrier, entry.position, entry.installed_on].append(unit)
        for units in listed.values():
            latest = max((unit.entries[0].date, unit.entries[0].upload or 0) for unit in units)
            for unit in units:
                [entry] = unit.entries
                if (entry.upload or 0) != latest[1]:
                    unit.doubt = unit.doubt or (entry, LISTED_AGAIN)


def _keys(entry: Entry) -> list[object]:
    """Return where to look for an event's stay. With no place, only its install date can tell."""
    places = [("engine", entry.engine), ("aircraft", entry.aircraft)]
    keys: list[object] = [place for place in places if place[1]]
    if not keys and (since := _since(entry)):
        return [since]
    return keys


def _fits(earlier: Entry, later: Entry) -> bool:
    """Return whether two events can be in one place."""
    positions = {earlier.position.upper(), later.position.upper()} - {""}
    return len(positions) < 2 and not earlier.elsewhere(later)


def _since(entry: Entry) -> date | None:
    return entry.date if entry.kind == EventKind.INSTALL else entry.installed_on


def _turn(entry: Entry) -> int:
    if entry.kind == EventKind.INSPECT:
        return 2 if entry.reason == Reason.NO_FAULT_FOUND else 0
    turns: dict[str, int] = {EventKind.REMOVE: 1, EventKind.INSTALL: 3, EventKind.STATUS: 4}
    return turns.get(entry.kind, 2)


def _stays_on(entry: Entry) -> bool:
    if entry.kind == EventKind.STATUS:
        return entry.reason == Place.INSTALLED
    return entry.kind not in (EventKind.REMOVE, EventKind.SCRAP)


def _on_wing(entry: Entry) -> bool:
    return _stays_on(entry) and (entry.carrier is not None or entry.kind == EventKind.INSTALL)


def _ends_or_visits(entry: Entry) -> bool:
    return entry.kind == EventKind.REMOVE or (entry.kind != EventKind.INSTALL and _on_wing(entry))


def _from_the_shop(entry: Entry, occupied: bool) -> bool:
    if entry.kind in (EventKind.OVERHAUL, EventKind.SCRAP):
        return not occupied and not (entry.kind == EventKind.SCRAP and _self_aged(entry))
    if entry.kind != EventKind.INSPECT:
        return False
    return entry.reason == Reason.NO_FAULT_FOUND or not (entry.carrier or _self_aged(entry))


def _self_aged(entry: Entry) -> bool:
    return (entry.tsn, entry.tso, entry.tsi) != (None, None, None)


def _ages_agree(install: Entry, later: Entry) -> bool | None:
    """Return whether every counter that two rows share shows one use; None if nothing tells."""
    pairs = [(install.tsn, later.tsn), (install.tso, later.tso)]
    if install.engine_meter is not None and later.engine_meter is not None:
        pairs.append((install.engine_meter, later.engine_meter))
    elif install.aircraft == later.aircraft:
        pairs.append((install.meter, later.meter))
    if install.kind == EventKind.INSTALL:
        pairs.append((0.0, later.tsi))
    uses = [high - low for low, high in pairs if low is not None and high is not None]
    if uses and min(uses) < -1:
        return False
    return not differs(min(uses), max(uses), max(uses)) if len(uses) > 1 else None


def _likeness(stay: Stay) -> object:
    """Return what is equal for units so alike that it makes no difference which one is meant."""
    if not is_unnamed(stay.unit.serial):
        return stay.unit.serial
    return tuple((entry.date, content_order(entry)) for entry in stay.unit.entries)
