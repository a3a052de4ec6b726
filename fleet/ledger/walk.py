"""One serial's events, in order, to its lives."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from ..terms import FAILURES, UNSCHEDULED
from .clock import Clock, Origin, differs
from .meters import Meter
from .types import Entry, Fitted, Ledger, Life, Note, Removal, Rules, Stint


class Walk:
    """Lives are kept in the clock's use until `finish`, when it is known where age 0 lies."""

    def __init__(
        self,
        serial: str,
        rules: Rules,
        meter_of: Callable[[int | None], Meter | None],
        into: Ledger,
    ) -> None:
        self.serial, self.rules, self.meter_of, self.ledger = serial, rules, meter_of, into
        self.clock = Clock(self._found)
        self.origin = self.clock.first_origin
        self.lives: list[tuple[Life, Origin]] = []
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
        self.pending: list[tuple[str, Entry, str]] = []

    def take(self, entry: Entry) -> None:
        self.group = entry.group or self.group
        if self.scrapped and entry.kind != "scrap" and entry.reason != "scrapped":
            self.scrapped = False
            self._doubt_next("after_scrap", entry, "It has an event after it was scrapped.")
        meter = self.meter_of(entry.aircraft)
        suspect = meter is not None and entry.id in meter.suspects
        before = self.life
        getattr(self, f"_{entry.kind}")(entry._replace(meter=None) if suspect else entry)
        if suspect:
            # With an age on the row, the life does not depend on the meter.
            relied_on = entry.tsi is None and entry.tsn is None and entry.tso is None
            touched = self.life or before
            message = f"The aircraft's meter, {entry.meter:,.10g}, is out of order with its others."
            self._note("meter_backwards", entry, message, [touched] if relied_on else [])
        self.previous, self.last = self.life or before or self.previous, entry.date

    def finish(self, last_event: Entry) -> None:
        as_of = self.last
        if self.stint:
            day = self.clock.run_to_latest()
            as_of = max(day or as_of, as_of)
            if day:
                self._mark(as_of)
            elif self.life and last_event.kind == "install":
                message = "It is installed, but no reading or present age says how old it is now."
                self._note("no_reading", last_event, message, [])
        running = self.life
        if running:
            self._close("installed" if self.stint else running.ending or "stored")
        for code, entry, message in self.pending:
            self._note(code, entry, message, [])
        for life, origin in self.lives:
            zero = origin.use or 0.0
            life.entry, life.lower = _age(life.entry, zero), _age(life.lower, zero)
            life.upper = None if life.upper is None else _age(life.upper, zero)
            life.track = [(day, _age(use, zero)) for day, use in life.track]
            life.unknown_entry |= origin.use is None and self.assumed_new
            self.ledger.lives.append(life)
        if self.stint:
            zero = self.origin.use or 0.0
            inspected = None if self.clear_at is None else _age(self.clear_at, zero)
            self.ledger.fitted.append(Fitted(self.stint, running, as_of, inspected))

    def _install(self, entry: Entry) -> None:
        if self.stint:
            message = "It is installed again with no removal since its last install."
            self._note("two_places", entry, message, [self.life])
            self._leave(entry.date)
            self.lost = True
            self._doubt_next("two_places", entry, "")
        if self.orphan == (entry.aircraft, entry.position) and not (entry.tsn or entry.tso):
            # More likely the install that belongs before that removal, wrongly dated.
            self._doubt_next("not_installed", entry, "")
        self.tracked, self.orphan = True, None
        self.assumed_new |= not self.lives
        self._fit(entry, entry.date, entry.tsn, entry.tso, entry.meter)

    def _remove(self, entry: Entry) -> None:
        measured = self._arrive(entry)
        stint, life = self.stint, self.life
        assert stint
        use = self.clock.use - stint.track[0][1] if measured else None
        day = None if entry.undated else entry.date
        self.ledger.removals.append(Removal(self.serial, day, entry.reason, use))
        self._leave(entry.date)
        self._conclude(entry, measured)
        if life and self.life is life:
            life.ending = entry.reason

    def _inspect(self, entry: Entry) -> None:
        on_wing = self.stint or entry.aircraft or not self.lives
        measured = self._arrive(entry) if on_wing else not self.lost
        if entry.reason == "defect":
            self._conclude(entry, measured)
        elif not measured:
            self._note("no_age", entry, "A clear inspection has no age, so it was not used.", [])
        elif self.life and self.rules.inspection_restores:
            self._close("restored")
            self._renew()
            if self.stint:
                self._open(entry.date)
        elif self.life:
            self.clear_at = self.clock.use
        elif self.stint:
            # A defect was found earlier and is gone: it was repaired in place.
            self._renew(self.rules.repair_keeps_age)
            self._open(entry.date)

    def _status(self, entry: Entry) -> None:
        flown = entry.tsi or entry.tso or entry.tsn
        at_rest = self.clock.at_rest(entry.tsn, entry.tso)
        more = at_rest is not None and at_rest > self.clock.use and differs(at_rest, self.clock.use)
        if entry.reason == "installed" or self.stint or more or (flown and not self.lives):
            if not self._arrive(entry) and self.life:
                self._note("no_reading", entry, "Its present age cannot be worked out.", [])
        elif not self.lives:
            self._fit(entry, None, entry.tsn, entry.tso, None)
            self._mark(entry.date)
        if entry.reason != "installed" and self.stint:
            self._leave(entry.date)
        if entry.reason == "scrapped":
            self._scrap(entry)

    def _overhaul(self, entry: Entry) -> None:
        self.orphan = None
        in_place = self.stint and entry.aircraft and entry.aircraft == self.stint.aircraft
        # A TSO of 0 is the value after the overhaul; any other is the value before it.
        before = entry._replace(tso=entry.tso or None)
        if in_place:
            self._arrive(before)
        elif self.stint:
            self._left_unrecorded(before, "overhauled")
        elif self.lives:
            self._rest(before, before.tsn, before.tso)
        else:
            self.clock.learn(entry.tsn, None)
        if self.life:
            self._close("overhaul")
        self.clock.overhaul()
        self._renew()
        if in_place:
            self._open(entry.date)

    def _scrap(self, entry: Entry) -> None:
        if self.stint and (entry.aircraft or entry.reason in FAILURES):
            self._remove(entry._replace(reason=entry.reason or "other"))
        elif self.stint:
            self._left_unrecorded(entry, "scrapped")
        elif entry.reason in FAILURES:
            self._conclude(entry, not self.lost)
        if self.life:
            self._close("scrapped")
        self.scrapped = True

    def _left_unrecorded(self, entry: Entry, verb: str) -> None:
        """Without its removal, nobody knows whether the unit had failed."""
        self.lost = not self.clock.advance(entry)
        self._mark(entry.date)
        self._note("two_places", entry, f"It was {verb} while still installed.", [self.life])
        self._leave(entry.date)

    def _arrive(self, entry: Entry) -> bool:
        """Bring the unit to an event on an aircraft. False if its use there is unknown."""
        stint = self.stint
        if stint and self._another_stint(entry, stint):
            message = "It turns up elsewhere, or newly installed, with no removal in between."
            self._note("two_places", entry, message, [self.life])
            self._leave(entry.installed_on or entry.date)
            self._doubt_next("two_places", entry, "")
            self.lost = True
        if not self.stint:
            self._implied_install(entry)
        measured = self.clock.advance(entry)
        if measured or entry.kind != "inspect":
            self._mark(None if entry.undated and entry.kind == "remove" else entry.date)
        return measured

    def _another_stint(self, entry: Entry, stint: Stint) -> bool:
        if entry.installed_on and stint.start:
            return entry.installed_on != stint.start
        return None not in (stint.aircraft, entry.aircraft) and stint.aircraft != entry.aircraft

    def _implied_install(self, entry: Entry) -> None:
        """The row itself is all that is known of the install before it."""
        tsi, whole = entry.tsi, entry.tsi is not None or entry.installed_on is not None
        if self.tracked and not whole and entry.kind != "status":
            what = "removed" if entry.kind == "remove" else "inspected on an aircraft"
            self._doubt_next("not_installed", entry, f"It is {what}, but was not installed.")
        if entry.installed_on and entry.installed_on < self.last and self.lives:
            message = "This period begins before its previous one has ended."
            self._note("two_places", entry, message, [self.previous])
            self._doubt_next("two_places", entry, "")
        tsn, tso = (
            None if value is None or tsi is None else max(value - tsi, 0.0)
            for value in (entry.tsn, entry.tso)
        )
        first = not self.lives
        self.assumed_new |= first
        self._fit(entry, entry.installed_on, tsn, tso, None, implied=True)
        if self.life and first and entry.installed_on is None:
            self.life.unknown_entry = True

    def _fit(
        self,
        entry: Entry,
        day: date | None,
        tsn: float | None,
        tso: float | None,
        reading: float | None,
        implied: bool = False,
    ) -> None:
        if self.lives:
            self._rest(entry, tsn, tso, implied)
        self.clock.learn(tsn, tso)
        self.clock.fit(self.meter_of(entry.aircraft), day, reading)
        self.stint = Stint(self.serial, entry.aircraft, entry.position, day, entry.id)
        self.ledger.stints.append(self.stint)
        if self.life is None:
            self._open(day)
        else:
            self.stint.lives.append(self.life)
            self._mark(day)
        for code, cause, message in self.pending:
            self._note(code, cause, message, [self.life])
        self.pending = []

    def _rest(
        self, entry: Entry, tsn: float | None, tso: float | None, implied: bool = False
    ) -> None:
        """Compare the counters of a unit that is off the aircraft with where it was left."""
        clock, ended = self.clock, self.life is None
        expected_tso = clock.use + clock.offsets.get("tso", -(self.origin.use or 0.0))
        if tso is not None and tso < expected_tso and differs(tso, expected_tso):
            if tso == 0 or ended:
                # The TSO went back to 0: an overhaul that has no row of its own.
                if self.life:
                    self._close("overhaul")
                clock.overhaul()
                self._renew()
        elif tso is not None and "tso" not in clock.offsets and tsn is None and not ended:
            clock.offsets["tso"] = expected_tso - clock.use
        use = clock.at_rest(tsn, tso)
        lost, self.lost = self.lost, False
        if use is None or not differs(use, clock.use):
            if use is None and lost and self.life:
                self._note("no_age", entry, "Its age here is unknown.", [self.life])
        elif use < clock.use and ended and tsn == 0 and (implied or self._previous_tracked()):
            # Some shops restart the time since new at a repair.
            clock.first_tsn = False
            self._renew()
        elif use < clock.use:
            message = f"Its age is {clock.use - use:,.6g} less than at its previous event."
            self._note("age_backwards", entry, message, [self.previous])
            self._doubt_next("age_backwards", entry, "")
        elif lost:
            clock.use = use
            if ended and not self.rules.repair_keeps_age and self.origin is not clock.first_origin:
                self.origin = Origin(use if tso is None else use - tso)
        else:
            # It may have failed unseen meanwhile, so it is at risk again only from here.
            message = f"It has gained {use - clock.use:,.6g} since its last event, unrecorded."
            self._note("unrecorded_use", entry, message, [])
            if self.life:
                self._close("unrecorded_use")
            clock.use = use

    def _previous_tracked(self) -> bool:
        return self.previous is not None and not self.previous.unknown_entry

    def _conclude(self, entry: Entry, measured: bool) -> None:
        """End the life if the event is a failure."""
        life, failures = self.life, UNSCHEDULED if self.rules.unscheduled_is_failure else FAILURES
        self.lost |= not measured
        if life is None:
            if entry.kind == "remove":
                # It flew on after its defect was found; the repair comes only now.
                self._repaired(self.rules.repair_keeps_age)
            return
        if not measured and life.unknown_entry and entry.kind == "remove" and entry.aircraft:
            message = "It is removed with no install before it and no age."
            self._note("not_installed", entry, message, [life])
            self.orphan = entry.aircraft, entry.position
        elif not measured:
            message = "It has no age, and no aircraft reading gives one."
            self._note("no_age", entry, message, [life] if entry.reason in failures else [])
        if entry.reason not in failures:
            return
        sound = life.entry if self.clear_at is None else self.clear_at
        self._close(entry.reason)
        life.upper, life.mode = self.clock.use, entry.mode
        if entry.reason == "defect":
            life.lower = max(sound, life.entry)
        if measured and life.upper == life.entry:
            message = "It failed with no time in service. It is counted, but kept out of fits."
            self._note("zero_life", entry, message, [])
        self._repaired(self.rules.repair_keeps_age)

    def _repaired(self, keep_age: bool) -> None:
        self.clock.repaired_at = self.clock.use
        self._renew(keep_age)

    def _renew(self, keep_age: bool = False) -> None:
        if not keep_age:
            self.origin = Origin(self.clock.use)

    def _open(self, day: date | None) -> None:
        self.life = Life(self.serial, len(self.lives) + 1, self.clock.use, group=self.group)
        self.lives.append((self.life, self.origin))
        self.clear_at, self.clock.estimated = None, False
        if self.stint:
            self.stint.lives.append(self.life)
        self._mark(day)

    def _mark(self, day: date | None) -> None:
        for holder in (self.life, self.stint):
            if holder:
                holder.track.append((day, self.clock.use))

    def _close(self, ending: str) -> None:
        life, self.life = self.life, None
        assert life
        life.lower, life.ending, life.estimated = self.clock.use, ending, self.clock.estimated
        # The group at the start: a label that only failure rows carry would bias a comparison.
        life.group = life.group or (self.group if not self.tracked else "")
        self.previous = life

    def _leave(self, day: date) -> None:
        assert self.stint
        self.stint.end, self.stint = day, None

    def _found(self, code: str, entry: Entry, message: str, contradiction: bool) -> None:
        self._note(code, entry, message, [self.life, self.previous] if contradiction else [])

    def _doubt_next(self, code: str, entry: Entry, message: str) -> None:
        """Set aside the life that this event is about to begin or continue."""
        self.pending.append((code, entry, message))

    def _note(self, code: str, entry: Entry, message: str, lives: list[Life | None]) -> None:
        touched = tuple(life for life in lives if life)
        for life in touched:
            life.set_aside = life.set_aside or code
        if message:
            self.ledger.notes.append(Note(code, self.serial, entry.id, message, touched))


def _age(use: float, zero: float) -> float:
    return round(max(use - zero, 0.0), 6)
