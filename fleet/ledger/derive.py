"""A part's events to its ledger."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from datetime import date
from functools import cache
from itertools import pairwise

from ..terms import EventKind
from .dating import cut_off
from .meters import Meter
from .ordering import in_order
from .types import Entry, FindingCode, Ledger, Note, Rules, Stint
from .walk import Walk

MeterOf = Callable[[int | None], Meter | None]


def derive(
    serials: Mapping[str, list[Entry]],
    rules: Rules,
    meter_of: MeterOf,
    until: date | None = None,
    daily_use: float | None = None,
    hindsight: bool = False,
) -> Ledger:
    """Return the ledger of a part's serials.

    With `until`, only what had happened by that day. `daily_use` dates undated installs.
    """
    ledger = Ledger()

    @cache
    def meter(aircraft: int | None) -> Meter | None:
        whole = meter_of(aircraft)
        return whole.until(until, hindsight) if whole and until else whole

    for serial in sorted(serials):
        entries = in_order(serials[serial])
        ledger.undated |= any(entry.undated and entry.kind != EventKind.STATUS for entry in entries)
        if until:
            first = entries[0]
            ledger.unplaced |= bool(not daily_use and first.tsi and not first.installed_on)
            entries = cut_off(entries, until, daily_use)
        if entries:
            walk = Walk(serial, rules, meter, ledger)
            for entry in entries:
                walk.take(entry)
            walk.finish(entries[-1])
            ledger.last_date = max(ledger.last_date or date.min, walk.last)
    ledger.last_date = max([f.as_of for f in ledger.fitted] + [ledger.last_date or date.min])
    if ledger.last_date == date.min:
        ledger.last_date = None
    _set_aside_shared_positions(ledger)
    return ledger


def _set_aside_shared_positions(ledger: Ledger) -> None:
    """Set aside the life that never left a position, and the first to take its place."""
    places: dict[tuple[int, str], list[tuple[date, Stint]]] = {}
    for stint in ledger.stints:
        if stint.aircraft and stint.position and stint.start:
            place = stint.aircraft, stint.position.upper()
            places.setdefault(place, []).append((stint.start, stint))
    for stints in places.values():
        stints.sort(key=lambda pair: (pair[0], pair[1].end or date.max, pair[1].serial))
        for (_, first), (start, second) in pairwise(stints):
            if start < (first.end or date.max) and first.serial != second.serial:
                lives = (*first.lives[-1:], *second.lives[:1])
                for life in lives:
                    life.set_aside = life.set_aside or FindingCode.POSITION_TAKEN
                message = (
                    f"It was installed on {start} in position {second.position}, where serial "
                    f"{first.serial} was still fitted."
                )
                ledger.notes.append(
                    Note(FindingCode.POSITION_TAKEN, second.serial, second.event, message, lives)
                )
