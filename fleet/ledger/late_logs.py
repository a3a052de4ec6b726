"""Noticing aircraft whose removals stop while they fly on, as when one base's file is late."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import partial

from scipy.special import bdtrc

from ..models import Event
from ..terms import METERS, EventKind
from .departure import LATE
from .silence import UNLIKELY
from .source import Source
from .types import Ledger

# Each aircraft's days with a removal.
Days = Mapping[int, list[date]]
# An aircraft's use up to a day.
UseOn = Callable[[int, date], float]


def late_for_part(ledger: Ledger, source: Source) -> dict[int, date]:
    """Return the aircraft whose log seems to be late, each with the day of its last removal."""
    days = _by_aircraft((s.aircraft, s.removed[0].date) for s in ledger.stints if s.removed)
    end = max((own[-1] for own in days.values()), default=date.min)
    carrying = {fitted.stint.aircraft for fitted in ledger.fitted}
    days = {pk: own for pk, own in days.items() if pk in carrying}
    # The calendar needs no query, and clears nearly every part.
    suspects = too_quiet(days, end, lambda _, day: day.toordinal())
    if not suspects:
        return {}
    # The removal of another part shows that the aircraft's log goes on.
    others = _stored_days(source, end, suspects)
    days |= {pk: sorted({*days[pk], *others.get(pk, ())}) for pk in suspects}
    return {pk: days[pk][-1] for pk in too_quiet(days, end, partial(_use_on, source))}


def late_in_fleet(source: Source) -> dict[int, date]:
    """As `late_for_part`, by the removals of all parts."""
    days = _stored_days(source, date.max, source.aircraft)
    end = max((own[-1] for own in days.values()), default=date.min)
    return {pk: days[pk][-1] for pk in too_quiet(days, end, partial(_use_on, source))}


def too_quiet(days: Days, end: date, use_on: UseOn) -> list[int]:
    """Return the quietest aircraft, if so many are unlikely to be so quiet up to `end`.

    This is the test of Berk and Jones (1979), with Bonferroni's bound for the counts tried.
    """
    chances = sorted((_chance(own, end, partial(use_on, pk)), pk) for pk, own in days.items())
    size = len(chances)
    together = [bdtrc(rank, size, chance) for rank, (chance, _) in enumerate(chances)]
    if not together or size * min(together) >= UNLIKELY:
        return []
    return [pk for _, pk in chances[: together.index(min(together)) + 1]]


def _chance(days: list[date], end: date, use_on: Callable[[date], float]) -> float:
    """Return the chance that removals which fall at random over the use all miss its end."""
    first, last = days[0], days[-1]
    # One wave of removals says nothing about a silence that is longer than itself.
    if not LATE < end - last < last - first:
        return 1.0
    before, whole = use_on(last) - use_on(first), use_on(end) - use_on(first)
    weeks = len({day.toordinal() // 7 for day in days})
    return float((before / whole) ** (weeks - 1)) if 0 < before < whole else 1.0


def _use_on(source: Source, aircraft: int, day: date) -> float:
    """Return the aircraft's meter on a day, or at its nearest reading. With no meter, 0."""
    for unit in METERS:
        meter = source.aircraft_meter(unit, aircraft)
        if meter and meter.points:
            reading = meter.on(min(max(day, meter.points[0][0]), meter.points[-1][0]))
            return reading[0] if reading else 0.0
    return 0.0


def _stored_days(source: Source, end: date, aircraft: Iterable[int]) -> dict[int, list[date]]:
    removals = Event.objects.filter(
        aircraft__in={same for pk in aircraft for same in source.identities(pk)},
        kind=EventKind.REMOVE,
        date__lte=end,
        voided=False,
        undated=False,
    )
    rows = removals.order_by().values_list("aircraft", "date").distinct()
    return _by_aircraft((source.airframes.get(pk, pk), day) for pk, day in rows)


def _by_aircraft(removals: Iterable[tuple[int | None, date | None]]) -> dict[int, list[date]]:
    days = defaultdict(set)
    for aircraft, day in removals:
        if aircraft and day:
            days[aircraft].add(day)
    return {aircraft: sorted(own) for aircraft, own in days.items()}
