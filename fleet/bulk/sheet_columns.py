"""The columns of the parts list that is downloaded filled in, and how each cell is read back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from .. import terms
from ..importing.files import cells
from ..importing.files.sheets import Sheet
from ..importing.layouts import calendar_cells
from ..importing.mapping.cell_kinds import without_unit
from ..importing.problems import Fault, quoted
from ..models import Grade, Ladder, Part
from .wishes import AS_SUGGESTED

PARTS_SHEET = "Parts"
GUIDE_SHEET = "How to use this"
# Hidden. It tells the cells that the admin edited from those that others have changed since.
ORIGINAL_SHEET = "Relweb as downloaded"
CHOICES_SHEET = "Relweb choices"
# An empty cell is more often a slip than a decision, so removing a value takes a word.
REMOVE = "none"

NUMBER = "Part number"
UNIT = "Life unit"
FAILURES = "Removals for failure"
SUGGESTED = "Suggested grade"
# In the sheet's order. A column with no field is there only as help.
COLUMNS: dict[str, str | None] = {
    NUMBER: None,
    "Name": "name",
    "System or ATA chapter": "system",
    FAILURES: None,
    UNIT: None,
    "What it does": "duty",
    SUGGESTED: None,
    "Grade": "grade",
    "Task": "task",
    "Ladder": "ladder",
    "Interval": "interval",
    "Calendar limit (months)": "calendar_months",
    "First inspection": "first_interval",
    "Mandatory limit": "limit",
    "Kind of mandatory limit": "limit_kind",
    "Quantity per aircraft": "quantity",
    "Use per unit a month": "monthly_use",
    "Cost of a planned task": "planned_cost",
    "Cost of a failure": "failure_cost",
    "Stock on hand": "stock_on_hand",
    "Turnaround (days)": "turnaround_days",
}
TEXTS = ("name", "system")


@dataclass(frozen=True)
class Choices:
    """For each field with a drop-down, the value that each of its texts stands for."""

    by_field: Mapping[str, Mapping[str, Any]]

    @classmethod
    def stored(cls) -> Choices:
        grades: dict[str, Any] = {str(grade): grade for grade in Grade.objects.all()}
        return cls(
            {
                "duty": {str(duty.label): duty.value for duty in Part.Duty},
                "grade": grades | {AS_SUGGESTED: AS_SUGGESTED},
                "task": {label: str(task) for task, label in terms.TASKS.items()},
                "limit_kind": {str(kind.label): kind.value for kind in Part.LimitKind},
                "ladder": {ladder.name: ladder for ladder in Ladder.objects.all()},
            }
        )

    def value(self, name: str, text: str) -> Any:
        options = self.by_field[name]
        if text in options:
            return options[text]
        spellings = (text.casefold(), f"{name} {text}".casefold())
        found = [value for key, value in options.items() if cells.text(key).casefold() in spellings]
        if len(found) == 1:
            return found[0]
        if name == "ladder":
            raise Fault(f"There is no ladder {quoted(text)}. Add it first, under Settings")
        raise Fault(f"{quoted(text)} is not one of: {'; '.join(options)}")


def is_filled_list(sheets: Sequence[Sheet]) -> bool:
    return any(sheet.name == ORIGINAL_SHEET for sheet in sheets)


def cell_of(part: Part, name: str) -> str | float | None:
    """Return a part's value as the sheet holds it."""
    value = getattr(part, name)
    if name in ("duty", "task", "limit_kind"):
        return getattr(part, f"get_{name}_display")()
    return str(value) if isinstance(value, models.Model) else value


def values_of(cell: Any, name: str, unit: str, choices: Choices) -> dict[str, Any]:
    """Return what an edited cell sets, on a part that counts `unit`. Raises Fault if nothing."""
    typed = {name: cell}
    if isinstance(cell, str) and name == "interval":
        typed = _interval(cell, unit) or typed
    elif isinstance(cell, str) and name == "calendar_months":
        limit = calendar_cells.read_interval(cell, {}, _decimal_mark)
        typed = {name: limit.months} if limit and limit.amount is None else typed
    return {field: _value(one, field, choices) for field, one in typed.items()}


def _interval(cell: str, unit: str) -> dict[str, Any]:
    """Return the figures of "600 h" or "600 h or 24 months", or none for a plain cell."""
    found = calendar_cells.read_interval(cell, {}, _decimal_mark)
    if found is None:
        amount, written = without_unit(cells.text(cell))
        if written and written != unit:
            raise Fault(f"The part counts {unit}, and not {written}", quoted(cell))
        return {"interval": amount} if written else {}
    if found.amount is None:
        raise Fault("A calendar limit alone belongs in its own column", quoted(cell))
    if found.unit != unit:
        raise Fault(f"The part counts {unit}, and not {found.unit}", quoted(cell))
    return {"interval": found.amount, "calendar_months": found.months}


def _value(cell: Any, name: str, choices: Choices) -> Any:
    cells.check_error(cell)
    field, text = Part._meta.get_field(name), cells.text(cell)
    assert isinstance(field, models.Field)
    if not text:
        raise Fault(f"The cell was emptied. Put its value back, or write “{REMOVE}” to remove it")
    if text.casefold() == REMOVE and field.blank:
        return None if field.null else ""
    if name in choices.by_field:
        return choices.value(name, text)
    value = _text(cell) if name in TEXTS else _number(cell, isinstance(field, models.IntegerField))
    try:
        return field.clean(value, None)
    except ValidationError as error:
        raise Fault(" ".join(error.messages).removesuffix("."), quoted(text)) from None


def _text(cell: Any) -> str:
    if not isinstance(cell, str | int | float):
        raise Fault("The spreadsheet has turned the text into a date. Format the cell as text")
    return cells.text(cell)


def _number(cell: Any, whole: bool) -> float:
    # A time such as 24:00 would be read as hours, whatever the column counts.
    is_plain = type(cell) in (int, float) or (isinstance(cell, str) and ":" not in cells.bare(cell))
    value = cells.number(cell, _decimal_mark) if is_plain else None
    if value is None:
        raise Fault("Not a number", quoted(cells.text(cell)))
    if whole and not value.is_integer():
        raise Fault("Not a whole number", quoted(cells.text(cell)))
    return value


def _decimal_mark(written: str) -> str:
    marks = cells.readings(written)
    if len(marks) > 1:
        raise Fault(f"The text {quoted(written)} can be read in two ways. Enter it as a number")
    return marks[0]
