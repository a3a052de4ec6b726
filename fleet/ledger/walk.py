"""One serial's events, in order, to its lives."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from ..terms import FAILURES, UNSCHEDULED, EventKind, Place, Reason
from .clock import differs
from .meters import SLIP, Calendar, carried_on
from .types import Ending, Entry, FindingCode, Fitted, Ledger, Life, Removal, SinceNew, Stint
from .walking.stints import StintKeeping


class Walk(StintKeeping):
    """Takes one serial's events in order, and adds its lives to a ledger."""

    def take(self, entry: Entry) -> None:
        """Apply the serial's next event."""
        self.dates.reach(entry)
        if entry.part != self.part:
            self._renumber(entry)
        self.group = entry.group or self.group
        if self.scrapped and entry.kind != EventKind.SCRAP and entry.reason != Place.SCRAPPED:
            self.scrapped = False
            self._doubt_next(
                FindingCode.AFTER_SCRAP, entry, "It has an event after it was scrapped."
            )
        if entry.tso == 0 and entry.kind != EventKind.OVERHAUL:
            entry = self._without_blank_tso(entry)
        self.by_engine = False
        if entry.engine or (self.stint and self.stint.engine):
            entry = self._on_engine(entry)
        meter = self._meter(entry)
        before, step = self.life, STEPS[entry.kind]
        if meter and meter.replacements and entry.meter is not None:
            entry = entry._replace(meter=carried_on(meter.replacements, entry.date, entry.meter))
        if meter is None or entry.id not in meter.suspects:
            step(self, entry)
        else:
            # With an age on the row, the life does not depend on the meter.
            relied_on = entry.tsi is None and entry.tsn is None and entry.tso is None
            slip = meter.slips.get(entry.id)
            step(self, entry if slip else entry._replace(meter=None))
            touched = self.life or before
            if slip and touched and relied_on and self.part == self.own_part:
                self.slips.append((entry, touched, slip))
            else:
                self._note_out_of_order(entry, [touched] if relied_on else [])
        self.previous, self.last = self.life or before or self.previous, entry.date
        if self.lost:
            self.clock.knows_tsn = False

    def finish(self, last_event: Entry) -> None:
        """Turn use into ages, and add the lives and the fitted unit to the ledger."""
        as_of = self.last
        if self.stint:
            self._follow_engine(date.max, None)
            if isinstance(self.clock.meter, Calendar):
                self._use_present_calendar(self.stint)
            day = self.clock.run_to_latest()
            if self.stint.engine and not (self.stint.aircraft or self.stint.by_engine or day):
                # Its engine is off the wing, so it is as old as when that came off.
                day = self.clock.anchor_day if self.moves_made else None
            as_of = max(day or as_of, as_of)
            if self.clock.adrift:
                self._note_adrift(last_event)
            elif day:
                self._track(as_of)
            elif self.life and last_event.kind == EventKind.INSTALL:
                message = "It is installed, but no reading or present age says how old it is now."
                self._note(FindingCode.NO_READING, last_event, message, [])
        running = self.life
        if running:
            self._end_life(Place.INSTALLED if self.stint else running.ending or Place.STORED)
        for code, entry, message in self.pending:
            self._note(code, entry, message, [])
        own = [(life, origin) for life, origin, part in self.lives if part == self.own_part]
        for number, (life, origin) in enumerate(own, 1):
            zero, life.number = origin.use or 0.0, number
            life.entry, life.lower = _age(life.entry, zero), _age(life.lower, zero)
            life.upper = None if life.upper is None else _age(life.upper, zero)
            life.track = [(day, _age(use, zero)) for day, use in life.track]
            life.unknown_entry |= origin.use is None and self.assumed_new
            self.own_ledger.lives.append(life)
        if self.stint:
            zero = self.origin.use or 0.0
            inspected = None if self.clear_at is None else _age(self.clear_at, zero)
            since_new = self._since_new(running)
            self.ledger.fitted.append(Fitted(self.stint, running, as_of, inspected, since_new))
        self.ledger = self.own_ledger
        for entry, life, slip in self.slips:
            self._note_out_of_order(
                entry, [] if slip < SLIP * (life.upper or life.lower) else [life]
            )

    def _since_new(self, running: Life | None) -> SinceNew:
        in_doubt = self.clock.adrift or bool(running and running.set_aside)
        use = round(self.clock.earlier_use + self.clock.use, 6)
        return SinceNew(use, self.clock.knows_tsn and not in_doubt)

    def _use_present_calendar(self, stint: Stint) -> None:
        """Count days by the aircraft that the unit is on now. An engine may have moved it."""
        self.clock.meter = calendar = self.carriers.aircraft(stint.aircraft)
        if isinstance(calendar, Calendar) and calendar.unseen:
            self.ledger.unseen += 1

    def _renumber(self, entry: Entry) -> None:
        """Go on under another part number, with the age that the unit has."""
        unsure = self.lost or bool(self.life and self.life.set_aside)
        if self.life:
            self._end_life(Reason.MODIFICATION)
        self.part, self.tracked, self.previous = entry.part, False, None
        self.ledger = self.own_ledger if entry.part == self.own_part else Ledger()
        if unsure and entry.tsn is None and entry.tso is None:
            message = "Its age under its earlier part number is in doubt."
            self._doubt_next(FindingCode.AGE_NOT_CARRIED, entry, message)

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
        stint.removed = self.ledger.removals[-1], entry.id
        self._end_stint(entry.date)
        self._end_if_failed(entry, measured)
        if life and self.life is life:
            life.ending = entry.reason

    def _inspect(self, entry: Entry) -> None:
        on_wing = self.stint or entry.carrier or not self.lives
        if entry.reason == Reason.NO_FAULT_FOUND and (
            entry.bare or (self.lives and not self.stint)
        ):
            self._no_fault_found(entry)
            return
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
            # A defect was found earlier and is gone: it was repaired in place, at any time since.
            found = self.dates.renewed
            self._renew(self.rules.repair_keeps_age)
            self.dates.renewed = found
            self._begin_life(entry.date)
        if entry.reason != Reason.DEFECT:
            self.dates.inspect()
        if not on_wing and entry.tso == 0:
            self._overhaul_unless_new()

    def _no_fault_found(self, entry: Entry) -> None:
        """Take a shop's test of a removed unit. It is not the part's scheduled inspection."""
        if self.stint:
            message = "A shop found no fault while it was installed, so no removal was overruled."
            self._note(FindingCode.TWO_PLACES, entry, message, [])
            self.dates.doubt_repair()
        elif not self.lives:
            message = "A shop found no fault, but no earlier removal of this serial is on record."
            self._note(FindingCode.WHICH_UNIT, entry, message, [])
        elif entry.tso == 0:
            self._overhaul_unless_new()

    def _status(self, entry: Entry) -> None:
        if self.stint and self.listed and _listed_twice(self.listed, entry):
            message = "It is listed as installed twice, with different ages or places."
            self._turns_up_elsewhere(entry, message)
        self.listed = entry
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
        elif entry.tso == 0:
            self._overhaul_unless_new()
        if entry.reason != Place.INSTALLED and self.stint:
            self._end_stint(entry.date)
        if entry.reason == Place.SCRAPPED:
            self._scrap(entry)

    def _overhaul(self, entry: Entry) -> None:
        self.orphan = None
        in_place = self.stint and entry.carrier and not entry.elsewhere(self.stint)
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
        self._overhauled()
        if in_place:
            self._begin_life(entry.date)

    def _scrap(self, entry: Entry) -> None:
        if self.stint and (entry.carrier or entry.reason in FAILURES):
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
        self.lost = not self._advance(entry)
        self._track(entry.date)
        self._note(
            FindingCode.TWO_PLACES, entry, f"It was {verb} while still installed.", [self.life]
        )
        self._end_stint(entry.date)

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
        if not measured and life.unknown_entry and entry.kind == EventKind.REMOVE and entry.carrier:
            message = "It is removed with no install before it and no age."
            self._note(FindingCode.NOT_INSTALLED, entry, message, [life])
            self.orphan = entry.aircraft, entry.position
        elif not measured:
            message = "It has no age, and no meter reading gives one."
            self._note(
                FindingCode.NO_AGE, entry, message, [life] if entry.reason in failures else []
            )
        if entry.reason not in failures:
            return
        sound = life.entry if self.clear_at is None else self.clear_at
        self._end_life(entry.reason)
        life.upper, life.mode = self.clock.use, entry.mode
        if entry.reason == Reason.DEFECT:
            life.lower = min(max(sound, life.entry), life.upper)
        if measured and life.upper == life.entry:
            message = "It failed with no time in service. It is counted, but kept out of fits."
            self._note(FindingCode.ZERO_LIFE, entry, message, [])
        before = self.dates.renewed
        self._repaired(self.rules.repair_keeps_age)
        if entry.reason == Reason.NO_FAULT_FOUND:
            # It counts as a failure, but nothing was repaired, so its months run on.
            self.dates.renewed = before
        elif entry.kind == EventKind.INSPECT and not (self.stint or self.rules.repair_keeps_age):
            # A shop's finding may be dated long after the repair.
            self.dates.renew_unseen(before)


STEPS: dict[str, Callable[[Walk, Entry], None]] = {
    EventKind.INSTALL: Walk._install,
    EventKind.REMOVE: Walk._remove,
    EventKind.INSPECT: Walk._inspect,
    EventKind.STATUS: Walk._status,
    EventKind.OVERHAUL: Walk._overhaul,
    EventKind.SCRAP: Walk._scrap,
}


def _listed_twice(first: Entry, second: Entry) -> bool:
    """Return whether one list of installed units gives a serial twice, and differently."""
    if second.reason != Place.INSTALLED or first.date != second.date:
        return False
    # Undated lists of different months may have been imported on one day.
    if (first.undated or second.undated) and first.upload != second.upload:
        return False
    pairs = (first.tsn, second.tsn), (first.tso, second.tso), (first.tsi, second.tsi)
    return first.elsewhere(second) or any(
        differs(a, b, a) for a, b in pairs if a is not None and b is not None
    )


def _age(use: float, zero: float) -> float:
    return round(max(use - zero, 0.0), 6)
