"""One serial's events, in order, to its lives."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from ..terms import FAILURES, UNSCHEDULED, EventKind, Place, Reason
from .clock import Clock, Origin, differs
from .meters import Meter
from .types import Ending, Entry, FindingCode, Fitted, Ledger, Life, Note, Removal, Rules, Stint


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
        self.clock = Clock(self._note_from_clock)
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
        self.pending: list[tuple[FindingCode, Entry, str]] = []

    def take(self, entry: Entry) -> None:
        """Apply the serial's next event."""
        self.group = entry.group or self.group
        if self.scrapped and entry.kind != EventKind.SCRAP and entry.reason != Place.SCRAPPED:
            self.scrapped = False
            self._doubt_next(
                FindingCode.AFTER_SCRAP, entry, "It has an event after it was scrapped."
            )
        meter = self.meter_of(entry.aircraft)
        suspect = meter is not None and entry.id in meter.suspects
        before = self.life
        STEPS[entry.kind](self, entry._replace(meter=None) if suspect else entry)
        if suspect:
            # With an age on the row, the life does not depend on the meter.
            relied_on = entry.tsi is None and entry.tsn is None and entry.tso is None
            touched = self.life or before
            message = f"The aircraft's meter, {entry.meter:,.10g}, is out of order with its others."
            self._note(FindingCode.METER_BACKWARDS, entry, message, [touched] if relied_on else [])
        self.previous, self.last = self.life or before or self.previous, entry.date

    def finish(self, last_event: Entry) -> None:
        """Turn use into ages, and add the lives and the fitted unit to the ledger."""
        as_of = self.last
        if self.stint:
            day = self.clock.run_to_latest()
            as_of = max(day or as_of, as_of)
            if day:
                self._track(as_of)
            elif self.life and last_event.kind == EventKind.INSTALL:
                message = "It is installed, but no reading or present age says how old it is now."
                self._note(FindingCode.NO_READING, last_event, message, [])
        running = self.life
        if running:
            self._end_life(Place.INSTALLED if self.stint else running.ending or Place.STORED)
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
            self._note(FindingCode.TWO_PLACES, entry, message, [self.life])
            self._end_stint(entry.date)
            self.lost = True
            self._doubt_next(FindingCode.TWO_PLACES, entry, "")
        if self.orphan == (entry.aircraft, entry.position) and not (entry.tsn or entry.tso):
            # More likely the install that belongs before that removal, wrongly dated.
            self._doubt_next(FindingCode.NOT_INSTALLED, entry, "")
        self.tracked, self.orphan = True, None
        self.assumed_new |= not self.lives
        self._begin_stint(entry, entry.date, entry.tsn, entry.tso, entry.meter)

    def _remove(self, entry: Entry) -> None:
        measured = self._arrive(entry)
        stint, life = self.stint, self.life
        assert stint
        _, use_at_install = stint.track[0]
        use = self.clock.use - use_at_install if measured else None
        day = None if entry.undated else entry.date
        self.ledger.removals.append(Removal(self.serial, day, entry.reason, use))
        self._end_stint(entry.date)
        self._end_if_failed(entry, measured)
        if life and self.life is life:
            life.ending = entry.reason

    def _inspect(self, entry: Entry) -> None:
        on_wing = self.stint or entry.aircraft or not self.lives
        measured = self._arrive(entry) if on_wing else not self.lost
        if entry.reason == Reason.DEFECT:
            self._end_if_failed(entry, measured)
        elif not measured:
            self._note(
                FindingCode.NO_AGE, entry, "A clear inspection has no age, so it was not used.", []
            )
        elif self.life and self.rules.inspection_restores:
            self._end_life(Ending.RESTORED)
            self._renew()
            if self.stint:
                self._begin_life(entry.date)
        elif self.life:
            self.clear_at = self.clock.use
        elif self.stint:
            # A defect was found earlier and is gone: it was repaired in place.
            self._renew(self.rules.repair_keeps_age)
            self._begin_life(entry.date)

    def _status(self, entry: Entry) -> None:
        flown = entry.tsi or entry.tso or entry.tsn
        at_rest = self.clock.at_rest(entry.tsn, entry.tso)
        more = at_rest is not None and at_rest > self.clock.use and differs(at_rest, self.clock.use)
        if entry.reason == Place.INSTALLED or self.stint or more or (flown and not self.lives):
            if not self._arrive(entry) and self.life:
                self._note(
                    FindingCode.NO_READING, entry, "Its present age cannot be worked out.", []
                )
        elif not self.lives:
            self._begin_stint(entry, None, entry.tsn, entry.tso, None)
            self._track(entry.date)
        if entry.reason != Place.INSTALLED and self.stint:
            self._end_stint(entry.date)
        if entry.reason == Place.SCRAPPED:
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
            self._check_off_wing(before, before.tsn, before.tso)
        else:
            self.clock.learn(entry.tsn, None)
        if self.life:
            self._end_life(Ending.OVERHAUL)
        self.clock.overhaul()
        self._renew()
        if in_place:
            self._begin_life(entry.date)

    def _scrap(self, entry: Entry) -> None:
        if self.stint and (entry.aircraft or entry.reason in FAILURES):
            self._remove(entry._replace(reason=entry.reason or Reason.OTHER))
        elif self.stint:
            self._left_unrecorded(entry, "scrapped")
        elif entry.reason in FAILURES:
            self._end_if_failed(entry, not self.lost)
        if self.life:
            self._end_life(Place.SCRAPPED)
        self.scrapped = True

    def _left_unrecorded(self, entry: Entry, verb: str) -> None:
        """End a stint that has no removal, and set its life aside: it may have failed."""
        self.lost = not self.clock.advance(entry)
        self._track(entry.date)
        self._note(
            FindingCode.TWO_PLACES, entry, f"It was {verb} while still installed.", [self.life]
        )
        self._end_stint(entry.date)

    def _arrive(self, entry: Entry) -> bool:
        """Return whether the use at an event on an aircraft is known, and move the unit there."""
        stint = self.stint
        if stint and self._another_stint(entry, stint):
            message = "It turns up elsewhere, or newly installed, with no removal in between."
            self._note(FindingCode.TWO_PLACES, entry, message, [self.life])
            self._end_stint(entry.installed_on or entry.date)
            self._doubt_next(FindingCode.TWO_PLACES, entry, "")
            self.lost = True
        if not self.stint:
            self._implied_install(entry)
        measured = self.clock.advance(entry)
        if measured or entry.kind != EventKind.INSPECT:
            self._track(None if entry.undated and entry.kind == EventKind.REMOVE else entry.date)
        return measured

    def _another_stint(self, entry: Entry, stint: Stint) -> bool:
        if entry.installed_on and stint.start:
            return entry.installed_on != stint.start
        return None not in (stint.aircraft, entry.aircraft) and stint.aircraft != entry.aircraft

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
        self.clock.learn(tsn, tso)
        self.clock.fit(self.meter_of(entry.aircraft), day, reading)
        self.stint = Stint(self.serial, entry.aircraft, entry.position, day, entry.id)
        self.ledger.stints.append(self.stint)
        if self.life is None:
            self._begin_life(day)
        else:
            self.stint.lives.append(self.life)
            self._track(day)
        for code, cause, message in self.pending:
            self._note(code, cause, message, [self.life])
        self.pending = []

    def _check_off_wing(
        self, entry: Entry, tsn: float | None, tso: float | None, implied: bool = False
    ) -> None:
        """Compare the counters of a unit that is off the aircraft with where it was left."""
        clock = self.clock
        ended = self.life is None
        expected_tso = clock.use + clock.offsets.get("tso", -(self.origin.use or 0.0))
        if tso is not None and tso < expected_tso and differs(tso, expected_tso):
            if tso == 0 or ended:
                # The TSO went back to 0: an overhaul that has no row of its own.
                if self.life:
                    self._end_life(Ending.OVERHAUL)
                clock.overhaul()
                self._renew()
        elif tso is not None and "tso" not in clock.offsets and tsn is None and not ended:
            clock.offsets["tso"] = expected_tso - clock.use
        use = clock.at_rest(tsn, tso)
        lost, self.lost = self.lost, False
        if use is None or not differs(use, clock.use):
            if use is None and lost and self.life:
                self._note(FindingCode.NO_AGE, entry, "Its age here is unknown.", [self.life])
        elif use < clock.use and ended and tsn == 0 and (implied or self._previous_tracked()):
            # Some shops restart the time since new at a repair.
            clock.first_tsn = False
            self._renew()
        elif use < clock.use:
            message = f"Its age is {clock.use - use:,.6g} less than at its previous event."
            self._note(FindingCode.AGE_BACKWARDS, entry, message, [self.previous])
            self._doubt_next(FindingCode.AGE_BACKWARDS, entry, "")
        elif lost:
            clock.use = use
            if ended and not self.rules.repair_keeps_age and self.origin is not clock.first_origin:
                self.origin = Origin(use if tso is None else use - tso)
        else:
            # It may have failed unseen meanwhile, so it is at risk again only from here.
            message = f"It has gained {use - clock.use:,.6g} since its last event, unrecorded."
            self._note(FindingCode.UNRECORDED_USE, entry, message, [])
            if self.life:
                self._end_life(Ending.UNRECORDED_USE)
            clock.use = use

    def _previous_tracked(self) -> bool:
        return self.previous is not None and not self.previous.unknown_entry

    def _end_if_failed(self, entry: Entry, measured: bool) -> None:
        """End the life if the event is a failure."""
        life = self.life
        failures = UNSCHEDULED if self.rules.unscheduled_is_failure else FAILURES
        self.lost |= not measured
        if life is None:
            if entry.kind == EventKind.REMOVE:
                # It flew on after its defect was found; the repair comes only now.
                self._repaired(self.rules.repair_keeps_age)
            return
        if (
            not measured
            and life.unknown_entry
            and entry.kind == EventKind.REMOVE
            and entry.aircraft
        ):
            message = "It is removed with no install before it and no age."
            self._note(FindingCode.NOT_INSTALLED, entry, message, [life])
            self.orphan = entry.aircraft, entry.position
        elif not measured:
            message = "It has no age, and no aircraft reading gives one."
            self._note(
                FindingCode.NO_AGE, entry, message, [life] if entry.reason in failures else []
            )
        if entry.reason not in failures:
            return
        sound = life.entry if self.clear_at is None else self.clear_at
        self._end_life(entry.reason)
        life.upper, life.mode = self.clock.use, entry.mode
        if entry.reason == Reason.DEFECT:
            life.lower = max(sound, life.entry)
        if measured and life.upper == life.entry:
            message = "It failed with no time in service. It is counted, but kept out of fits."
            self._note(FindingCode.ZERO_LIFE, entry, message, [])
        self._repaired(self.rules.repair_keeps_age)

    def _repaired(self, keep_age: bool) -> None:
        self.clock.repaired_at = self.clock.use
        self._renew(keep_age)

    def _renew(self, keep_age: bool = False) -> None:
        """Count age from the present use, unless the unit keeps its age."""
        if not keep_age:
            self.origin = Origin(self.clock.use)

    def _begin_life(self, day: date | None) -> None:
        self.life = Life(self.serial, len(self.lives) + 1, self.clock.use, group=self.group)
        self.lives.append((self.life, self.origin))
        self.clear_at, self.clock.estimated = None, False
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
        # The group at the start: a label that only failure rows carry would bias a comparison.
        if not life.group and not self.tracked:
            life.group = self.group
        self.previous = life

    def _end_stint(self, day: date) -> None:
        assert self.stint
        self.stint.end, self.stint = day, None

    def _note_from_clock(
        self, code: FindingCode, entry: Entry, message: str, contradiction: bool
    ) -> None:
        self._note(code, entry, message, [self.life, self.previous] if contradiction else [])

    def _doubt_next(self, code: FindingCode, entry: Entry, message: str) -> None:
        """Set aside the life that this event is about to begin or continue."""
        self.pending.append((code, entry, message))

    def _note(
        self, code: FindingCode, entry: Entry, message: str, lives: list[Life | None]
    ) -> None:
        """Set the lives aside, and add a finding if there is a message."""
        touched = tuple(life for life in lives if life)
        for life in touched:
            life.set_aside = life.set_aside or code
        if message:
            self.ledger.notes.append(Note(code, self.serial, entry.id, message, touched))


STEPS: dict[str, Callable[[Walk, Entry], None]] = {
    EventKind.INSTALL: Walk._install,
    EventKind.REMOVE: Walk._remove,
    EventKind.INSPECT: Walk._inspect,
    EventKind.STATUS: Walk._status,
    EventKind.OVERHAUL: Walk._overhaul,
    EventKind.SCRAP: Walk._scrap,
}


def _age(use: float, zero: float) -> float:
    return round(max(use - zero, 0.0), 6)
