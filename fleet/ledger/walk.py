"""One serial's events, in order, to its lives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ..terms import FAILURES, UNSCHEDULED, EventKind, Place, Reason
from .clock import Clock, Origin, differs, is_slip
from .identity.engines import Move, made_by
from .meters import SLACK, SLIP, Calendar, Meter, carried_on
from .types import Ending, Entry, FindingCode, Fitted, Ledger, Life, Note, Removal, Rules, Stint


class Carriers(NamedTuple):
    """The meters of aircraft and of engines, and each engine's moves, by id."""

    aircraft: Callable[[int | None], Meter | None]
    engine: Callable[[int | None], Meter | None]
    moves: Callable[[int], list[Move]]


class Walk:
    """Lives are kept in the clock's use until `finish`, each with where its age 0 lies.

    What the unit did under another number than `part` gives its age, but is kept out of the ledger.
    """

    def __init__(
        self, serial: str, part: int, rules: Rules, carriers: Carriers, into: Ledger
    ) -> None:
        self.serial, self.rules, self.carriers = serial, rules, carriers
        self.own_part, self.own_ledger = part, into
        self.part, self.ledger = part, into
        self.clock = Clock()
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

    def take(self, entry: Entry) -> None:
        """Apply the serial's next event."""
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

    def finish(self, last_event: Entry) -> None:
        """Turn use into ages, and add the lives and the fitted unit to the ledger."""
        as_of = self.last
        if self.stint:
            self._follow_engine(date.max, None)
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
            self.ledger.fitted.append(Fitted(self.stint, running, as_of, inspected))
        self.ledger = self.own_ledger
        for entry, life, slip in self.slips:
            self._note_out_of_order(
                entry, [] if slip < SLIP * (life.upper or life.lower) else [life]
            )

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

    def _without_blank_tso(self, entry: Entry) -> Entry:
        """Return a row without its TSO of 0, if the unit has flown, so that it is no age."""
        if entry.kind != EventKind.INSTALL and entry.reason != Place.STORED:
            use = self.clock.at_rest(entry.tsn, None)
            if self.stint and not self.stint.engine and not entry.elsewhere(self.stint):
                use = self.clock.apart_from_tso(entry)
            flown = entry.tsi or (use is not None and use - self.clock.use) or 0
            self.zero_is_blank |= flown > SLACK
        elif self.zero_is_blank and self.life:
            overhauled = self.life.ending == Reason.SCHEDULED
            message = (
                "Its TSO is 0 here, but was also 0 after it had flown. It was taken "
                f"{'to' if overhauled else 'not to'} have been overhauled."
            )
            self._note(FindingCode.AGES_DISAGREE, entry, message, [])
            if overhauled:
                return entry
        return entry._replace(tso=None) if self.zero_is_blank else entry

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
        in_shop = entry.carrier is None or entry.reason == Reason.NO_FAULT_FOUND
        if self.stint and entry.bare and entry.reason == Reason.NO_FAULT_FOUND:
            message = "A shop found no fault while it was installed, so no removal was overruled."
            self._note(FindingCode.TWO_PLACES, entry, message, [])
            return
        on_wing = self.stint or not in_shop or not self.lives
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
        if not on_wing and entry.tso == 0:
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

    def _overhauled(self) -> None:
        if self.life:
            self._end_life(Ending.OVERHAUL)
        self.clock.overhaul()
        self._renew()

    def _overhaul_unless_new(self) -> None:
        """Take a TSO of 0 off the wing for an overhaul, unless the unit has not flown yet."""
        if differs(self.clock.use, self.zero):
            self._overhauled()

    @property
    def zero(self) -> float:
        """Return the use at which the present life's age was 0."""
        return self.origin.use or 0.0

    @property
    def tso_zero(self) -> float:
        """Return the use at which the TSO is expected to have been 0."""
        return -self.clock.offsets.get("tso", -self.zero)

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

    def _find_overhaul(self, entry: Entry, tso: float) -> None:
        """Begin a new life if a row's TSO shows that this stint followed an overhaul."""
        life, stint, use = self.life, self.stint, self.clock.apart_from_tso(entry)
        if not (life and stint) or use is None:
            return
        (day, start), at = stint.track[0], use - tso
        if not differs(at, self.tso_zero) or abs(at - start) >= abs(at - self.tso_zero):
            return
        ending = Ending.OVERHAUL
        if differs(at, start, entry.tsn or use - self.zero):
            if at < start:
                return
            if not self.start_assumed:
                if "tso" not in self.clock.offsets:
                    message = "Its TSO shows an overhaul while it was installed."
                    self._note(FindingCode.AGES_DISAGREE, entry, message, [])
                return
            message = f"It gained {at - start:,.6g} before an overhaul that is not on record."
            self._note(FindingCode.UNRECORDED_USE, entry, message, [])
            ending, stint.track[0] = Ending.UNRECORDED_USE, (day, at)
        elif len(stint.lives) > 1:
            return
        else:
            at = start

        now, clear_at, track = self.clock.use, self.clear_at, life.track[self.earlier_track + 1 :]
        if self.earlier_track:
            del life.track[self.earlier_track :]
            self.clock.use = start
            self._end_life(ending)
        else:
            self.lives.pop()
        stint.lives.remove(life)
        self.life = replace(
            life, entry=at, ending="", unknown_entry=False, track=[(day, at), *track]
        )
        self.origin, self.earlier_track = Origin(at), 0
        self.lives.append((self.life, self.origin, self.part))
        stint.lives.append(self.life)
        self.clock.use = max(now, at)
        self.clock.overhaul(at)
        self.clear_at = clear_at if clear_at is not None and clear_at > at else None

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
        self.clock.learn(tsn, tso)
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

    def _check_off_wing(
        self, entry: Entry, tsn: float | None, tso: float | None, implied: bool = False
    ) -> None:
        """Compare the counters of a unit that is off the aircraft with where it was left."""
        clock = self.clock
        ended = self.life is None
        expected_tso, by_tsn = clock.use - self.tso_zero, clock.at_rest(tsn, None)
        gained = 0.0 if by_tsn is None else max(by_tsn - clock.use, 0.0)
        overhauled = False
        if tso is not None and tso < expected_tso + gained:
            since_left = tso <= gained + SLACK
            fallen = tso < expected_tso and (ended or since_left)
            over = 0.0 if since_left else expected_tso
            # The TSO went back: an overhaul that has no row of its own.
            overhauled = (fallen and differs(tso, expected_tso, over)) or (
                since_left and differs(tso, expected_tso + gained, expected_tso + gained)
            )
        if overhauled:
            self._overhauled()
        elif tso is not None and "tso" not in clock.offsets and tsn is None and not ended:
            clock.offsets["tso"] = expected_tso - clock.use
        use = clock.at_rest(tsn, tso)
        lost, self.lost = self.lost, False
        if use is None or not differs(use, clock.use):
            if use is None and lost and self.life:
                self._note(FindingCode.NO_AGE, entry, "Its age here is unknown.", [self.life])
        elif not lost and is_slip(use, clock.use, tsn or tso or 0.0):
            message = f"Its age is {abs(use - clock.use):,.6g} out from its previous event's."
            self._note(FindingCode.AGES_DISAGREE, entry, message, [])
            if self.zero < clock.use:
                # Its age goes on, and is the one that the row gives.
                clock.use = max(use, self.life.entry if self.life else self.zero)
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
        if overhauled and tso is not None and tso <= gained + SLACK:
            self.origin = Origin(clock.use - tso)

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
        # The group at the start: a label that only failure rows carry would bias a comparison.
        if not life.group and not self.tracked:
            life.group = self.group
        self.previous = life
        # Nothing that is learnt later may move its ages.
        _, origin, part = self.lives[-1]
        self.lives[-1] = life, Origin(origin.use), part

    def _end_stint(self, day: date) -> None:
        assert self.stint
        self.stint.end, self.stint, self.listed = day, None, None

    def _note_adrift(self, entry: Entry) -> None:
        message = (
            "Its engine changed aircraft, and no reading tells its use since. Give the engine's "
            "hours or cycles, or the unit's age."
        )
        self._note(FindingCode.ENGINE_MOVED, entry, message, [self.life])

    def _note_out_of_order(self, entry: Entry, lives: list[Life | None]) -> None:
        message = f"The meter, {entry.meter:,.10g}, is out of order with its other readings."
        self._note(FindingCode.METER_BACKWARDS, entry, message, lives)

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
