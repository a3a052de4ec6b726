"""Admins' changes to parts, grades and ladders. Those that loosen wait for a reviewer."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction

from relweb.core import database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from .control import gate
from .control.part_edits import GradeEdit, LadderEdit, PartEdit, SharedEdit
from .models import Grade, Ladder, Part, WaitingChange
from .revisions import RECORDS


@transaction.atomic
def change_part(
    user: User | None,
    pk: int | None,
    values: Mapping[str, Any],
    *,
    aliases: Collection[str] | None = None,
    reason: str = "",
) -> tuple[Part, WaitingChange | None]:
    """Return the part as it now is, changed or created, and what waits for a reviewer.

    Fields not in `values` keep what is stored now.
    """
    _begin(user)
    waiting = []
    if pk:
        edit = PartEdit.of(Part.objects.get(pk=pk), values, aliases)
        waiting = gate.submit(user, [edit], reason)
    else:
        pk = PartEdit.of(Part(), values, aliases).save(user, reason).pk
    return Part.objects.get(pk=pk), next(iter(waiting), None)


def save_part(user: User | None, pk: int | None, values: Mapping[str, Any], **more: Any) -> Part:
    """Return only the part of `change_part`, for a caller that sets parts up."""
    return change_part(user, pk, values, **more)[0]


@transaction.atomic
def save_parts(
    user: User | None, values: Mapping[int, Mapping[str, Any]], reason: str = ""
) -> list[WaitingChange]:
    """Return a waiting change for each part that loosens, having changed the others.

    `values` is by the part's id. If any part's values are refused, none is changed.
    """
    _begin(user)
    parts = Part.objects.in_bulk(values)
    return gate.submit(user, [PartEdit.of(parts[pk], new) for pk, new in values.items()], reason)


def save_grade(user: User | None, grade: Grade, reason: str) -> WaitingChange | None:
    if not 0.5 <= grade.target < 1:
        raise Refused("A target is a share from 0.5 up to, but not including, 1; such as 0.9773.")
    return _save_shared(user, GradeEdit, grade, reason)


def save_ladder(user: User | None, ladder: Ladder, reason: str) -> WaitingChange | None:
    return _save_shared(user, LadderEdit, ladder, reason)


@transaction.atomic
def _save_shared(
    user: User | None, kind: type[SharedEdit], row: Grade | Ladder, reason: str
) -> WaitingChange | None:
    _begin(user)
    edit = kind.of(row)
    if row.pk:
        return next(iter(gate.submit(user, [edit], reason)), None)
    row.pk = edit.save(user, reason).pk
    row.refresh_from_db()
    return None


def _begin(user: User | None) -> None:
    require(user, Role.ADMIN)
    database.lock(RECORDS)
