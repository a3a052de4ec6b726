"""Applying a parts list. It fills in what a part lacks, and never overrules what is set.

Stock figures are the exception: they change all the time, so a new list replaces them.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone

from relweb.core.models import User

from ...chapters import chapter_of
from ...control import gate
from ...control.part_edits import PartEdit
from ...grading import suggest
from ...models import Grade, Ladder, Part, PartAlias, WaitingChange
from ...models.parts import MAKER_FIELDS, STOCK_FIELDS
from ...terms import Unit
from ..layouts.reading import Reading
from ..problems import Fault, Problem, quoted
from .names import PROVISIONAL, Names

# These decide a verdict, so a list that sets one needs an admin to accept it.
POLICY = {"grade", "interval", "limit", "limit_kind", "calendar_months", "ladder", "task"}
OTHER_UNIT = "A maker's figure was left out, because it is not in the part's life unit"


@dataclass
class PartChanges:
    """Values and alternate numbers to add, by the part's real or provisional id."""

    values: dict[int, dict[str, Any]] = field(default_factory=dict)
    aliases: dict[str, int] = field(default_factory=dict)
    duplicates: dict[int, int] = field(default_factory=dict)
    # The stock figures that earlier rows of this file gave.
    stock_rows: dict[int, dict[str, Any]] = field(default_factory=dict)
    # The list and row that gave each of a part's maker's figures.
    maker_rows: dict[tuple[int, str], tuple[Reading, int]] = field(default_factory=dict)

    @property
    def needs_admin(self) -> bool:
        return any(POLICY & set(values) for values in self.values.values())

    def plan(self, reading: Reading, names: Names) -> None:
        stored = Part.objects.select_related("grade", "ladder").in_bulk()
        choices = {
            "grade": {grade.number: grade for grade in Grade.objects.all()},
            "ladder": {ladder.name.upper(): ladder for ladder in Ladder.objects.all()},
        }
        for row, record in zip(reading.rows, reading.records, strict=True):
            try:
                if not self._plan_row(record, names, stored, choices):
                    self.duplicates[reading.index] = self.duplicates.get(reading.index, 0) + 1
            except Fault as fault:
                reading.problems.append(Problem(reading.index, row, fault.cause, fault.detail))
                continue
            pk = names.part(record.number)
            for key in MAKER_FIELDS:
                if key in record.values and key in self.values.get(pk, {}):
                    self.maker_rows[pk, key] = reading, row

    def drop_figures_in_other_units(self, names: Names) -> None:
        """Leave out a maker's figure that is not in its part's life unit, which a log may set."""
        for (pk, key), (reading, row) in self.maker_rows.items():
            unit = next(column.unit for column in reading.columns if column.field.key == key)
            if unit and unit != names.units[pk]:
                del self.values[pk][key]
                detail = f"it is in {unit}, and the part counts {names.units[pk]}"
                reading.notices.append(Problem(reading.index, row, OTHER_UNIT, detail))

    def _plan_row(
        self, record: Any, names: Names, stored: dict[int, Part], choices: dict[str, Any]
    ) -> bool:
        """Return whether the row adds anything, and note what. Raises Fault on a conflict."""
        values = dict(record.values)
        for key, known in choices.items():
            if key in values:
                wanted = values[key].upper() if key == "ladder" else values[key]
                if wanted not in known:
                    raise Fault(f"Unknown {key}", f"{quoted(values[key])}; an admin can add it")
                values[key] = known[wanted]
        pk = names.parts.get(record.number.upper())
        part, planned = stored.get(pk or 0), self.values.get(pk or 0, {})
        stock = {key: values.pop(key) for key in STOCK_FIELDS if key in values}
        stock = _checked_stock(stock, part, self.stock_rows.get(pk or 0, {}))
        have = {**_set_values(part), **planned}
        if _only_adds_chapter(have.get("system", ""), values.get("system", "")):
            del have["system"]
        if "limit_kind" in have:
            # An admin's word outranks a header's.
            values.pop("limit_kind", None)
        for key, value in values.items():
            if have.get(key, value) != value:
                detail = f"{key.replace('_', ' ')} is {have[key]}, not {value}"
                raise Fault(
                    "Conflicts with the part as it is set", f"{detail}; an admin can edit it"
                )
        merged = have | values
        if "grade" in values and "grade" not in have:
            _check_grade(part, values["grade"])
        longest = max(merged.get("interval", 0), merged.get("first_interval", 0))
        if longest > merged.get("limit", float("inf")):
            raise Fault("The interval is longer than the mandatory limit")
        if "ladder" in merged and merged["ladder"].unit != merged.get("unit", Unit.HOURS):
            raise Fault("The ladder is not in the part's life unit")
        own = record.number.upper()
        aliases = [
            a for a in record.aliases if a.upper() != own and names.parts.get(a.upper(), 0) != pk
        ]
        if taken := [alias for alias in aliases if alias.upper() in names.parts]:
            raise Fault("An alternate number already names another part", quoted(taken[0]))

        new = {key: value for key, value in values.items() if key not in have}
        if any(have.get(key) != value for key, value in stock.items()):
            new |= stock
        if pk and not (new or aliases):
            self.stock_rows.setdefault(pk, {}).update(stock)
            return False
        pk = names.part(record.number)
        names.units[pk] = merged.get("unit", names.units[pk])
        if pk >= PROVISIONAL and "unit" not in merged:
            names.undecided.add(pk)
        self.values.setdefault(pk, {}).update(new)
        self.stock_rows.setdefault(pk, {}).update(stock)
        for alias in aliases:
            names.parts[alias.upper()] = self.aliases[alias] = pk
        return True

    def store(
        self, real: dict[int, int], user: User | None, source: str
    ) -> tuple[set[int], list[WaitingChange]]:
        """Return the parts' ids to outdate and the changes that wait, having saved the rest."""
        parts = Part.objects.in_bulk([real.get(pk, pk) for pk in self.values])
        edits = [PartEdit.of(parts[real.get(pk, pk)], new) for pk, new in self.values.items()]
        waiting = gate.submit(user, edits, source=f"From the parts list {source}") if edits else []
        confirmed = {real.get(pk, pk) for pk, new in self.values.items() if "system" in new}
        from_logs = Part.objects.filter(system_from_log=True).values_list("pk", flat=True)
        for pk in confirmed.intersection(from_logs):
            Part.objects.filter(pk=pk).update(system_from_log=False)
        PartAlias.objects.bulk_create(
            PartAlias(number=number, part_id=real.get(pk, pk))
            for number, pk in self.aliases.items()
        )
        named = {real.get(pk, pk) for pk, new in self.values.items() if _may_outdate(new)}
        return named | {real.get(pk, pk) for pk in self.aliases.values()}, waiting


def _may_outdate(values: dict[str, Any]) -> bool:
    return not values or not set(values) <= {*STOCK_FIELDS, *MAKER_FIELDS}


def _only_adds_chapter(old: str, new: str) -> bool:
    return bool(old) and new == f"{chapter_of(new)} {old}"


def _checked_stock(
    stock: dict[str, Any], part: Part | None, earlier: dict[str, Any]
) -> dict[str, Any]:
    """Return a row's stock figures, with the count dated today unless the row dates it."""
    if "stock_on_hand" in stock:
        counted = stock.setdefault("stock_date", timezone.localdate())
        if part and part.stock_date and counted < part.stock_date:
            detail = f"counted on {counted}, but the part has a count of {part.stock_date}"
            raise Fault("The stock count is older than the stored one", detail)
    for key, value in stock.items():
        if earlier.get(key, value) != value:
            detail = f"{key.replace('_', ' ')} is {earlier[key]}, then {value}"
            raise Fault("Two rows give a part different stock figures", f"{detail}; give one row")
    return stock


def _check_grade(part: Part | None, grade: Grade) -> None:
    suggestion = suggest(part) if part else None
    if suggestion and suggestion.grade != grade.number:
        detail = f"its attributes suggest grade {suggestion.grade}, not {grade.number}"
        raise Fault("The grade needs a reason", f"{detail}; an admin can give one on its page")


def _set_values(part: Part | None) -> dict[str, Any]:
    if part is None:
        return {}
    values = {field.name: getattr(part, field.name) for field in Part._meta.concrete_fields}
    if part.system_from_log:
        del values["system"]
    if not part.is_scheduled:
        del values["task"]
    if not (part.interval or part.ladder or part.limit or part.events.exists()):
        del values["unit"]
    return {key: value for key, value in values.items() if value not in (None, "")}
