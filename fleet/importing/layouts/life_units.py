"""Giving each row of a log the ages that are in its own part's life unit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ...terms import Unit
from ..problems import Fault
from .columns import Column

Values = dict[str, list[Any]]


def units_of_parts(
    values: Values,
    parsed: Mapping[int, list[Any]],
    columns: Mapping[int, Column],
    only_part: str,
    unit_of: Callable[[str, str], str],
) -> dict[str, str]:
    """Return the unit of each part that the rows name. A new part takes that of the columns."""
    filled = [columns[i] for i, found in parsed.items() if any(v is not None for v in found)]
    stated = {column.unit for column in columns.values() if column.field.kind == "age"} - {""}
    stated = stated or {column.unit for column in filled if column.field.unit}
    offered = next((unit.value for unit in Unit if unit in stated), Unit.HOURS.value)
    named = {only_part}.union(*(values.get(key, ()) for key in ("part", "part_on", "part_off")))
    return {part: unit_of(part, offered) for part in named if part and isinstance(part, str)}


def choose_ages(
    values: Values,
    parsed: Mapping[int, list[Any]],
    columns: Mapping[int, Column],
    only_part: str,
    units: Mapping[str, str],
) -> set[str]:
    """Return the fields that may have got faults, having put each row's own ages in `values`."""
    ages = [i for i, column in columns.items() if column.field.kind == "age"]
    measured = {c.unit for c in columns.values() if c.field.kind == "age" or c.field.unit}
    faulty = set()
    for key in {columns[i].field.key for i in ages}:
        by_unit = {columns[i].unit: parsed[i] for i in ages if columns[i].field.key == key}
        suits_every_part = "" in by_unit or set(by_unit) >= set(units.values())
        if len(by_unit) == 1 and suits_every_part:
            continue
        faulty.add(key)
        values[key] = picked = []
        for row, part in enumerate(_parts(values, key, only_part, len(parsed[ages[0]]))):
            unit = units.get(part)
            if column := by_unit.get(unit or "") or by_unit.get(""):
                picked.append(column[row])
            elif not unit or unit in measured or all(c[row] is None for c in by_unit.values()):
                picked.append(None)
            else:
                detail = f"the file gives {' and '.join(by_unit)}, but {part} counts {unit}"
                picked.append(Fault("The age is not in the part's life unit", detail))
    return faulty


def _parts(values: Values, age: str, only_part: str, size: int) -> list[Any]:
    """Return the part that each row's age is about. In a change, that depends on its side."""
    order = (
        ("part_on", "part", "part_off") if age.endswith("_on") else ("part_off", "part", "part_on")
    )
    named = [values[key] for key in order if key in values]
    rows = zip(*named, [only_part] * size, strict=True)
    return [next(filter(None, row), "") for row in rows]
