"""Beginning a unit's periods on aircraft, also where no install is on record."""

from __future__ import annotations

from datetime import date

from ...terms import EventKind
from ..identity.engines import made_by
from ..types import Entry, FindingCode, Stint
from .overhauls import OverhaulFinding


class StintKeeping(OverhaulFinding):
    def _arrive(self, entry: Entry) -> bool:
        """Return whether the use at an event on an aircraft is known, and move the unit there."""
        stint = self.stint
        if stint and self._another_stint(entry, stint):
            message = "It turns up elsewhere, or newly installed, with no removal in between."
            self._turns_up_elsewhere(entry, message)
        if not self.stint:
            self._implied_install(entry)
            self._follow_engine(entry.date, entry.aircraft)
        if entry.tso is not None:
            self._find_overhaul(entry, entry.tso)
        measured = self._advance(entry)
        if self.clock.adrift and entry.kind != EventKind.INSPECT:
            self._note_adrift(entry)
        if measured or entry.kind != EventKind.INSPECT:
            self._track(None if entry.undated and entry.kind == EventKind.REMOVE else entry.date)
        return measured

    def _turns_up_elsewhere(self, entry: Entry, message: str) -> None:
        self._note(FindingCode.TWO_PLACES, entry, message, [self.life])
        self._end_stint(entry.installed_on or entry.date)
        self._doubt_next(FindingCode.TWO_PLACES, entry, "")
        self.lost = True

    def _another_stint(self, entry: Entry, stint: Stint) -> bool:
        if entry.installed_on and stint.start:
            return entry.installed_on != stint.start
        return entry.elsewhere(stint)

    def _implied_install(self, entry: Entry) -> None:
        """Begin a stint from a later row, which is all that is known of its install."""
        tsi = entry.tsi
        whole_period = tsi is not None or entry.installed_on is not None
        if self.tracked and not whole_period and entry.kind != EventKind.STATUS:
            what = "removed" if entry.kind == EventKind.REMOVE else "inspected on an aircraft"
            self._doubt_next(
                FindingCode.NOT_INSTALLED, entry, f"It is {what}, but was not installed."
            )
        if entry.installed_on and entry.installed_on < self.last and self.lives:
            message = "This period begins before its previous one has ended."
            self._note(FindingCode.TWO_PLACES, entry, message, [self.previous])
            self._doubt_next(FindingCode.TWO_PLACES, entry, "")
        tsn, tso = (
            None if value is None or tsi is None else max(value - tsi, 0.0)
            for value in (entry.tsn, entry.tso)
        )
        first = not self.lives
        self.assumed_new |= first
        self._begin_stint(entry, entry.installed_on, tsn, tso, None, implied=True)
        self.start_assumed = tsi is None
        if self.life and first and entry.installed_on is None:
            self.life.unknown_entry = True

    def _begin_stint(
        self,
        entry: Entry,
        day: date | None,
        tsn: float | None,
        tso: float | None,
        reading: float | None,
        implied: bool = False,
    ) -> None:
        if self.lives:
            self._check_off_wing(entry, tsn, tso, implied)
        else:
            # Its first row may be an overhaul, since which it has flown with no record.
            shown = self.clock.at_rest(tsn, None), self.clock.at_rest(None, tso)
            self.clock.use = max(self.clock.use, *(use or 0.0 for use in shown))
        self.clock.learn(tsn, tso)
        if implied:
            self.dates.begin_stint(day, tsn, tso)
        else:
            self.dates.begin_stint(None if entry.undated else entry.date, tsn, tso)
        self.stint = Stint(self.serial, entry.aircraft, entry.position, day, entry.id)
        if entry.engine:
            self.stint.engine, self.stint.by_engine = entry.engine, self.by_engine
            moves = self.carriers.moves(entry.engine)
            self.moves_made = made_by(moves, day or entry.date, entry.aircraft)
            if self.moves_made:
                self.stint.aircraft = moves[self.moves_made - 1].to
        if self.stint.by_engine:
            self.clock.fit(self.carriers.engine(entry.engine), day, reading)
        else:
            self.clock.fit(self.carriers.aircraft(self.stint.aircraft), day, reading)
        self.ledger.stints.append(self.stint)
        self.earlier_track, self.start_assumed = len(self.life.track) if self.life else 0, False
        if self.life is None:
            self._begin_life(day)
        else:
            self.stint.lives.append(self.life)
            self._track(day)
        for code, cause, message in self.pending:
            self._note(code, cause, message, [self.life])
        self.pending = []
