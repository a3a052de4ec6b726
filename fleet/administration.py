"""Admins' changes to parts, grades and ladders. Each is audited, and outdates what it touches."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from math import inf
from typing import Any

from django.db import transaction
from django.db.models import Model

from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from .grading import suggest
from .models import Grade, Ladder, Part, PartAlias
from .revisions import RECORDS, note_interval, outdate
from .terms import Task

# Changing only these leaves every result as it was.
DESCRIPTIVE = {"number", "name", "system", "note", "quantity", "duty", "labour_share", "cost_share"}
# Once set, these change only for a stated reason.
GUARDED = ("interval", "first_interval", "limit", "task", "unit")


@transaction.atomic
def save_part(
    user: User | None,
    pk: int | None,
    values: Mapping[str, Any],
    *,
    aliases: Collection[str] | None = None,
    reason: str = "",
) -> Part:
    """Return the part, changed or created. Fields not in `values` keep what is stored now."""
    require(user, Role.ADMIN)
    database.lock(RECORDS)
    old = Part.objects.get(pk=pk) if pk else Part()
    part = Part.objects.get(pk=pk) if pk else Part()
    changed = [name for name, value in values.items() if getattr(old, name) != value]
    for name in changed:
        setattr(part, name, values[name])
    _check_policy(old, part, changed, reason)
    regraded = "grade" in changed or (part.grade and suggest(old) != suggest(part))
    if regraded:
        part.grade_reason = _grade_reason(old, part, reason)

    names = [part.number, *(aliases or ())]
    others = Part.objects.exclude(pk=pk or 0)
    for name in names:
        if others.filter(number__iexact=name) or others.filter(aliases__number__iexact=name):
            raise Refused(f"The number {name} already names another part.")
    part.save(update_fields=[*changed, "grade_reason"] if pk else None)
    if {"interval", "first_interval"} & set(changed):
        note_interval(part, old.interval, user, reason)
    before = audit.snapshot(old, changed) if pk else {}
    after = audit.snapshot(part, changed)
    had = sorted(part.aliases.values_list("number", flat=True))
    if aliases is not None and sorted(set(aliases)) != had:
        part.aliases.all().delete()
        PartAlias.objects.bulk_create(PartAlias(part=part, number=name) for name in set(aliases))
        before["alternate numbers"], after["alternate numbers"] = had, sorted(set(aliases))
    if set(changed) - DESCRIPTIVE and pk:
        outdate(Part.objects.filter(pk=part.pk))
    if after:
        action = "Changed a part" if pk else "Created a part"
        if regraded and not reason:
            reason = part.grade_reason
        audit.record(user, action, part, before=before, after=after, reason=reason)
    part.refresh_from_db()
    return part


@transaction.atomic
def save_grade(user: User | None, grade: Grade, reason: str) -> None:
    if not 0.5 <= grade.target < 1:
        raise Refused("A target is a share from 0.5 up to, but not including, 1; such as 0.9773.")
    if "target" in _save_shared(user, grade, ["number", "name", "target"], reason):
        outdate(grade.parts.all())


@transaction.atomic
def save_ladder(user: User | None, ladder: Ladder, reason: str) -> None:
    changed = _save_shared(user, ladder, ["name", "unit", "rungs"], reason)
    if part := ladder.parts.exclude(unit=ladder.unit).first():
        raise Refused(f"{part} uses this ladder and counts {part.unit}, not {ladder.unit}.")
    if "rungs" in changed:
        outdate(ladder.parts.all())


def _save_shared(user: User | None, row: Model, fields: list[str], reason: str) -> list[str]:
    """Return the fields that changed, having saved and audited a grade or a ladder."""
    require(user, Role.ADMIN)
    database.lock(RECORDS)
    old = type(row)._default_manager.filter(pk=row.pk).first()
    changed = [name for name in fields if old is None or getattr(old, name) != getattr(row, name)]
    row.save()
    if changed:
        audit.record(
            user,
            f"{'Changed' if old else 'Created'} a {row._meta.verbose_name}",
            row,
            before=audit.snapshot(old, changed) if old else {},
            after=audit.snapshot(row, changed),
            reason=reason,
        )
    return changed


def _check_policy(old: Part, part: Part, changed: list[str], reason: str) -> None:
    if _is_longer(part.interval, old.interval) or _is_longer(part.first_due, old.first_due):
        raise Refused("Only an approved proposal can lengthen or remove an interval in force.")
    if part.limit and max(part.interval or 0, part.first_interval or 0) > part.limit:
        raise Refused("The interval is longer than the mandatory limit. Shorten it to the limit.")
    if part.first_interval and part.task != Task.INSPECTION:
        raise Refused("A first inspection goes only with an inspection that does not restore.")
    if part.ladder and part.ladder.unit != part.unit:
        raise Refused(f"That ladder is in {part.ladder.unit}, but the part counts {part.unit}.")
    if old.interval and set(changed) & set(GUARDED) and not reason:
        raise Refused("Give a reason for changing the interval, its task, its unit or its limit.")


def _is_longer(new: float | None, old: float | None) -> bool:
    """Return whether an interval has grown. No interval at all is the longest."""
    return (new or inf) > (old or inf)


def _grade_reason(old: Part, part: Part, reason: str) -> str:
    suggestion = suggest(part)
    if part.grade and suggestion and part.grade.number == suggestion.grade:
        return reason or f"As suggested: {suggestion.reason.lower()}."
    if reason or not (suggestion or old.grade):
        return reason
    if part.grade and suggestion and suggestion.downgrade and part.grade.number == 3:
        raise Refused("Accepting the downgrade for cost needs a written reason.")
    if suggestion:
        raise Refused(
            f"Its attributes suggest grade {suggestion.grade}. Give a reason for another."
        )
    raise Refused("Give a reason for changing the grade.")
