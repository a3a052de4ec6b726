"""Edits to parts, grades and ladders. Each is audited, and outdates what it touches."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from copy import copy
from math import inf
from typing import Any, ClassVar

from django.db.models import Model
from django.utils import timezone

from relweb.core import audit
from relweb.core.errors import Refused
from relweb.core.models import User

from ..grading import grade_reason
from ..models import Grade, Ladder, Part, PartAlias
from ..models.parts import MAKER_FIELDS, STOCK_FIELDS
from ..revisions import note_interval, outdate
from ..terms import LONGEST_CALENDAR_LIMIT, Task
from .edits import Edit, Scope, as_json
from .part_rules import shown

ALIASES = "aliases"
# Changing only these leaves every result as it was.
DESCRIPTIVE = {"number", "name", "system", "note", "quantity", "duty", "labour_share", "cost_share"}
# Once set, these change only for a stated reason.
GUARDED = ("interval", "first_interval", "limit", "limit_kind", "calendar_months", "task", "unit")
# Fields that take effect together or wait together.
TOGETHER = (
    {"number", ALIASES},
    {"duty", "labour_share", "cost_share", "grade"},
    {"stock_on_hand", "stock_date"},
)
# Figures that are typed with a new life unit or task mean nothing under the old one.
WITH_A_NEW = {
    "unit": {"unit", "task", "interval", "first_interval", "limit", "ladder", "monthly_use"},
    "task": {"task", "interval", "first_interval"},
}


class PartEdit(Edit):
    """A piece holds new values by field, with a related row as its id."""

    KIND = "part"

    @classmethod
    def of(
        cls, part: Part, values: Mapping[str, Any], aliases: Collection[str] | None = None
    ) -> PartEdit:
        """Return the edit that gives a part those values."""
        values = _with_stock_date(part, values)
        left = {
            name: value.pk if isinstance(value, Model) else value
            for name, value in values.items()
            if getattr(part, name) != value
        }
        if aliases is not None and sorted(set(aliases)) != _aliases(part):
            left[ALIASES] = sorted(set(aliases))
        groups = [*(group for name, group in WITH_A_NEW.items() if name in left), *TOGETHER]
        # In the model's order, so that a shorter interval comes before the limit that needs it.
        groups += [{field.name} for field in Part._meta.concrete_fields]
        pieces = [{name: left.pop(name) for name in sorted(g) if name in left} for g in groups]
        return cls(part.pk, as_json([piece for piece in pieces if piece]))

    @property
    def values(self) -> dict[str, Any]:
        return {name: piece[name] for piece in self.pieces for name in sorted(piece)}

    def subject(self) -> tuple[str, str]:
        part = self._stored()
        return str(part), part.get_absolute_url()

    def scope(self) -> Scope:
        return Scope(parts=frozenset([self.target] if self.target else []))

    def basis(self) -> dict[str, Any]:
        part = self._stored()
        # A figure means something else once the life unit or the task has changed.
        return {
            name: _aliases(part) if name == ALIASES else part.serializable_value(name)
            for name in (*self.values, "unit", "task")
        }

    def asked(self) -> list[str]:
        old = self._stored()
        new, names = self._edited(old)
        before, after = audit.snapshot(old, names), audit.snapshot(new, names)
        if ALIASES in self.values:
            before["alternate numbers"] = _aliases(old)
            after["alternate numbers"] = self.values[ALIASES]
        return _lines(before, after)

    def apply(self, user: User | None, reason: str) -> None:
        self.save(user, reason)

    def save(self, user: User | None, reason: str) -> Part:
        """Return the part, changed or created."""
        old = self._stored()
        part, changed = self._edited(old)
        aliases = self.values.get(ALIASES)
        _check_policy(old, part, changed, reason)
        graded_because = grade_reason(old, part, reason)
        if graded_because is not None:
            part.grade_reason = graded_because
        if "number" in changed or aliases:
            _check_numbers(part, [part.number, *(aliases or ())])
        if "system" in changed:
            part.system_from_log = False
        part.save(update_fields=[*changed, "grade_reason", "system_from_log"] if old.pk else None)
        if {"interval", "first_interval"} & set(changed):
            note_interval(part, old.interval, user, reason)
        before = audit.snapshot(old, changed) if old.pk else {}
        after = audit.snapshot(part, changed)
        if aliases is not None:
            before["alternate numbers"], after["alternate numbers"] = _aliases(part), aliases
            part.aliases.all().delete()
            PartAlias.objects.bulk_create(PartAlias(part=part, number=name) for name in aliases)
        if set(changed) - DESCRIPTIVE - {*STOCK_FIELDS, *MAKER_FIELDS} and old.pk:
            outdate(Part.objects.filter(pk=part.pk))
        if after:
            action = "Changed a part" if old.pk else "Created a part"
            why = reason or graded_because or ""
            audit.record(user, action, part, before=before, after=after, reason=why)
        return part

    def _stored(self) -> Part:
        return Part.objects.get(pk=self.target) if self.target else Part()

    def _edited(self, old: Part) -> tuple[Part, list[str]]:
        """Return the part with the new values, unsaved, and the names of those fields."""
        part, values = copy(old), self.values
        fields = [field for field in Part._meta.concrete_fields if field.name in values]
        for field in fields:
            setattr(part, field.attname, field.to_python(values[field.name]))
        return part, [field.name for field in fields]


class SharedEdit(Edit):
    """An edit to a row that many parts share. A piece holds one field's new value."""

    MODEL: ClassVar[type[Grade] | type[Ladder]]
    FIELDS: ClassVar[tuple[str, ...]]
    # The field that verdicts rest on.
    DECISIVE: ClassVar[str]

    @classmethod
    def of(cls, row: Grade | Ladder) -> SharedEdit:
        """Return the edit that makes the stored row like this one."""
        old = cls.MODEL.objects.filter(pk=row.pk).first()
        names = [n for n in cls.FIELDS if old is None or getattr(old, n) != getattr(row, n)]
        return cls(row.pk, as_json([{name: getattr(row, name)} for name in names]))

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for piece in self.pieces for name, value in piece.items()}

    def subject(self) -> tuple[str, str]:
        row = self._stored()
        return str(row), row.get_absolute_url()

    def scope(self) -> Scope:
        return Scope(parts=frozenset(self._stored().parts.values_list("pk", flat=True)))

    def basis(self) -> dict[str, Any]:
        row = self._stored()
        return {name: getattr(row, name) for name in self.values}

    def asked(self) -> list[str]:
        return _lines(*(audit.snapshot(row, self.values) for row in (self._stored(), self._new())))

    def apply(self, user: User | None, reason: str) -> None:
        self.save(user, reason)

    def save(self, user: User | None, reason: str) -> Grade | Ladder:
        old, row = self._stored(), self._new()
        row.save()
        if isinstance(row, Ladder) and (part := row.parts.exclude(unit=row.unit).first()):
            raise Refused(f"{part} uses this ladder and counts {part.unit}, not {row.unit}.")
        if self.DECISIVE in self.values:
            outdate(row.parts.all())
        if self.values:
            audit.record(
                user,
                f"{'Changed' if old.pk else 'Created'} a {row._meta.verbose_name}",
                row,
                before=audit.snapshot(old, self.values) if old.pk else {},
                after=audit.snapshot(row, self.values),
                reason=reason,
            )
        return row

    def _stored(self) -> Grade | Ladder:
        return self.MODEL.objects.get(pk=self.target) if self.target else self.MODEL()

    def _new(self) -> Grade | Ladder:
        row = self._stored()
        for name, value in self.values.items():
            setattr(row, name, value)
        return row


class GradeEdit(SharedEdit):
    KIND, MODEL, DECISIVE = "grade", Grade, "target"
    FIELDS = ("number", "name", "target")


class LadderEdit(SharedEdit):
    KIND, MODEL, DECISIVE = "ladder", Ladder, "rungs"
    FIELDS = ("name", "unit", "rungs")


def _with_stock_date(part: Part, values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the values with the date of the stock count, which is today unless they give one."""
    if not {"stock_on_hand", "stock_date"} & set(values):
        return values
    if values.get("stock_on_hand", part.stock_on_hand) is None:
        return {**values, "stock_date": None}
    today = timezone.localdate()
    counted = values.get("stock_date") or today
    if counted > today:
        raise Refused("The date of the stock count is in the future.")
    return {**values, "stock_date": counted}


def _lines(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    return [f"Set “{name}” to {shown(after[name])}, from {shown(before[name])}." for name in after]


def _aliases(part: Part) -> list[str]:
    return sorted(part.aliases.values_list("number", flat=True)) if part.pk else []


def _check_numbers(part: Part, numbers: list[str]) -> None:
    others = Part.objects.exclude(pk=part.pk or 0)
    for name in numbers:
        if others.filter(number__iexact=name) or others.filter(aliases__number__iexact=name):
            raise Refused(f"The number {name} already names another part.")


def _check_policy(old: Part, part: Part, changed: list[str], reason: str) -> None:
    if _is_longer(part.interval, old.interval) or _is_longer(part.first_due, old.first_due):
        raise Refused("Only an approved proposal can lengthen or remove an interval in force.")
    if part.limit and max(part.interval or 0, part.first_interval or 0) > part.limit:
        raise Refused("The interval is longer than the mandatory limit. Shorten it to the limit.")
    if part.calendar_months is not None and not 1 <= part.calendar_months <= LONGEST_CALENDAR_LIMIT:
        raise Refused(f"A calendar limit is from 1 to {LONGEST_CALENDAR_LIMIT:,} months.")
    if part.first_interval and part.task != Task.INSPECTION:
        raise Refused("A first inspection goes only with an inspection that does not restore.")
    if part.ladder and part.ladder.unit != part.unit:
        raise Refused(f"That ladder is in {part.ladder.unit}, but the part counts {part.unit}.")
    if old.is_scheduled and set(changed) & set(GUARDED) and not reason:
        raise Refused("Give a reason for changing the interval, its task, its unit or its limit.")


def _is_longer(new: float | None, old: float | None) -> bool:
    """Return whether an interval has grown. No interval at all is the longest."""
    return (new or inf) > (old or inf)
