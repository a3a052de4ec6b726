"""A part's events to its ledger."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import pairwise

from ..terms import EventKind, is_unnamed
from .dating import cut_off
from .identity.engines import Move
from .identity.modifications import Lineage
from .identity.unnamed import units_of
from .meters import Meter
from .ordering import in_order
from .shop import settled
from .types import Entry, FindingCode, Ledger, Life, Note, Rules, Stint
from .walk import Walk
from .walking.state import Carriers

MeterOf = Callable[[int | None], Meter | None]


@dataclass(frozen=True)
class Surroundings:
    """What the rest of the records say about a part's units. By default, nothing."""

    engine_meter: MeterOf = lambda engine: None
    moves: Callable[[int], list[Move]] = lambda engine: []
    # The name of the engine or aircraft that an event was on.
    place: Callable[[Entry], str] = lambda entry: ""
    lineage: Callable[[str, list[Entry]], Lineage] = lambda serial, entries: Lineage(entries)


def derive(
    serials: Mapping[str, list[Entry]],
    rules: Rules,
    meter_of: MeterOf,
    until: date | None = None,
    daily_use: float | None = None,
    hindsight: bool = False,
    around: Surroundings | None = None,
) -> Ledger:
    """Return the ledger of a part's serials.

    With `until`, only what had happened by that day. `daily_use` dates undated installs.
    """
    ledger, known = Ledger(), around or Surroundings()

    def cut(whole: Meter | None) -> Meter | None:
        return whole.until(until, hindsight) if whole and until else whole

    carriers = Carriers(
        cache(lambda aircraft: cut(meter_of(aircraft))),
        cache(lambda engine: cut(known.engine_meter(engine))),
        cache(lambda engine: [m for m in known.moves(engine) if m.day <= (until or date.max)]),
    )
    for name, unit in sorted(units_of(serials, known.place).items()):
        entries = in_order(unit.entries)
        first, part = entries[0], entries[0].part
        ledger.undated |= any(entry.undated and entry.kind != EventKind.STATUS for entry in entries)
        if is_unnamed(unit.serial):
            ledger.unnamed[name], lineage = unit.serial, Lineage(entries)
        else:
            lineage = known.lineage(name, entries)
        entries = lineage.entries
        if until:
            ledger.unplaced |= bool(not daily_use and first.tsi and not first.installed_on)
            entries = cut_off(entries, until, daily_use)
        if not any(entry.part == part for entry in entries):
            continue
        count = len(ledger.lives)
        walk = Walk(name, part, rules, carriers, ledger)
        entries = settled(entries)
        for entry in entries:
            walk.take(entry)
        walk.finish(entries[-1])
        ledger.last_date = max(ledger.last_date or date.min, walk.last)
        if unit.doubt and unit.doubt[0].date <= (until or date.max):
            entry, message = unit.doubt
            lives = ledger.lives[count:]
            _note(ledger, Note(FindingCode.WHICH_UNIT, name, entry.id, message, tuple(lives)))
        if lineage.doubt:
            _note(ledger, _not_carried(name, first, lineage, ledger.lives[count : count + 1]))
    ledger.last_date = max([f.as_of for f in ledger.fitted] + [ledger.last_date or date.min])
    if ledger.last_date == date.min:
        ledger.last_date = None
    _set_aside_shared_positions(ledger)
    return ledger


def _note(ledger: Ledger, note: Note) -> None:
    for life in note.lives:
        life.set_aside = life.set_aside or note.code
    ledger.notes.append(note)


def _not_carried(name: str, first: Entry, lineage: Lineage, lives: list[Life]) -> Note:
    """Return the finding for a unit that may have an age under another part number."""
    assert lineage.doubt
    removal, number, unit, _ = lineage.doubt
    message = f"This serial of {number} was removed for modification on {removal.date}"
    if lineage.certain:
        message += f", but that part counts {unit}. Give its age at this event."
        return Note(FindingCode.AGE_NOT_CARRIED, name, first.id, message, tuple(lives))
    message += ". It was taken to be another unit; if it is this one, give its age at this event."
    return Note(FindingCode.AGE_NOT_CARRIED, name, first.id, message)


def shared_positions(ledger: Ledger) -> Iterator[tuple[Stint, Stint, date]]:
    """Yield each stint that never left its position, the first to take its place, and when."""
    places: dict[tuple[int | None, int | None, str], list[tuple[date, Stint]]] = {}
    for stint in ledger.stints:
        if (stint.engine or stint.aircraft) and stint.position and stint.start:
            place = stint.engine, None if stint.engine else stint.aircraft, stint.position.upper()
            places.setdefault(place, []).append((stint.start, stint))
    for stints in places.values():
        stints.sort(key=lambda pair: (pair[0], pair[1].end or date.max, pair[1].serial))
        for (_, first), (start, second) in pairwise(stints):
            if start < (first.end or date.max) and first.serial != second.serial:
                yield first, second, start


def _set_aside_shared_positions(ledger: Ledger) -> None:
    for first, second, start in shared_positions(ledger):
        lives = (*first.lives[-1:], *second.lives[:1])
        other = f"serial {first.serial}"
        if first.serial in ledger.unnamed:
            other = "a unit with no serial"
        message = (
            f"It was installed on {start} in position {second.position}, where {other} was still "
            "fitted."
        )
        _note(ledger, Note(FindingCode.POSITION_TAKEN, second.serial, second.event, message, lives))
