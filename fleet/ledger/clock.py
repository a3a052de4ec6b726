"""How much a serial has been used, from whichever counters its rows carry.

Use is counted from the serial's first event. Each counter is then that use plus an offset, which
is learned the first time the counter is seen.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from .meters import SLIP, Meter
from .types import Entry, FindingCode

METER = "the meter"
# A counter's name in messages, and the use that it shows.
Counter = tuple[str, float]


def differs(a: float, b: float, over: float = 0.0) -> bool:
    """Return whether two figures differ by more than rounding: over 1, and over 1% of `over`."""
    return abs(a - b) > max(1.0, SLIP * over)


def is_slip(a: float, b: float, age: float) -> bool:
    """Return whether two figures differ by under 1% of the unit's age."""
    return abs(a - b) < SLIP * age


@dataclass
class Origin:
    """The use at which a life's age was 0. None until some row tells."""

    use: float | None = None
    # Whether a time since overhaul told, which outranks a time since new.
    firm: bool = False


class Clock:
    def __init__(self) -> None:
        # What the last `advance` found wrong: a code, a message, and whether it contradicts.
        self.fault: tuple[FindingCode, str, bool] | None = None
        self.use = 0.0
        self.offsets: dict[str, float] = {}
        self.first_origin = Origin()
        # Whether the unit's first life is still what its TSO counts, and its TSN.
        self.first_tso = self.first_tsn = True
        # The use at a repair that may or may not have reset the TSO.
        self.repaired_at: float | None = None
        self.estimated = False
        # The most use that any counter puts before the first event, and whether a TSN vouches
        # for it with nothing in doubt since.
        self.earlier_use, self.knows_tsn = 0.0, False
        self.fit(None, None, None)

    def fit(self, meter: Meter | None, day: date | None, reading: float | None) -> None:
        """Begin a new stint at the present use."""
        self.meter, self.at_install = meter, self.use
        # Whether its engine has moved, and the use since then is unknown.
        self.adrift = False
        self._anchor(day, reading)

    def switch(self, day: date, meter: Meter | None, dated: bool, flying: bool) -> None:
        """Go on by another meter from a day, having counted the use up to it if it was `flying`."""
        if dated and flying:
            reading = self.meter.on(day) if self.meter else None
            use = self._by_readings(reading) if reading else None
            dated = use is not None
            self.use = max(self.use, use or 0.0)
        self.meter = meter
        self.adrift |= not dated
        self._anchor(None if self.adrift else day, None)

    def _anchor(self, day: date | None, reading: float | None) -> None:
        """Tie the present use to a day and a meter reading, to measure later use from."""
        self.anchor_use, self.anchor_day, self.anchor_reading = self.use, day, reading

    def overhaul(self, at: float | None = None) -> None:
        """Count the TSO from a use: by default the present one."""
        self.offsets["tso"] = -(self.use if at is None else at)
        self.first_tso, self.repaired_at = False, None

    def apart_from_tso(self, entry: Entry) -> float | None:
        """Return the use at an event on the aircraft by any counter but its TSO."""
        return next((use for use in self._others(entry) if use is not None), None)

    def _others(self, entry: Entry) -> tuple[float | None, float | None, float | None]:
        """Return the use by the TSN, by the TSI and by the meter."""
        by_tsi = None if entry.tsi is None else self.at_install + entry.tsi
        by_meter = None
        if entry.meter is not None and self.anchor_reading is not None:
            by_meter = self.anchor_use + entry.meter - self.anchor_reading
        return self.at_rest(entry.tsn, None), by_tsi, by_meter

    def at_rest(self, tsn: float | None, tso: float | None) -> float | None:
        """Return the use that a unit's counters show while it is off the aircraft."""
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
            self.earlier_use = max(self.earlier_use, tso - self.use)
            if self.first_tso and not origin.firm:
                origin.use, origin.firm = self.use - tso, True
        if tsn is not None:
            self.offsets["tsn"] = tsn - self.use
            self.earlier_use = max(self.earlier_use, tsn - self.use)
            # A TSN that has fallen behind was restarted by a shop, or is wrong.
            self.knows_tsn = not differs(tsn, self.earlier_use + self.use, tsn)
            if self.first_tsn and origin.use is None:
                origin.use = self.use - tsn

    def advance(self, entry: Entry, zero: float) -> bool:
        """Return whether anything tells the use at an event on the aircraft, and move there.

        `zero` is the use at which the present life's age was 0.
        """
        start, self.fault = self.use, None
        by_tsn, by_tsi, by_meter = self._others(entry)
        others = [use for use in (by_tsn, by_tsi, by_meter) if use is not None]
        by_tso = self._by_tso(entry, others)
        shown = {"TSO": by_tso, "TSN": by_tsn, "TSI": by_tsi, METER: by_meter}
        known = [(name, use) for name, use in shown.items() if use is not None]
        if known:
            _, use = known[0]
        elif (unstated := self._unstated(entry)) is not None:
            use = unstated
        else:
            return False

        # A counter seen for the first time cannot be below the use since the life began.
        first = entry.tso if entry.tso is not None and self.repaired_at is None else entry.tsn
        if self.first_origin.use is None and self.first_tso and first is not None and first < use:
            known, use = [("the age on the row", first), *known], first
        if use < start and differs(use, start):
            slip = is_slip(use, start, entry.tsn or start - zero)
            self._report_backwards(start - use, known, by_meter, slip)
        elif len(known) > 1:
            self._report_disagreement(start, known)
        self.use, self.adrift = max(use, start), False
        self.learn(entry.tsn, entry.tso)
        if entry.tsi is not None:
            self.at_install = self.use - entry.tsi
        if entry.meter is not None or known:
            self._anchor(None if entry.undated else entry.date, entry.meter)
        return True

    def run_to_latest(self) -> date | None:
        """Return the date of the aircraft's last reading, and age the installed unit to it."""
        if not (self.meter and self.meter.latest):
            return None
        day, value = self.meter.latest
        if self.anchor_day and day < self.anchor_day:
            return None
        use = self._by_readings((value, False))
        if use is None:
            return None
        self.use = max(self.use, use)
        return day

    def _report_backwards(
        self,
        shortfall: float,
        known: list[Counter],
        by_meter: float | None,
        slip: bool,
    ) -> None:
        code, name = FindingCode.AGE_BACKWARDS, METER
        if known:
            name, use = known[0]
            if use is by_meter:
                code = FindingCode.METER_BACKWARDS
        message = f"{name[0].upper()}{name[1:]} is {shortfall:,.6g} less than the rows before."
        self.fault = code, message, not slip

    def _report_disagreement(self, start: float, known: list[Counter]) -> None:
        """Report the first counter that differs from the one that was taken, if any does."""
        name, use = known[0]
        for other_name, other_use in known[1:]:
            if differs(other_use, use):
                message = (
                    f"The use since the last event is {use - start:,.6g} by {name}, which was "
                    f"taken, but {other_use - start:,.6g} by {other_name}."
                )
                self.fault = FindingCode.AGES_DISAGREE, message, False
                return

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
        """Return the use at a row that has no counter seen before, if anything else tells."""
        if self.meter and not entry.undated:
            reading = (entry.meter, False) if entry.meter is not None else self.meter.on(entry.date)
            if reading and (use := self._by_readings(reading)) is not None:
                return use
        age = entry.tsn if entry.tso is None else entry.tso
        if age is not None and self.first_origin.use is None and self.first_tso:
            return age
        return None

    def _by_readings(self, reading: tuple[float, bool]) -> float | None:
        start: tuple[float, bool] | None = None
        if self.anchor_reading is not None:
            start = self.anchor_reading, False
        elif self.anchor_day and self.meter:
            start = self.meter.on(self.anchor_day)
        if start is None:
            return None
        start_value, start_estimated = start
        end_value, end_estimated = reading
        self.estimated |= start_estimated or end_estimated
        return self.anchor_use + end_value - start_value
