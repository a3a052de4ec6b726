"""The aircraft's use by month, and the days for which the fleet's log has removals."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Max, Min, Q

from fleet.ledger.leaps import MOST_HOURS
from fleet.models import Event
from fleet.terms import METERS, EventKind, Unit

from .carriers import Carriers
from .series import FOREVER, Use
from .spreading import Span, by_month


@dataclass
class AircraftRecord:
    """One airframe, under its present registration. Days are day numbers."""

    id: int
    tail: str
    # By unit: hours always, and the others if it has such a meter.
    use: dict[str, Use]
    first_seen: int
    in_fleet_until: int
    # The day of its last reading of hours.
    last_read: int | None
    has_parts: bool
    # The pairs of days between which a meter ran impossibly fast.
    leaps: list[list[int]]


@dataclass
class FleetRecord:
    # The day numbers of the first and the last dated record. Both are 0 if there is none.
    first: int
    last: int
    removal_days: list[int]
    # For each file that has removals: its id, its last record's day, and how many parts came off.
    logs: list[list[int]]
    # For each of those files, the days of its first and its last removal.
    log_spans: list[list[int]]
    # The day of the last reading of any aircraft, or 0.
    last_read: int
    hours: Use
    aircraft: list[AircraftRecord]


def work_out(carriers: Carriers) -> FleetRecord:
    standing = Event.objects.filter(voided=False).order_by()
    dated = standing.filter(Q(undated=False) | Q(kind=EventKind.STATUS))
    removal = Q(kind=EventKind.REMOVE)
    files = list(
        dated.values_list("upload").annotate(
            first=Min("date"), last=Max("date"), parts=Count("part", distinct=True, filter=removal)
        )
    )
    days = dated.filter(removal).values_list("date", flat=True).distinct()
    ends = dated.filter(removal).values_list("upload").annotate(Min("date"), Max("date"))
    last_read = _last_read(carriers)
    aircraft, spans = _aircraft(carriers, last_read)
    missing = [(a, b) for one in aircraft for a, b in one.use[Unit.HOURS].missing]
    # Outside all readings nothing is known, however long ago the aircraft were last seen.
    missing.append((0, min((span.start for span in spans), default=FOREVER)))
    missing.append((max((span.end for span in spans), default=0), FOREVER))
    return FleetRecord(
        first=min((first.toordinal() for _, first, _, _ in files), default=0),
        last=max((last.toordinal() for _, _, last, _ in files), default=0),
        removal_days=sorted(map(date.toordinal, days)),
        logs=[[pk, last.toordinal(), parts] for pk, _, last, parts in files if pk and parts],
        log_spans=[[first.toordinal(), last.toordinal()] for pk, first, last in ends if pk],
        last_read=last_read,
        hours=by_month(spans, missing),
        aircraft=aircraft,
    )


def _last_read(carriers: Carriers) -> int:
    present = [pk for pk, one in carriers.source.aircraft.items() if not one.same_as_id]
    curves = [carriers.curve(unit, pk) for pk in present for unit in METERS]
    return max((curve.last for curve in curves if curve), default=0)


def _in_fleet_until(carriers: Carriers, aircraft: int, fleet_read: int) -> int:
    """Return the last day for which an aircraft's readings are expected."""
    last_seen, awaited_until = carriers.silence(aircraft)
    if awaited_until > fleet_read:
        return awaited_until
    # It has left, unless its hours go on under a registration that nothing joins to it.
    if own := carriers.curve(Unit.HOURS, aircraft):
        for other in sorted(carriers.source.aircraft):
            later = carriers.curve(Unit.HOURS, other)
            if later and own.last < later.first <= awaited_until:
                flown = later.on(later.first) - own.on(own.last)
                if 0 < flown <= MOST_HOURS * (later.first - own.last):
                    return max(last_seen, later.first)
    return last_seen


def _aircraft(carriers: Carriers, fleet_read: int) -> tuple[list[AircraftRecord], list[Span]]:
    """Return each airframe's record, and the spans of their hours."""
    records, hours = [], []
    for one in sorted(carriers.source.aircraft.values(), key=lambda one: one.tail):
        seen = None if one.same_as_id else carriers.seen(one.pk)
        if seen is None:
            continue
        until = _in_fleet_until(carriers, one.pk, fleet_read)
        use, last_read, leaps = {}, None, []
        for unit in METERS:
            if curve := carriers.curve(unit, one.pk):
                flown = curve.on(curve.last) - curve.on(curve.first)
                span = Span(curve.first, curve.last, flown, curve, False)
                use[str(unit)] = by_month([span], [(seen[0], curve.first), (curve.last, until)])
                leaps += [list(leap) for leap in curve.leaps]
                if unit == Unit.HOURS:
                    hours.append(span)
                    last_read = curve.last
            elif unit == Unit.HOURS:
                use[str(unit)] = by_month([], [(seen[0] - 1, until)])
        has_parts = one.history().filter(voided=False, part__isnull=False).exists()
        records.append(
            AircraftRecord(one.pk, one.tail, use, seen[0], until, last_read, has_parts, leaps)
        )
    return records, hours
