"""The columns of a life table that are to be fitted as factors. Needs no database."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field

from .files import cells
from .files.conventions import Conventions
from .files.sheets import Sheet
from .layouts.data_rows import data_rows
from .layouts.reading import Reading
from .mapping.choices import key_of
from .mapping.headers.rows import column_keys, headers_of
from .mapping.sheet_map import SheetMap
from .messages import how_to_answer
from .problems import BadFile, Fault, Problem, quoted


@dataclass
class FactorColumn:
    """A column's values by row number: all numbers, or all names. Bad cells are `problems`."""

    header: str
    numeric: bool
    values: dict[int, float | str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def read_factor(
    sheet: Sheet, mapping: SheetMap, reading: Reading, header: str, as_names: bool
) -> FactorColumn:
    """Return a column for the rows that gave lives. It is numeric if most of its cells are."""
    headers = headers_of(sheet, mapping.header_row)
    keys = column_keys(headers)
    if not (key := key_of(header, keys)):
        raise BadFile(f"The sheet with the lives has no column {quoted(header)}.")
    index = keys.index(key)
    if mapping.columns[index]:
        raise BadFile(f"{quoted(header)} cannot be both the {mapping.columns[index]} and a factor.")
    wanted = set(reading.rows)
    found: dict[int, object] = {}
    for block in data_rows(sheet, mapping.header_row, headers, Reading(0, reading.layout)):
        numbered = zip(block.numbers, block.columns[index], strict=True)
        found |= {number: cell for number, cell in numbered if number in wanted}
    kinds = dict.fromkeys(_numeric_columns(mapping, reading), "number") | {index: "number"}
    conventions = Conventions(sheet, mapping.header_row, kinds, headers, mapping.settled)
    filled = [cell for cell in found.values() if cells.text(cell)]
    numbers_seen = {cell: _is_number(cell) for cell in set(filled)}
    mostly_numbers = 2 * sum(numbers_seen[cell] for cell in filled) > len(filled)
    column = FactorColumn(headers[index], mostly_numbers and not as_names)
    for number, cell in found.items():
        try:
            column.values[number] = _value(cell, column.numeric, conventions)
        except Fault as fault:
            if fault.question:
                raise BadFile(
                    f"{fault.cause}.\n{how_to_answer([asdict(fault.question)])}"
                ) from None
            column.problems.append(
                Problem(0, number, f"{fault.cause} under {quoted(header)}", fault.detail)
            )
    return column


def _numeric_columns(mapping: SheetMap, reading: Reading) -> Sequence[int]:
    """Return the columns whose cells show which decimal mark the sheet uses."""
    fields = {i: reading.layout.field(key) for i, key in enumerate(mapping.columns) if key}
    return [i for i, one in fields.items() if one.kind in ("age", "number", "life")]


def _is_number(cell: object) -> bool:
    for mark in ".,":
        try:
            if _plain_number(cell, lambda written, mark=mark: mark) is not None:  # type: ignore[misc]
                return True
        except Fault:
            continue
    return False


def _plain_number(cell: object, decimal: Callable[[str], str]) -> float | None:
    """Return a cell's number. "12 h" and "7A" are not numbers here, as they may be names."""
    if isinstance(cell, str) and not re.fullmatch(
        r"[-+−]?[\d., ']*\d([eE][-+]?\d+)?", cell.strip()
    ):
        return None
    return cells.number(cell, decimal)


def _value(cell: object, numeric: bool, conventions: Conventions) -> float | str:
    cells.check_error(cell)
    if not cells.text(cell) or cells.is_ditto(cell) or cells.text(cell).casefold() in cells.BLANKS:
        raise Fault("A value is missing", "every life needs one")
    if not numeric:
        return cells.text(cell)
    number = _plain_number(cell, conventions.decimal)
    if number is None:
        raise Fault("Not a number", f"{quoted(cell)}; add :names to the column if it holds names")
    return number
