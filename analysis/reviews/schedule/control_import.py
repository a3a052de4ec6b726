"""Importing the control-point tables, whole or not at all."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

from django.db import transaction

from fleet.importing.one_table import describe, read_table
from fleet.importing.problems import Problem
from fleet.models import Aircraft
from relweb.core import audit, database, files
from relweb.core.accounts.access import require
from relweb.core.errors import Refused
from relweb.core.models import User

from ...engine.decisions.control_points import damage_per_hour
from ..models import ControlPoint, SeverityPeriod
from . import control_points
from .control_files import BASELINE, LAYOUTS

Rows = list[tuple[int, Any]]


class BadRow(Exception):
    def __init__(self, row: int, cause: str) -> None:
        self.problem = Problem(0, row, cause, "")


def import_table(
    name: str,
    data: bytes,
    kind: str,
    user: User | None,
    *,
    tails: Collection[str] = (),
    exponent: float = 3.0,
    cumulative: bool = False,
) -> int:
    """Returns the number of rows. `tails` are the aircraft that a table of points applies to."""
    require(user, *(["admin"] if kind == "points" else ["planner", "admin"]))
    reading, sheet, _ = read_table(data, LAYOUTS[kind])
    if reading.problems:
        raise Refused(f"Nothing was stored.\n{describe(reading.problems, name, [sheet.name])}")
    rows = list(zip(reading.rows, reading.records, strict=True))
    reason = f"{name}, SHA-256 {files.keep([data])[0]}"
    try:
        with transaction.atomic():
            database.lock(control_points.LOCK)
            if kind == "points":
                _store_points(rows, tails, user, reason)
            else:
                periods = (
                    _indices(rows) if kind == "indices" else _derived(rows, exponent, cumulative)
                )
                _store_periods(list(periods), user, reason)
            control_points.rebuild(Aircraft.objects.all())
    except BadRow as bad:
        raise Refused(
            f"Nothing was stored.\n{describe([bad.problem], name, [sheet.name])}"
        ) from None
    return len(rows)


def _store_points(rows: Rows, tails: Collection[str], user: User | None, reason: str) -> None:
    fleet = [
        Aircraft.objects.filter(tail__iexact=tail).first() or Aircraft.objects.create(tail=tail)
        for tail in tails
    ]
    seen, names = set(), ("description", "critical_flaw", "l1", "l2")
    for number, row in rows:
        if row.point.upper() in seen:
            raise BadRow(number, f"The control point {row.point} is listed twice")
        seen.add(row.point.upper())
        point = ControlPoint.objects.filter(code__iexact=row.point).first()
        before = audit.snapshot(point, names) if point else {}
        point = point or ControlPoint(code=str(row.point))
        for name in names:
            setattr(point, name, getattr(row, name))
        point.save()
        point.aircraft.add(*fleet)
        after = audit.snapshot(point, names) | {"added to": sorted(tails)}
        audit.record(
            user, "Imported a control point", point, before=before, after=after, reason=reason
        )


def _indices(rows: Rows) -> Iterator[tuple[int, SeverityPeriod]]:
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


def _derived(rows: Rows, exponent: float, cumulative: bool) -> Iterator[tuple[int, SeverityPeriod]]:
    tables: dict[tuple[Any, ...], Rows] = {}
    for number, row in rows:
        tables.setdefault((row.aircraft.upper(), row.start, row.end, row.hours), []).append(
            (number, row)
        )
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
    baselines = [key for key in tables if key[0] == BASELINE]
    if len(baselines) != 1:
        raise Refused(
            'The file needs one table whose aircraft is "baseline", to compare the others with.'
        )
    for key, table in tables.items():
        number, first = table[0]
        if key[0] != BASELINE:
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


def _store_periods(
    periods: list[tuple[int, SeverityPeriod]], user: User | None, reason: str
) -> None:
    """A new period replaces what it covers of stored ones from the same kind of source."""
    groups: dict[tuple[int, int | None], list[tuple[int, SeverityPeriod]]] = {}
    for number, period in periods:
        groups.setdefault((period.aircraft_id, period.point_id), []).append((number, period))
    for (aircraft, point), group in groups.items():
        group.sort(key=lambda pair: pair[1].start)
        for (_, earlier), (number, later) in pairwise(group):
            if later.start < (earlier.end or math.inf):
                raise BadRow(number, "Its hours overlap another row's for the same aircraft")
        stored = SeverityPeriod.objects.filter(
            aircraft=aircraft, point=point, exponent__isnull=group[0][1].exponent is None
        )
        before = {"indices": _listed(stored.order_by("start"))}
        for _, new in group:
            for old in stored.all():
                _make_room(old, new)
            new.save()
        after = {"indices": _listed(stored.order_by("start"))}
        audit.record(
            user,
            "Imported severity indices",
            group[0][1].aircraft,
            before=before,
            after=after,
            reason=reason,
        )


def _make_room(old: SeverityPeriod, new: SeverityPeriod) -> None:
    old_end, new_end = old.end or math.inf, new.end or math.inf
    if old.start >= new_end or new.start >= old_end:
        return
    old.delete()
    for start, end in ((old.start, new.start), (new_end, old_end)):
        if start < end:
            old.pk, old.start, old.end = None, start, None if end == math.inf else end
            old.save()


def _listed(periods: Any) -> list[str]:
    return [
        f"{p.start:g}-{'' if p.end is None else f'{p.end:g}'} h at {p.index:.4g}" for p in periods
    ]


def _aircraft(number: int, tail: str) -> Aircraft:
    aircraft = Aircraft.objects.filter(tail__iexact=tail).first()
    if aircraft is None:
        raise BadRow(number, f"There is no aircraft {tail}")
    return aircraft
