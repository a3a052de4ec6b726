"""Which aircraft an engine was on, from the rows that name both."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from itertools import groupby
from typing import NamedTuple

from ...terms import EventKind


class Sighting(NamedTuple):
    """An engine on an aircraft. `kind` is that of the engine's own event, or else empty."""

    day: date
    aircraft: int
    kind: str = ""


class Move(NamedTuple):
    """An engine's change of place. None is off the wing, or else nowhere that is on record.

    Unless `dated`, it happened on some day between two sightings, so use around it is unknown.
    """

    day: date
    origin: int | None
    to: int | None
    dated: bool


def moves_of(named: Iterable[Sighting], own: Iterable[tuple[int, Sighting]]) -> list[Move]:
    """Return an engine's moves, in order.

    `named` come from the rows that name it as their engine. `own` are the events, by part, of
    serials that have its number. Such a serial is the engine if both were on one aircraft.
    """
    sightings, own = set(named), list(own)
    seen_on = {sighting.aircraft for sighting in sightings}
    parts = {part for part, sighting in own if sighting.aircraft in seen_on}
    if len(parts) == 1:
        sightings |= {sighting for part, sighting in own if part in parts}

    moves: list[Move] = []
    here: int | None = None
    last_seen = date.min
    for day, group in groupby(sorted(sightings), key=lambda sighting: sighting.day):
        kinds: dict[int, set[str]] = {}
        for sighting in group:
            kinds.setdefault(sighting.aircraft, set()).add(sighting.kind)
        order = sorted((a != here, EventKind.REMOVE not in kinds[a], a) for a in kinds)
        for _, _, aircraft in order:
            installed, stayed = EventKind.INSTALL in kinds[aircraft], aircraft == here
            if here is None:
                moves.append(Move(day, None, aircraft, installed))
            elif not stayed and last_seen == day:
                moves.append(Move(day, here, aircraft, True))
            elif not stayed:
                moves += [Move(last_seen, here, None, False), Move(day, None, aircraft, False)]
            here, last_seen = aircraft, day
            if EventKind.REMOVE in kinds[aircraft] and not (stayed and installed):
                moves.append(Move(day, aircraft, None, True))
                here = None
    return moves


def made_by(moves: list[Move], day: date, aircraft: int | None) -> int:
    """Return how many of the moves came before an event on that day and aircraft."""
    before = sum(move.day < day for move in moves)
    if aircraft is None or (before and moves[before - 1].to == aircraft):
        return before
    arrivals = (i for i, move in enumerate(moves, 1) if (move.day, move.to) == (day, aircraft))
    return next(arrivals, before)
