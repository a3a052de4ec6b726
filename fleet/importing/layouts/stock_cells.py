"""A turnaround as days, and a scrap or fill rate as a percentage. An unclear unit is a question."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

from ..files import cells
from ..mapping.fields import Field
from ..mapping.stock_columns import FILL, TURNAROUND, header_unit, unit_named
from ..problems import Fault, Question, quoted

FACTORS = {
    "days": 1.0,
    "working_days": 7 / 5,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "percent": 1.0,
    "share": 100.0,
}
TIMES = {
    "days": "Calendar days",
    "working_days": "Working days, five to a week",
    "weeks": "Weeks",
    "months": "Months",
}
SHARES = {"percent": "Percentages: 10 is one in ten", "share": "Shares: 0.1 is one in ten"}
WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d) ?([^\d.,][^\d]*)")


def read_measure(
    cell: Any, field: Field, header: str, answers: Mapping[str, str], decimal: Callable[[str], str]
) -> float | None:
    """Return a cell in days or percent, by its own unit, the planner's answer or the header's."""
    written, unit = cells.text(cell), None
    if suffixed := WITH_UNIT.fullmatch(written):
        cell, unit = suffixed[1], unit_named(field.key, suffixed[2])
        if unit is None:
            raise Fault(f"The {field.label.lower()} has an unknown unit", quoted(written))
    elif ":" in written:
        raise Fault("Not a number", quoted(written))
    value = cells.number(cell, decimal)
    if not value:
        return value
    options = TIMES if field is TURNAROUND else SHARES
    key = f"unit_of:{field.key.replace('_', '')}"
    if unit is None and answers.get(key) in options:
        unit = answers[key]
    unit = unit or _evident_unit(value, cell, field, header)
    if not unit:
        ask = f"In what unit are the figures under {quoted(header)}?"
        question = Question(key, ask, options, [written])
        raise Fault(f"The unit of the {field.label.lower()} is unclear", quoted(written), question)
    return round(value * FACTORS[unit], 6)


def _evident_unit(value: float, cell: Any, field: Field, header: str) -> str | None:
    if field is FILL:
        # No fill rate is below 50%, so the figure itself tells.
        return "share" if value <= 1 else "percent"
    unit = header_unit(field, header)
    # A spreadsheet holds a cell that shows 10% as 0.1, and one that shows 100% as 1.
    if unit == "percent" and (value < 1 or (value == 1 and not isinstance(cell, str))):
        return None
    return unit
