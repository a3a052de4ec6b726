"""What is known of a unit at one point in its history, and how its lives begin and end."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from ..clock import Clock, Origin
from ..identity.engines import Move
from ..meters import Meter
from ..types import Entry, FindingCode, Ledger, Life, Note, Rules, Stint
from .dates import Dates


class Carriers(NamedTuple):
    """The meters of aircraft and of engines, and each engine's moves, by id."""

    aircraft: Callable[[int | None], Meter | None]
    engine: Callable[[int | None], Meter | None]
    moves: Callable[[int], list[Move]]


class UnitState:
    """Lives are kept in the clock's use until `finish`, each with where its age 0 lies.

    What the unit did under another number than `part` gives its age, but is kept out of the ledger.
    """

    def __init__(
        self, serial: str, part: int, rules: Rules, carriers: Carriers, into: Ledger
    ) -> None:
        self.serial, self.rules, self.carriers = serial, rules, carriers
        self.own_part, self.own_ledger = part, into
        self.part, self.ledger = part, into
        self.clock, self.dates = Clock(), Dates()
        self.origin = self.clock.first_origin
        self.lives: list[tuple[Life, Origin, int]] = []
        self.life: Life | None = None
        self.stint: Stint | None = None
        self.clear_at: float | None = None
        self.group, self.last = "", date.min
        # The life that the previous event belonged to, which a contradiction also touches.
        self.previous: Life | None = None
        # Whether some use went unmeasured, and whether an install was ever seen.
        self.lost = self.tracked = self.scrapped = self.assumed_new = False
        # Where a removal with no install and no age took place.
        self.orphan: tuple[int | None, str] | None = None
        self.pending: list[tuple[FindingCode, Entry, str]] = []
        # Readings a little out of order that a life rests on, with how far out they are.
        self.slips: list[tuple[Entry, Life, float]] = []
        # Whether the event in hand is read on its engine's meter, and that engine's moves so far.
        self.by_engine, self.moves_made = False, 0
        # How much of the life's track lies before the stint, and whether the stint's start is
        # only taken to be where the previous one ended.
        self.earlier_track, self.start_assumed = 0, False
        # Whether these records write a TSO of 0 for "never overhauled".
        self.zero_is_blank = False
        self.listed: Entry | None = None

    @property
    def zero(self) -> float:
        """Return the use at which the present life's age was 0."""
        return self.origin.use or 0.0

    @property
    def tso_zero(self) -> float:
        """Return the use at which the TSO is expected to have been 0."""
        return -self.clock.offsets.get("tso", -self.zero)

    def _repaired(self, keep_age: bool) -> None:
        self.clock.repaired_at = self.clock.use
        self._renew(keep_age)

    def _renew(self, keep_age: bool = False) -> None:
        """Count age from the present use, unless the unit keeps its age."""
        if not keep_age:
            self.origin = Origin(self.clock.use)
            self.dates.renew()

    def _begin_life(self, day: date | None) -> None:
        self.life = Life(self.serial, len(self.lives) + 1, self.clock.use, group=self.group)
        self.lives.append((self.life, self.origin, self.part))
        self.clear_at, self.clock.estimated, self.earlier_track = None, False, 0
        if self.stint:
            self.stint.lives.append(self.life)
        self._track(day)

    def _track(self, day: date | None) -> None:
        """Add the present use to the tracks of the life and the stint."""
        for holder in (self.life, self.stint):
            if holder:
                holder.track.append((day, self.clock.use))

    def _end_life(self, ending: str) -> None:
        life, self.life = self.life, None
        assert life
        life.lower, life.ending, life.estimated = self.clock.use, ending, self.clock.estimated
        life.renewed, life.inspected = self.dates.renewed, self.dates.inspected
        # The group at the start: a label that only failure rows carry would bias a comparison.
        if not life.group and not self.tracked:
            life.group = self.group
        self.previous = life
        # Nothing that is learnt later may move its ages.
        _, origin, part = self.lives[-1]
        self.lives[-1] = life, Origin(origin.use), part

    def _end_stint(self, day: date) -> None:
        assert self.stint
        self.dates.end_stint(self.stint.removed is not None)
        self.stint.end, self.stint, self.listed = day, None, None

    def _advance(self, entry: Entry) -> bool:
        """Return whether the use at an event is known, having moved the clock there."""
        measured = self.clock.advance(entry, self.zero)
        if self.clock.fault:
            code, message, contradiction = self.clock.fault
            self._note(code, entry, message, [self.life, self.previous] if contradiction else [])
        return measured

    def _doubt_next(self, code: FindingCode, entry: Entry, message: str) -> None:
        """Set aside the life that this event is about to begin or continue."""
        self.pending.append((code, entry, message))

    def _note(
        self, code: FindingCode, entry: Entry, message: str, lives: list[Life | None]
    ) -> None:
        """Set the lives aside, and add a finding if there is a message."""
        if entry.tsn is None and code != FindingCode.ZERO_LIFE:
            self.clock.knows_tsn = False
        touched = tuple(life for life in lives if life)
        for life in touched:
            life.set_aside = life.set_aside or code
        if message:
            self.ledger.notes.append(Note(code, self.serial, entry.id, message, touched))
