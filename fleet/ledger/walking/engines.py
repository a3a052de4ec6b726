"""Which meter ages a unit, and following its engine from one aircraft to the next."""

from __future__ import annotations

from datetime import date

from ...terms import EventKind
from ..identity.engines import made_by
from ..meters import Calendar, Meter
from ..types import Entry, FindingCode, Life
from .state import UnitState


class EngineFollowing(UnitState):
    def _meter(self, entry: Entry) -> Meter | None:
        if self.by_engine:
            return self.carriers.engine(entry.engine or (self.stint.engine if self.stint else None))
        return self.carriers.aircraft(entry.aircraft)

    def _on_engine(self, entry: Entry) -> Entry:
        """Return the event with the reading that ages it: its engine's, if that can tell."""
        stint = self.stint
        stays = entry.kind != EventKind.INSTALL and stint is not None
        if stint and stays and (not entry.engine or stint.engine in (None, entry.engine)):
            latest = self.clock.meter.latest if stint.by_engine and self.clock.meter else None
            if latest and latest[0] < entry.date and entry.engine_meter is None and entry.meter:
                # The engine's readings have stopped, but the row says what it has been flying on.
                self._follow_engine(latest[0], None)
                stint.by_engine = False
                self.clock.switch(latest[0], self.carriers.aircraft(stint.aircraft), True, True)
            self._follow_engine(entry.date, entry.aircraft)
            self.by_engine = stint.by_engine
        elif meter := self.carriers.engine(entry.engine):
            needs_start = entry.installed_on is not None and entry.tsi is None
            read = entry.engine_meter is not None and not needs_start
            self.by_engine = read or meter.on(entry.installed_on or entry.date) is not None
        return entry._replace(meter=entry.engine_meter) if self.by_engine else entry

    def _follow_engine(self, day: date, aircraft: int | None) -> None:
        """Take the unit along on its engine's moves, up to an event on that day and aircraft."""
        stint = self.stint
        if not (stint and stint.engine):
            return
        moves = self.carriers.moves(stint.engine)
        made = max(made_by(moves, day, aircraft), self.moves_made)
        for move in moves[self.moves_made : made]:
            own_meter = stint.by_engine or isinstance(self.clock.meter, Calendar)
            if move.to != stint.aircraft and not own_meter:
                dated = move.dated and move.origin == stint.aircraft
                meter = self.carriers.aircraft(move.to)
                self.clock.switch(move.day, meter, dated, flying=stint.aircraft is not None)
            stint.aircraft = move.to
        self.moves_made = made

    def _note_adrift(self, entry: Entry) -> None:
        message = (
            "Its engine changed aircraft, and no reading tells its use since. Give the engine's "
            "hours or cycles, or the unit's age."
        )
        self._note(FindingCode.ENGINE_MOVED, entry, message, [self.life])

    def _note_out_of_order(self, entry: Entry, lives: list[Life | None]) -> None:
        message = (
            f"The meter, {entry.meter:,.10g}, is out of order with its other readings, or too far "
            "from them to be believed."
        )
        self._note(FindingCode.METER_BACKWARDS, entry, message, lives)
