"""The use of a part's units, month by month."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from fleet.ledger.clock import differs
from fleet.ledger.dating import dated_track
from fleet.ledger.derive import shared_positions
from fleet.ledger.store import daily_use
from fleet.ledger.types import FindingCode, Ledger, Stint
from fleet.models import Part
from fleet.terms import Reason, Unit

from .carriers import Carriers
from .series import FOREVER, Use
from .spreading import CALENDAR, Curve, Span, by_month, evenly

# With these, a unit may be counted while it was not there.
MISPLACED = (FindingCode.POSITION_TAKEN, FindingCode.TWO_PLACES, FindingCode.WHICH_UNIT)


def unit_use(part: Part, ledger: Ledger, carriers: Carriers) -> Use:
    """Return the use of all units together, and the days for which some of it is missing."""
    found = _Spans(part, ledger, carriers)
    for stint in ledger.stints:
        found.add(stint)
    replaced = any(removal.reason == Reason.MODIFICATION for removal in ledger.removals)
    if not (ledger.fitted or replaced):
        # A log of removed units alone lacks the use of all those that stayed on.
        found.missing.append((0, FOREVER))
    awaited = [list(days) for days in sorted(found.awaited)]
    return replace(by_month(found.spans, found.missing), awaited=awaited)


class _Spans:
    def __init__(self, part: Part, ledger: Ledger, carriers: Carriers) -> None:
        self.part, self.ledger, self.carriers = part, ledger, carriers
        self.spans: list[Span] = []
        self.missing: list[tuple[int, int]] = []
        self.awaited: set[tuple[int, int]] = set()
        self.displaced = {
            first.event: day.toordinal() for first, _, day in shared_positions(ledger)
        }

    @cached_property
    def usual(self) -> float | None:
        return daily_use(self.part, self.ledger)

    def add(self, stint: Stint) -> None:
        dated = all(day for day, _ in stint.track)
        track = dated_track(stint.track, None if dated else self.usual)
        end = stint.end.toordinal() if stint.end else self._fitted_until(stint)
        if not track:
            self.missing.append((stint.start.toordinal() if stint.start else 0, end))
            return
        points = [(day.toordinal(), use) for day, use in track]
        if stint.removed and stint.removed[0].use is None:
            # Nothing measured the use up to its removal.
            points = points[:-1] if dated else []
        doubted = not dated or any(life.set_aside in MISPLACED for life in stint.lives)
        rest = [(points[-1][0] if points else 0, end)]
        one_meter = self.part.unit != Unit.DAYS and (stint.by_engine or not stint.engine)
        if points and one_meter and not doubted:
            # Its age may be unknown, and its meter still show how much it flew in later months.
            read, rest = self._by_meters(stint, points[-1][0], end)
            self.spans += read
        self.missing += rest
        if not dated and stint.end is None and points[0][1] == points[-1][1]:
            # It is listed as fitted, but nothing says since when.
            self.missing.append((0, points[0][0]))
        for (start, low), (stop, high) in pairwise(points):
            if high > low:
                spans = self._shared_out(stint, start, stop, high - low)
                if taken := self.displaced.get(stint.event):
                    # Its removal is missing, but two units cannot fly in one position.
                    spans = [
                        s.between(s.start, min(s.end, taken)) for s in spans if s.start < taken
                    ]
                self.spans += [s._replace(estimated=True) for s in spans] if doubted else spans

    def _fitted_until(self, stint: Stint) -> int:
        """Return the last day on which a unit is known to be fitted. Later use is awaited."""
        if stint.engine and not stint.aircraft and self.carriers.source.moves(stint.engine):
            # Its engine is off the wing.
            return 0
        silence = self.carriers.silence(stint.aircraft, None if stint.aircraft else stint.engine)
        self.awaited.add(silence)
        return silence[0]

    def _shared_out(self, stint: Stint, start: int, end: int, use: float) -> list[Span]:
        """Return the use between two events: by the meters as far as they agree with it."""
        if self.part.unit == Unit.DAYS and end > start:
            return [Span(start, end, use, CALENDAR, False)]
        read, unread = self._by_meters(stint, start, end)
        metered = sum(span.use for span in read)
        if metered == use and not unread:
            return read
        days = sum(last - first for first, last in unread)
        if days and metered <= use:
            return read + [evenly(a, b, (use - metered) * (b - a) / days) for a, b in unread]
        if metered <= 0:
            return [evenly(start, end, use)]
        estimated = differs(metered, use, 5 * use) and end - start > 1
        return [s._replace(use=s.use * use / metered, estimated=estimated) for s in read]

    def _by_meters(
        self, stint: Stint, start: int, end: int
    ) -> tuple[list[Span], list[tuple[int, int]]]:
        """Return the use that the meters show between two days, and the days that they do not."""
        read, unread = [], []
        for first, last, curve in self._legs(stint, start, end):
            if curve is None or curve.first >= last or curve.last <= first:
                unread.append((first, last))
                continue
            low, high = max(first, curve.first), min(last, curve.last)
            read.append(Span(low, high, curve.on(high) - curve.on(low), curve, False))
            unread += [(a, b) for a, b in ((first, low), (high, last)) if a < b]
        return read, unread

    def _legs(self, stint: Stint, start: int, end: int) -> list[tuple[int, int, Curve | None]]:
        """Return the days that each meter aged the unit. An engine takes it between aircraft."""
        unit, curve = self.part.unit, self.carriers.curve
        if end <= start:
            return []
        if stint.by_engine:
            return [(start, end, curve(unit, None, stint.engine))]
        moves = self.carriers.source.moves(stint.engine) if stint.engine else []
        if not moves:
            return [(start, end, curve(unit, stint.aircraft))]
        days = [min(max(move.day.toordinal(), start), end) for move in moves]
        places = [moves[0].origin, *(move.to for move in moves)]
        return [
            (first, last, curve(unit, aircraft))
            for (first, last), aircraft in zip(pairwise([start, *days, end]), places, strict=True)
            if first < last and aircraft
        ]
