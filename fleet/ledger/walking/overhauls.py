"""Overhauls and unrecorded use that only a unit's counters show."""

from __future__ import annotations

from dataclasses import replace

from ...terms import EventKind, Place, Reason
from ..clock import Origin, differs, is_slip
from ..meters import SLACK
from ..types import Ending, Entry, FindingCode
from .engines import EngineFollowing


class OverhaulFinding(EngineFollowing):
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

    def _overhauled(self) -> None:
        if self.life:
            self._end_life(Ending.OVERHAUL)
        self.clock.overhaul()
        self._renew()

    def _overhauled_unseen(self) -> None:
        before = self.dates.renewed
        self._overhauled()
        self.dates.renew_unseen(before)

    def _overhaul_unless_new(self) -> None:
        """Take a TSO of 0 off the wing for an overhaul, unless the unit has not flown yet."""
        if differs(self.clock.use, self.zero):
            self._overhauled_unseen()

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
        self.dates.renew_unseen(self.dates.renewed, stint.start)
        self.clear_at = clear_at if clear_at is not None and clear_at > at else None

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
            self._overhauled_unseen()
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
            clock.first_tsn, before = False, self.dates.renewed
            self._renew()
            self.dates.renew_unseen(before)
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
