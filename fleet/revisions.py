"""Keeping track of changes, and of what they outdate. Callers hold the `RECORDS` lock in
their transaction.
"""

from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import F, QuerySet
from django.db.models.functions import Upper
from django.utils import timezone

from relweb.core.models import User

from .ledger.meters import summarise, summary_columns
from .models import Aircraft, Engine, Event, Part, Serial
from .terms import NO_SERIALS, Reason, Unit

RECORDS = "records"


class Summary(NamedTuple):
    """An aircraft's or engine's meters, and the parts and engines that its events name."""

    meters: dict[str, dict[str, Any]]
    parts: set[int]
    engines: set[int]


CarrierModel = type[Aircraft] | type[Engine]
# With the model go an engine's id, or an aircraft's under each of its registrations.
SummaryKey = tuple[CarrierModel, frozenset[int]]
Summaries = dict[SummaryKey, Summary]


def outdate(parts: QuerySet[Part]) -> None:
    parts.update(revision=F("revision") + 1)


def note_interval(part: Part, previous: float | None, user: User | None, reason: str) -> None:
    """Add an interval that was set without a proposal to the part's history."""
    if part.interval:
        part.intervals.create(
            previous=previous,
            interval=part.interval,
            first_interval=part.first_interval,
            effective=timezone.localdate(),
            applied=True,
            user=user,
            reason=reason,
        )


def records_changed(
    parts: Collection[int],
    aircraft: Collection[int],
    engines: Collection[int] = (),
    known: Summaries | None = None,
) -> None:
    """Outdate the parts that new or voided events affect, and refresh the meters.

    A new meter reading ages every part on that aircraft or engine, and any new date ages calendar
    parts. Meters whose summaries are `known` are not read again.
    """
    affected = set(parts) | set(Part.objects.filter(unit=Unit.DAYS).values_list("pk", flat=True))
    by_airframe = {one.msn or one.pk: one for one in Aircraft.objects.in_bulk(aircraft).values()}
    movers, carried = set(parts), set()
    for one in by_airframe.values():
        summary = _refresh(one, known or {})
        movers |= summary.parts
        carried |= summary.engines
    for engine in Engine.objects.in_bulk(engines).values():
        affected |= _refresh(engine, known or {}).parts
    affected |= movers | parts_on((carried | engines_moved_by(movers)) - set(engines))
    ordered = sorted(affected | successors(affected))
    for start in range(0, len(ordered), 5000):
        outdate(Part.objects.filter(pk__in=ordered[start : start + 5000]))


def refresh_meters(carrier: Aircraft | Engine, if_changed: bool = False) -> set[int]:
    """Return the parts that have been on an aircraft or engine, having summed up its meters."""
    return _refresh(carrier, {}, if_changed).parts


def columns_to_sum_up(model: CarrierModel) -> tuple[str, ...]:
    return *summary_columns(model.METER, model.UNITS), "part_id", "engine_id"


def sum_up(model: CarrierModel, rows: Sequence[Sequence[Any]]) -> Summary:
    """Return an aircraft's or engine's summary, from those columns of its standing events."""
    parts, engines = (set(map(itemgetter(column), rows)) - {None} for column in (-2, -1))
    return Summary(summarise(rows, model.UNITS), parts, engines)


def _refresh(carrier: Aircraft | Engine, known: Summaries, if_changed: bool = False) -> Summary:
    model = type(carrier)
    same = carrier.identities() if isinstance(carrier, Aircraft) else [carrier.pk]
    summary = known.get((model, frozenset(same)))
    if summary is None:
        standing = carrier.history().filter(voided=False)
        summary = sum_up(model, list(standing.values_list(*columns_to_sum_up(model))))
    if not (if_changed and summary.meters == carrier.meters):
        model.objects.filter(pk__in=same).update(meters=summary.meters, revision=F("revision") + 1)
    return summary


def engines_moved_by(parts: Collection[int]) -> set[int]:
    """Return the engines that may be serials of these parts, and so move with their events."""
    engines = {number.upper(): pk for number, pk in Engine.objects.values_list("number", "pk")}
    if not engines:
        return set()
    numbers = Engine.objects.values(capitals=Upper("number"))
    serials = Serial.objects.annotate(capitals=Upper("number")).filter(capitals__in=numbers)
    rows = serials.values_list("number", "part")
    return {engines[number.upper()] for number, part in rows if part in parts}


def engines_seen_on(aircraft: Collection[int]) -> set[int]:
    """Return the engines whose parts these aircraft's meters may age."""
    if not aircraft:
        return set()
    chosen = Aircraft.objects.in_bulk(aircraft).values()
    events = Event.objects.filter(aircraft__in={pk for one in chosen for pk in one.identities()})
    named = events.filter(engine__isnull=False).values_list("engine", flat=True).distinct()
    return set(named) | engines_moved_by(set(events.values_list("part", flat=True).distinct()))


def parts_on(engines: Collection[int]) -> set[int]:
    events = Event.objects.filter(engine__in=engines, part__isnull=False)
    return set(events.values_list("part", flat=True).distinct())


def successors(parts: Collection[int]) -> set[int]:
    """Return the parts that may have taken over a unit of these, through any modifications."""
    removals = Event.objects.filter(reason=Reason.MODIFICATION.value, serial__isnull=False)
    handed: dict[int, set[str]] = {}
    for part, number in removals.values_list("part", "serial__number"):
        handed.setdefault(part, set()).add(number.upper())
    waiting = [part for part in handed if part in parts]
    if not waiting:
        return set()
    numbers = removals.values(capitals=Upper("serial__number"))
    serials = Serial.objects.annotate(capitals=Upper("number")).filter(capitals__in=numbers)
    holders: dict[str, set[int]] = {}
    for number, part in serials.values_list("number", "part"):
        holders.setdefault(number.upper(), set()).add(part)
    found = set(waiting)
    while waiting:
        for number in handed.get(waiting.pop(), set()) - NO_SERIALS:
            waiting += holders[number] - found
            found |= holders[number]
    return found
