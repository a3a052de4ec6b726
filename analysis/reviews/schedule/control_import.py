"""Importing the control-point tables, whole or not at all."""

from __future__ import annotations

from collections.abc import Collection

from django.db import transaction

from fleet.importing.messages import describe
from fleet.importing.one_table import read_table
from fleet.models import Aircraft
from relweb.core import audit, database, files
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from ..models import ControlPoint
from . import control_points
from .control_layouts import LAYOUTS, Table
from .rows import BadRow, Rows
from .severity_import import derived_periods, makers_periods, store_periods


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
    """Store a table and return its number of rows. A table of points applies to the `tails`."""
    if kind == Table.POINTS:
        require(user, Role.ADMIN)
    else:
        require(user, Role.PLANNER, Role.ADMIN)
    reading, sheet, _ = read_table(data, LAYOUTS[kind])
    if reading.problems:
        raise Refused(f"Nothing was stored.\n{describe(reading.problems, name, [sheet.name])}")
    if reading.questions:
        asked = " ".join(question.text for question in reading.questions.values())
        raise Refused(f"Nothing was stored, because the table is not clear. {asked}")
    rows = list(zip(reading.rows, reading.records, strict=True))
    reason = f"{name}, SHA-256 {files.keep([data])[0]}"
    try:
        with transaction.atomic():
            database.lock(control_points.LOCK)
            if kind == Table.POINTS:
                _store_points(rows, tails, user, reason)
            elif kind == Table.INDICES:
                store_periods(list(makers_periods(rows)), user, reason)
            else:
                store_periods(list(derived_periods(rows, exponent, cumulative)), user, reason)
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
