"""The aircraft's use by month, and the days for which the fleet's log has removals."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Max, Min, Q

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


@dataclass
class FleetRecord:
    # The day numbers of the first and the last dated record. Both are 0 if there is none.
    first: int
    last: int
    removal_days: list[int]
    # For each file that has removals: its id, its last record's day, and how many parts came off.
    logs: list[list[int]]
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
    aircraft, spans = _aircraft(carriers)
    missing = [(a, b) for one in aircraft for a, b in one.use[Unit.HOURS].missing]
    # Outside all readings nothing is known, however long ago the aircraft were last seen.
    missing.append((0, min((span.start for span in spans), default=FOREVER)))
    missing.append((max((span.end for span in spans), default=0), FOREVER))
    return FleetRecord(
        first=min((first.toordinal() for _, first, _, _ in files), default=0),
        last=max((last.toordinal() for _, _, last, _ in files), default=0),
        removal_days=sorted(map(date.toordinal, days)),
        logs=[[pk, last.toordinal(), parts] for pk, _, last, parts in files if pk and parts],
        hours=by_month(spans, missing),
        aircraft=aircraft,
    )


def _aircraft(carriers: Carriers) -> tuple[list[AircraftRecord], list[Span]]:
    """Return each airframe's record, and the spans of their hours."""
    records, hours = [], []
    for one in sorted(carriers.source.aircraft.values(), key=lambda one: one.tail):
        seen = None if one.same_as_id else carriers.seen(one.pk)
        if seen is None:
            continue
        until, use, last_read = carriers.in_fleet_until(one.pk), {}, None
        for unit in METERS:
            if curve := carriers.curve(unit, one.pk):
                flown = curve.on(curve.last) - curve.on(curve.first)
                span = Span(curve.first, curve.last, flown, curve, False)
                use[str(unit)] = by_month([span], [(seen[0], curve.first), (curve.last, until)])
                if unit == Unit.HOURS:
                    hours.append(span)
                    last_read = curve.last
            elif unit == Unit.HOURS:
                use[str(unit)] = by_month([], [(seen[0] - 1, until)])
        has_parts = one.history().filter(voided=False, part__isnull=False).exists()
        records.append(AircraftRecord(one.pk, one.tail, use, seen[0], until, last_read, has_parts))
    return records, hours
