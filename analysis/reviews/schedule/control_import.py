"""Importing the control-point tables. One with a bad row is refused whole."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from django.db import transaction

from fleet.control import gate
from fleet.control.edits import Edit
from fleet.importing.messages import describe
from fleet.importing.one_table import read_table
from fleet.models import Aircraft, WaitingChange
from fleet.revisions import RECORDS
from relweb.core import database, files
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from .control_edits import POINT_FIELDS, PointsEdit, SeverityEdit
from .control_layouts import LAYOUTS, Table
from .rows import BadRow, Rows
from .severity_import import derived_periods, makers_periods, without_overlaps


def import_table(
    name: str,
    data: bytes,
    kind: str,
    user: User | None,
    *,
    tails: Collection[str] = (),
    exponent: float = 3.0,
    cumulative: bool = False,
) -> WaitingChange | None:
    """Store a table, and return the rows that loosen as a change that waits for a reviewer.

    A table of points applies to the `tails`.
    """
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
    source = f"{name}, SHA-256 {files.keep([data])[0]}"
    try:
        with transaction.atomic():
            database.lock(RECORDS)
            edit: Edit
            if kind == Table.POINTS:
                edit = _points_edit(rows, tails)
            elif kind == Table.INDICES:
                edit = SeverityEdit.of(without_overlaps(makers_periods(rows)))
            else:
                periods = derived_periods(rows, exponent, cumulative)
                edit = SeverityEdit.of(without_overlaps(periods))
            return next(iter(gate.submit(user, [edit], source=source)), None)
    except BadRow as bad:
        raise Refused(
            f"Nothing was stored.\n{describe([bad.problem], name, [sheet.name])}"
        ) from None


def _points_edit(rows: Rows, tails: Collection[str]) -> PointsEdit:
    fleet = [
        Aircraft.objects.filter(tail__iexact=tail).first() or Aircraft.objects.create(tail=tail)
        for tail in tails
    ]
    pieces: dict[str, dict[str, Any]] = {}
    for number, row in rows:
        if row.point.upper() in pieces:
            raise BadRow(number, f"The control point {row.point} is listed twice")
        pieces[row.point.upper()] = {
            "code": str(row.point),
            "aircraft": [one.pk for one in fleet],
            **{name: getattr(row, name) for name in POINT_FIELDS},
        }
    return PointsEdit(None, list(pieces.values()))
