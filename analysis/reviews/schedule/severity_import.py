"""Severity periods from the maker's indices or from exceedance tables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from fleet.models import Aircraft
from relweb.core import audit
from relweb.core.errors import Refused
from relweb.core.models import User

from ...engine.decisions.control_points import damage_per_hour
from ..models import ControlPoint, SeverityPeriod
from .control_layouts import BASELINE
from .rows import BadRow, Rows


class _TableKey(NamedTuple):
    """What the rows of one exceedance table have in common."""

    tail: str
    start: float | None
    end: float | None
    hours: float | None


def makers_periods(rows: Rows) -> Iterator[tuple[int, SeverityPeriod]]:
    """Unsaved periods from a table of the maker's indices, each with its row number."""
    flown: dict[tuple[str, str], float] = {}
    for number, row in rows:
        point = ControlPoint.objects.filter(code__iexact=row.point).first() if row.point else None
        if row.point and not point:
            raise BadRow(number, f"There is no control point {row.point}")
        key = row.aircraft.upper(), row.point.upper()
        # Rows that give only the hours flown follow one another.
        start = flown.get(key, 0.0) if row.start is None else row.start
        end = start + row.hours if row.end is None and row.hours else row.end
        flown[key] = end or start
        aircraft = _aircraft(number, row.aircraft)
        yield (
            number,
            SeverityPeriod(
                aircraft=aircraft, point=point, start=start, end=end, index=row.severity
            ),
        )


def derived_periods(
    rows: Rows, exponent: float, cumulative: bool
) -> Iterator[tuple[int, SeverityPeriod]]:
    """Unsaved periods from exceedance tables, each with its first row's number.

    The index is a table's damage per hour over the baseline's.
    """
    tables: dict[_TableKey, Rows] = {}
    for number, row in rows:
        key = _TableKey(row.aircraft.upper(), row.start, row.end, row.hours)
        tables.setdefault(key, []).append((number, row))
    damage = {}
    for key, table in tables.items():
        number, first = table[0]
        if len({row.g for _, row in table}) < len(table):
            raise BadRow(
                number,
                "A load factor is listed twice for one period; give each period's from and to",
            )
        hours = first.hours or first.end - (first.start or 0)
        try:
            damage[key] = damage_per_hour(
                [(r.g, r.peaks) for _, r in table], hours, exponent, cumulative
            )
        except ValueError as error:
            raise BadRow(number, str(error).rstrip(".")) from None
        if not damage[key]:
            raise BadRow(number, "The table has no count above 1 g")
    baselines = [key for key in tables if key.tail == BASELINE]
    if len(baselines) != 1:
        raise Refused(
            'The file needs one table whose aircraft is "baseline", to compare the others with.'
        )
    for key, table in tables.items():
        number, first = table[0]
        if key.tail != BASELINE:
            start = first.start or 0.0
            yield (
                number,
                SeverityPeriod(
                    aircraft=_aircraft(number, first.aircraft),
                    start=start,
                    end=first.end or start + first.hours,
                    index=damage[key] / damage[baselines[0]],
                    exponent=exponent,
                ),
            )


def without_overlaps(periods: Iterable[tuple[int, SeverityPeriod]]) -> list[SeverityPeriod]:
    """The periods in order of their hours. Raises BadRow if two of them overlap."""
    ordered = sorted(periods, key=lambda pair: (_owner(pair[1]), pair[1].start))
    for (_, earlier), (number, later) in pairwise(ordered):
        if _owner(earlier) == _owner(later) and later.start < (earlier.end or math.inf):
            raise BadRow(number, "Its hours overlap another row's for the same aircraft")
    return [period for _, period in ordered]


def _owner(period: SeverityPeriod) -> tuple[int, int]:
    return period.aircraft_id, period.point_id or 0


def store_periods(periods: list[SeverityPeriod], user: User | None, reason: str) -> None:
    """Store periods. Each replaces what it covers of older ones from the same kind of source."""
    groups: dict[tuple[int, int | None], list[SeverityPeriod]] = {}
    for period in periods:
        groups.setdefault((period.aircraft_id, period.point_id), []).append(period)
    for (aircraft, point), group in groups.items():
        first = group[0]
        stored = SeverityPeriod.objects.filter(
            aircraft=aircraft, point=point, exponent__isnull=first.exponent is None
        )
        before = {"indices": [described(period) for period in stored.order_by("start")]}
        for new in group:
            for old in stored.all():
                _make_room(old, new)
            new.save()
        after = {"indices": [described(period) for period in stored.order_by("start")]}
        audit.record(
            user,
            "Imported severity indices",
            first.aircraft,
            before=before,
            after=after,
            reason=reason,
        )


def _make_room(old: SeverityPeriod, new: SeverityPeriod) -> None:
    """Cut the hours that `new` covers out of `old`."""
    old_end, new_end = old.end or math.inf, new.end or math.inf
    if old.start >= new_end or new.start >= old_end:
        return
    old.delete()
    for start, end in ((old.start, new.start), (new_end, old_end)):
        if start < end:
            old.pk, old.start = None, start
            old.end = None if end == math.inf else end
            old.save()


def _aircraft(number: int, tail: str) -> Aircraft:
    aircraft = Aircraft.objects.filter(tail__iexact=tail).first()
    if aircraft is None:
        raise BadRow(number, f"There is no aircraft {tail}")
    return aircraft


def described(period: SeverityPeriod) -> str:
    end = "" if period.end is None else f"{period.end:g}"
    return f"{period.start:g}-{end} h at {period.index:.4g}"
