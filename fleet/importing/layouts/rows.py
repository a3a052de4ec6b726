"""A mapped sheet to records. Every row ends up as records, a problem, or a noted non-data row."""

from __future__ import annotations

import re
from collections import namedtuple
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice, repeat
from typing import Any

from ..files import cells
from ..files.conventions import Conventions
from ..files.sheets import Sheet
from ..mapping.layout import Context, Layout
from ..mapping.sheet_map import SheetMap, headers_of, units_row
from ..problems import Fault, Problem, Question, quoted
from .columns import Column

CHUNK = 20_000
SUMMARY = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|average|mean|합 ?계|소 ?계|총 ?계|총합|계|평균)\b[^a-z]*"
    r"((rows?|records?|units?|items?|events?|hours|failures|removals|건|개)\W*)*[\d\W]*",
    re.IGNORECASE,
)
FOOTNOTE = re.compile(
    r"#|\*|※|(notes?|source|generated|exported|printed|prepared|created|end of|page|report)\b"
    r"|\(?\d+ (rows?|records?)\b|출처|비고|주\)",
    re.IGNORECASE,
)


@dataclass
class Reading:
    """`rows[i]` is the row that `records[i]` came from; one row may give several records."""

    index: int
    layout: Layout
    records: list[Any] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    total: int = 0
    problems: list[Problem] = field(default_factory=list)
    # The part and serial of each bad row of a log, as far as they can be read.
    about: list[tuple[str, str]] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    conventions: dict[str, str] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    part_names: dict[str, str] = field(default_factory=dict)
    # The layout's needs that no column meets; if there are any, nothing was read.
    missing: list[str] = field(default_factory=list)


def read(
    sheet: Sheet,
    index: int,
    mapping: SheetMap,
    layout: Layout,
    *,
    today: date | None = None,
    unit_of: Callable[[str, str], str] = lambda part, offered: offered,
    progress: Callable[[int], None] = lambda rows: None,
) -> Reading:
    """Return the sheet's records, problems and questions.

    `unit_of(part, offered)` gives a part's life unit; a new part takes the one offered.
    """
    reading = Reading(index, layout)
    headers = headers_of(sheet, mapping.header_row)
    keys = dict(enumerate(mapping.columns[: len(headers)]))
    fields = {i: layout.field(key) for i, key in keys.items() if key}
    mapped = {field.key for field in fields.values()}
    reading.missing = layout.missing(mapped)
    if reading.missing:
        return reading

    kinds = {i: field.kind for i, field in fields.items()}
    conventions = Conventions(sheet, mapping.header_row, kinds, headers, mapping.answers)
    columns = {i: Column(f, headers[i], conventions, mapping.answers) for i, f in fields.items()}
    reading.columns, reading.conventions = list(columns.values()), conventions.used
    defaults = {f.key: Column(f, "", conventions, mapping.answers)[""] for f in layout.fields}
    if layout.target == "events" and "part" in defaults and not mapped & {"part", "part_off"}:
        defaults["part"] = cells.text(mapping.answers.get("part", ""))[:100]
        if not defaults["part"]:
            ask = "No column gives the part number. Which part are these rows about?"
            reading.questions["part"] = Question("part", ask)

    titles = {column.field.key: column.header for column in columns.values()}
    context = Context(frozenset(mapped), today or date.today(), titles)
    make = namedtuple("Row", list(defaults))._make  # type: ignore[attr-defined]
    for numbers, rows in _data_rows(sheet, mapping.header_row, headers, reading):
        raw = list(zip(*rows, strict=True))
        parsed = {i: column.convert(raw[i]) for i, column in columns.items()}
        values = {columns[i].field.key: column for i, column in parsed.items()}
        faulty = {column.field.key for column in columns.values() if column.faulty}
        if layout.target == "events" and "part" in defaults:
            faulty |= _in_life_units(values, columns, parsed, defaults["part"], unit_of)
            names = zip(
                values.get("part", repeat(defaults["part"])), values.get("name", ()), strict=False
            )
            reading.part_names |= {p: n[:200] for p, n in set(names) if n and isinstance(p, str)}
        faults = {
            i: value
            for key in reversed(defaults)
            if key in faulty
            for i, value in enumerate(values[key])
            if isinstance(value, Fault)
        }
        table = zip(*(values.get(key) or repeat(defaults[key]) for key in defaults), strict=False)
        for i, (number, row) in enumerate(zip(numbers, map(make, table), strict=True)):
            try:
                if i in faults:
                    raise faults[i].with_traceback(None)
                records = layout.convert(row, context)
            except Fault as fault:
                context.notices.clear()
                _reject(reading, number, rows[i], fault)
                named = (getattr(row, key, "") for key in ("part", "serial"))
                part, serial = (str(name) if isinstance(name, str) else "" for name in named)
                if part and layout.target == "events":
                    reading.about.append((part, serial))
                continue
            reading.total += 1
            reading.records += records
            reading.rows += [number] * len(records)
            while context.notices:
                reading.notices.append(Problem(index, number, context.notices.pop(), ""))
        progress(numbers[-1])
    reading.problems.sort()
    return reading


def _data_rows(
    sheet: Sheet, header_row: int, headers: list[str], reading: Reading
) -> Iterator[tuple[list[int], list[list[Any]]]]:
    """Yield chunks of rows as wide as the header, without blanks, totals and repeated headers."""
    width = len(headers)
    header = sheet.head[header_row - 1] if 0 < header_row <= len(sheet.head) else None
    units = bool(units_row(sheet, header_row))
    if units:
        reading.skipped.append(Problem(reading.index, header_row + 1, "The columns' units", ""))
    source = islice(enumerate(sheet.rows(), 1), header_row + units, None)
    # A label is looked for only once in each distinct first cell.
    labels: dict[Any, bool] = {}
    while chunk := list(islice(source, CHUNK)):
        numbers, rows = [], []
        for number, row in chunk:
            first = row[0] if row else ""
            if not first or (type(first) is str and first.isspace()):
                first = next((cell for cell in row if cells.text(cell)), None)
                if first is None:
                    continue
            if first not in labels:
                labels[first] = type(first) is str and bool(SUMMARY.fullmatch(first.strip()))
            if row == header or (labels[first] and _is_summary(row)):
                kind = "A repeated header" if row == header else "A total"
                reading.skipped.append(Problem(reading.index, number, kind, quoted(first)))
                continue
            if len(row) > width and any(map(cells.text, row[width:])):
                fault = Fault("More cells than the header has", "look for a stray separator")
                _reject(reading, number, row, fault)
                continue
            numbers.append(number)
            rows.append(row if len(row) == width else (row + [""] * width)[:width])
        labels.clear()
        if rows:
            yield numbers, rows


def _is_summary(row: Sequence[Any]) -> bool:
    """Return whether a row is a total.

    Beside its label, a total holds only figures. A part named "Total" has words too.
    """
    words = [cell for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell))]
    return len([cell for cell in words if not cell.startswith("=")]) <= 1


def _reject(reading: Reading, number: int, row: Sequence[Any], fault: Fault) -> None:
    filled = [text for cell in row if (text := cells.text(cell))]
    if re.fullmatch(r"[-=_–— ]{3,}", " ".join(filled)):
        reading.skipped.append(Problem(reading.index, number, "A ruled line", ""))
        return
    if FOOTNOTE.match(filled[0]) and (len(filled) == 1 or filled[0].startswith("# ")):
        spreadsheet_error = re.fullmatch(r"#[A-Z/0]+[!?]?|#+", filled[0])
        if not spreadsheet_error:
            reading.skipped.append(Problem(reading.index, number, "A note", quoted(filled[0])))
            return
    reading.total += 1
    reading.problems.append(Problem(reading.index, number, fault.cause, fault.detail))
    if fault.question:
        reading.questions.setdefault(fault.question.key, fault.question)


def _in_life_units(
    values: dict[str, list[Any]],
    columns: dict[int, Column],
    parsed: dict[int, list[Any]],
    only_part: str,
    unit_of: Callable[[str, str], str],
) -> set[str]:
    """Return the fields that got faults, having given each row the ages in its part's unit."""
    ages = [i for i, column in columns.items() if column.field.kind == "age"]
    stated = {columns[i].unit for i in ages} - {""}
    stated = stated or {
        column.unit
        for i, column in columns.items()
        if column.field.unit and any(value is not None for value in parsed[i])
    }
    offered = next((u for u in ("hours", "sorties", "cycles", "days") if u in stated), "hours")
    size = len(next(iter(parsed.values())))
    parts = values.get("part") or values.get("part_off") or [only_part] * size
    named = {*parts, *values.get("part_on", ()), *values.get("part_off", ())}
    units = {part: unit_of(part, offered) for part in named if part and isinstance(part, str)}

    faulty = set()
    for key in {columns[i].field.key for i in ages}:
        by_unit = {columns[i].unit: parsed[i] for i in ages if columns[i].field.key == key}
        if set(by_unit) == {""} or set(by_unit) >= set(units.values()) and len(by_unit) == 1:  # noqa: RUF021
            continue
        faulty.add(key)
        values[key] = picked = []
        for i, part in enumerate(parts):
            unit = units.get(part, offered)
            if column := by_unit.get(unit) or by_unit.get(""):
                picked.append(column[i])
            elif unit in stated or all(other[i] is None for other in by_unit.values()):
                picked.append(None)
            else:
                detail = f"the file gives {' and '.join(by_unit)}, but {part} counts {unit}"
                picked.append(Fault("The age is not in the part's life unit", detail))
    return faulty
