"""A mapped sheet to records. Every row ends up as records, a problem, or a noted non-data row."""

from __future__ import annotations

from collections import namedtuple
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from itertools import repeat
from typing import Any

from ...terms import EventKind
from ..files import cells
from ..files.conventions import Conventions
from ..files.sheets import Sheet
from ..mapping.codes import Word
from ..mapping.headers.rows import column_keys, headers_of
from ..mapping.layout import Context, Layout, Target
from ..mapping.logs.by_month.mapper import adds_up
from ..mapping.sheet_map import SheetMap
from ..problems import MAX_NAME_LENGTH, Fault, Problem, Question, quoted
from .columns import Column
from .data_rows import data_rows, reject
from .life_units import choose_ages, units_of_parts
from .logs.adding_up import add_up
from .logs.factor_cells import FactorCells
from .lost_rows import Overruling, bad_row
from .plain_lives import can_have_plain_rows, split_off_plain
from .reading import Reading
from .values import Code, Remark, Unnamed


def read(
    sheet: Sheet,
    index: int,
    mapping: SheetMap,
    layout: Layout,
    *,
    today: date | None = None,
    unit_of: Callable[[str, str], str] = lambda part, offered: offered,
    progress: Callable[[int], None] = lambda rows: None,
    in_bulk: bool = False,
) -> Reading:
    """Return the sheet's records, problems and questions.

    `unit_of(part, offered)` gives a part's life unit; a new part takes the one offered.
    With `in_bulk`, a life table's plain rows go to `Reading.plain`, which is far quicker.
    """
    reading = Reading(index, layout)
    reading.questions = {q["key"]: Question(**q) for q in mapping.questions}
    headers, settled = headers_of(sheet, mapping.header_row), mapping.settled
    keys = dict(enumerate(mapping.columns[: len(headers)]))
    fields = {i: layout.field(key) for i, key in keys.items() if key}
    mapped = {field.key for field in fields.values()}
    if missing := layout.missing(mapped | {"aircraft"}.intersection(settled)):
        # An answer may yet supply what is missing.
        reading.missing = [] if reading.questions else missing
        return reading

    kinds = {i: field.kind for i, field in fields.items()}
    conventions = Conventions(sheet, mapping.header_row, kinds, headers, settled)
    units = dict(enumerate(mapping.units))
    scales = [settled.get(f"scale:{key}", "") for key in column_keys(headers)]
    columns = {
        i: Column(field, headers[i], conventions, settled, units.get(i, ""), scales[i])
        for i, field in fields.items()
    }
    reading.columns, reading.conventions = list(columns.values()), conventions.used
    defaults = {f.key: Column(f, "", conventions, settled).read("") for f in layout.fields}
    if layout.target == Target.EVENTS:
        defaults |= _for_every_row(reading, mapped, settled)

    titles = {column.field.key: column.header for column in columns.values()}
    context = Context(frozenset(mapped), today or date.today(), titles, settled=settled)
    make = namedtuple("Row", list(defaults))._make  # type: ignore[attr-defined]
    factors = FactorCells(mapping, headers, conventions)
    in_bulk = in_bulk and layout.target == Target.LIVES
    is_log, overruling = layout.target == Target.EVENTS, Overruling(columns, headers, context.today)
    for block in data_rows(sheet, mapping.header_row, headers, reading):
        numbers, raw = block
        parsed = {i: column.convert(raw[i], in_bulk) for i, column in columns.items()}
        values = {columns[i].field.key: column for i, column in parsed.items()}
        faulty = {column.field.key for column in columns.values() if column.faulty}
        if is_log and "part" in defaults:
            part = defaults["part"]
            context.units = units_of_parts(values, parsed, columns, part, unit_of)
            faulty |= choose_ages(values, parsed, columns, part, context.units)
            names = zip(values.get("part", repeat(part)), values.get("name", ()), strict=False)
            reading.part_names |= {p: n[:200] for p, n in set(names) if n and isinstance(p, str)}
        kept = factors.by_row(raw)
        faults = _first_faults(values, [key for key in defaults if key in faulty])
        cancelled = _cancelled(values, columns.values(), faults)
        suspects = overruling.suspects(values, defaults, len(numbers)) if is_log else set()
        places: Sequence[int] = range(len(numbers))
        if in_bulk and can_have_plain_rows(context):
            plain, places = split_off_plain(
                numbers, values, defaults["state"], set(faults), context
            )
            reading.plain.append(plain)
            reading.total += len(plain.rows)
            values = {key: [column[i] for i in places] for key, column in values.items()}
        table = zip(*(values.get(key) or repeat(defaults[key]) for key in defaults), strict=False)
        for i, row in zip(places, map(make, table), strict=False):
            number = numbers[i]
            if i in cancelled:
                reading.skipped.append(Problem(index, number, "A cancelled row", ""))
                if is_log:
                    reading.lost += overruling.cancelled(row, block.row(i))
                continue
            try:
                if i in faults:
                    raise faults[i].with_traceback(None)
                records = layout.convert(row, context)
            except Fault as fault:
                context.notices.clear()
                reject(reading, number, block.row(i), fault)
                if is_log:
                    reading.lost += bad_row(row, context.today)
                continue
            if i in suspects:
                reading.lost += overruling.misread(row, block.row(i), records)
            if kept:
                records = factors.put_on(records, kept[i])
            reading.total += 1
            reading.records += records
            reading.rows += [number] * len(records)
            while context.notices:
                reading.notices.append(Problem(index, number, context.notices.pop(), ""))
        progress(numbers[-1])
    if adds_up(mapping):
        add_up(reading, mapping)
    if is_log and not reading.problems and _only_readings(reading):
        reading.questions.pop("part", None)
    reading.problems.sort()
    reading.chapters, reading.notes = factors.chapters, factors.notes()
    return reading


def _for_every_row(
    reading: Reading, mapped: set[str], settled: Mapping[str, str]
) -> dict[str, str]:
    """Return the names that hold for a whole log, because no column gives them."""
    keys = {field.key for field in reading.layout.fields}
    names = {"aircraft": cells.text(settled.get("aircraft", ""))[:MAX_NAME_LENGTH]}
    if "serial" in keys:
        names["serial"] = Unnamed()
    if "part" in keys and not mapped & {"part", "part_off", "part_on"}:
        names["part"] = cells.text(settled.get("part", ""))[:MAX_NAME_LENGTH]
        if not names["part"]:
            ask = "No column gives the part number. Which part are these rows about?"
            reading.questions["part"] = Question("part", ask)
    return names


def _only_readings(reading: Reading) -> bool:
    """Return whether the rows are all meter readings, which are about no part."""
    return bool(reading.records) and all(r.kind == EventKind.READING for r in reading.records)


def _first_faults(values: Mapping[str, list[Any]], keys: list[str]) -> dict[int, Fault]:
    """Return the first bad cell of each row that has one, by its place in the chunk."""
    return {
        row: value
        for key in reversed(keys)
        for row, value in enumerate(values[key])
        if isinstance(value, Fault)
    }


def _cancelled(
    values: Mapping[str, list[Any]], columns: Iterable[Column], faults: dict[int, Fault]
) -> set[int]:
    """Return the rows that are marked as cancelled. A mark that is not known becomes a fault."""
    found = set()
    for column in columns:
        key = column.field.key
        marks = key == "reason" and any(code.meaning == Word.VOID for code in column.codes)
        for row, value in enumerate(values[key] if marks or key in ("void", "remark") else ()):
            code = value.code if type(value) is Remark else value
            if type(code) is not Code:
                continue
            if code.meaning == Word.VOID:
                found.add(row)
            elif key == "void" and code.text and code.question:
                faults[row] = Fault("Unknown record status", quoted(code.text), code.question)
    return found
