"""How much a serial has been used, from whichever counters its rows carry.

Use is counted from the serial's first event. Each counter is then that use plus an offset, which
is learned the first time the counter is seen.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from .meters import Meter
from .types import Entry


def differs(a: float, b: float, over: float = 0.0) -> bool:
    """Beyond rounding: by more than 1, and more than 1% of the use being measured."""
    return abs(a - b) > max(1.0, 0.01 * over)


@dataclass
class Origin:
    """The use at which a life's age was 0. None until some row tells."""

    use: float | None = None
    # Whether a time since overhaul told, which outranks a time since new.
    firm: bool = False


class Clock:
    def __init__(self, report: Callable[[str, Entry, str, bool], None]) -> None:
        self.report = report
        self.use = 0.0
        self.offsets: dict[str, float] = {}
        self.first_origin = Origin()
        # Whether the unit's first life is still what its TSO counts, and its TSN.
        self.first_tso = self.first_tsn = True
        # The use at a repair that may or may not have reset the TSO.
        self.repaired_at: float | None = None
        self.estimated = False
        self.fit(None, None, None)

    def fit(self, meter: Meter | None, day: date | None, reading: float | None) -> None:
        """A new stint begins at the present use."""
        self.meter, self.at_install = meter, self.use
        self.anchor = self.use, day, reading

    def overhaul(self) -> None:
        self.offsets["tso"], self.first_tso, self.repaired_at = -self.use, False, None

    def at_rest(self, tsn: float | None, tso: float | None) -> float | None:
        """The use that a unit's counters show while it is off the aircraft."""
        shown = [
            value - self.offsets[name]
            for name, value in (("tsn", tsn), ("tso", tso))
            if value is not None and name in self.offsets
        ]
        return shown[0] if shown else None

    def learn(self, tsn: float | None, tso: float | None) -> None:
        """Set the counters' offsets from their values at the present use."""
        origin = self.first_origin
        if tso is not None:
            self.offsets["tso"], self.repaired_at = tso - self.use, None
            if self.first_tso and not origin.firm:
                origin.use, origin.firm = self.use - tso, True
        if tsn is not None:
            self.offsets["tsn"] = tsn - self.use
            if self.first_tsn and origin.use is None:
                origin.use = self.use - tsn

    def advance(self, entry: Entry) -> bool:
        """Move to an event on the aircraft. False if nothing tells how far that is."""
        start = self.use
        by_tsi = None if entry.tsi is None else self.at_install + entry.tsi
        by_meter = None
        if entry.meter is not None and self.anchor[2] is not None:
            by_meter = self.anchor[0] + entry.meter - self.anchor[2]
        by_tsn = self.at_rest(entry.tsn, None)
        others = [use for use in (by_tsn, by_tsi, by_meter) if use is not None]
        by_tso = self._by_tso(entry, others)
        shown = {"TSO": by_tso, "TSN": by_tsn, "TSI": by_tsi, "the aircraft's meter": by_meter}
        known = [(name, use) for name, use in shown.items() if use is not None]
        use = known[0][1] if known else self._unstated(entry)
        if use is None:
            return False

        # A counter seen for the first time cannot be below the use since the life began.
        first = entry.tso if entry.tso is not None and self.first_tso else entry.tsn
        if self.first_origin.use is None and self.first_tso and first is not None and first < use:
            known, use = [("the age on the row", first), *known], first
        if use < start and differs(use, start):
            cause = "meter_backwards" if known and known[0][1] is by_meter else "age_backwards"
            name = known[0][0] if known else "the aircraft's meter"
            message = (
                f"{name[0].upper()}{name[1:]} is {start - use:,.6g} less than the rows before."
            )
            self.report(cause, entry, message, True)
        elif rival := next((k for k in known[1:] if differs(k[1], use, use - start)), None):
            message = (
                f"The use since the last event is {use - start:,.6g} by {known[0][0]}, which was "
                f"taken, but {rival[1] - start:,.6g} by {rival[0]}."
            )
            self.report("ages_disagree", entry, message, False)
        self.use = max(use, start)
        self.learn(entry.tsn, entry.tso)
        if entry.tsi is not None:
            self.at_install = self.use - entry.tsi
        if entry.meter is not None or known:
            self.anchor = self.use, None if entry.undated else entry.date, entry.meter
        return True

    def run_to_latest(self) -> date | None:
        """Age an installed unit to its aircraft's last reading, and return that reading's date."""
        if not (self.meter and self.meter.latest):
            return None
        day, value = self.meter.latest
        if self.anchor[1] and day < self.anchor[1]:
            return None
        use = self._by_readings((value, False))
        if use is None:
            return None
        self.use = max(self.use, use)
        return day

    def _by_tso(self, entry: Entry, others: list[float]) -> float | None:
        kept = self.at_rest(None, entry.tso)
        if entry.tso is None or self.repaired_at is None:
            return kept
        reset = self.repaired_at + entry.tso
        if kept is None:
            return None if others else reset
        if others:
            return min(kept, reset, key=lambda use: abs(use - others[0]))
        return kept if kept >= self.use else reset

    def _unstated(self, entry: Entry) -> float | None:
        """The row has no counter that was seen before."""
        if self.meter and not entry.undated:
            reading = (entry.meter, False) if entry.meter is not None else self.meter.on(entry.date)
            if reading and (use := self._by_readings(reading)) is not None:
                return use
        age = entry.tsn if entry.tso is None else entry.tso
        if age is not None and self.first_origin.use is None and self.first_tso:
            return age
        return None

    def _by_readings(self, reading: tuple[float, bool]) -> float | None:
        use, day, value = self.anchor
        start = (value, False) if value is not None else day and self.meter and self.meter.on(day)
        if not start:
            return None
        self.estimated |= start[1] or reading[1]
        return use + reading[0] - start[0]
