"""How a sheet is to be read, and the first guess at that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..files import cells
from ..files.sheets import Sheet
from . import vocabulary
from .fields import REMOVED_ON, UNIT_OF, read_header
from .layout import Layout
from .vocabulary import NO, YES, squeezed

HEADER_SEARCH = 60
ROW_NUMBERS = {
    "?",
    "number",
    "index",
    "row",
    "rownames",
    "rank",
    "unit",
    "item",
    "번호",
    "순번",
    "연번",
}


@dataclass
class SheetMap:
    """`columns` has a field's key, or "", for each column. No `layout` leaves the sheet out.

    `header_row` counts from 1, and is 0 where the data has no header.
    """

    layout: str = ""
    header_row: int = 0
    columns: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    profile: str = ""


def headers_of(sheet: Sheet, header_row: int) -> list[str]:
    if 0 < header_row <= len(sheet.head):
        names = [cells.text(cell) for cell in sheet.head[header_row - 1]]
        units = [*units_row(sheet, header_row), *[""] * len(names)]
        return [f"{n} ({unit})" if unit else n for n, unit in zip(names, units, strict=False)]
    return [""] * max((_width(row) for row in sheet.head), default=0)


def units_row(sheet: Sheet, header_row: int) -> list[str]:
    """Return the row under the header, if it holds nothing but units."""
    row = sheet.head[header_row] if 0 < header_row < len(sheet.head) else []
    texts = [cells.text(cell) for cell in row]
    bare = [text.strip("()[] -") for text in texts]
    named = [
        bool(b) and (b.casefold() in UNIT_OF or t[0] in "([")
        for t, b in zip(texts, bare, strict=True)
    ]
    only_units = all(is_unit or not b for is_unit, b in zip(named, bare, strict=True))
    return bare if any(named) and only_units and not re.search(r"\d", "".join(bare)) else []


def guess(sheet: Sheet, layouts: Sequence[Layout], header_row: int | None = None) -> SheetMap:
    """Return the header row and layout that explain most columns. A sole layout is always used."""
    best, best_score = SheetMap(), 0.0
    rows = range(1, min(len(sheet.head), HEADER_SEARCH) + 1) if header_row is None else [header_row]
    for number in rows:
        headers = headers_of(sheet, number)
        if not any(map(_is_word, headers)):
            continue
        below = [row for row in sheet.head[number:] if _width(row)]
        for layout in layouts:
            columns = match_columns(layout, headers, below)
            score = _score(layout, headers, columns, below, forced=len(layouts) == 1)
            if score > best_score:
                best, best_score = SheetMap(layout.name, number, columns), score
    if not best.layout:
        best = _unrecognised(sheet, layouts, header_row)
    if best.layout == "lives":
        _complete_life_table(best, sheet)
    return best


def match_columns(layout: Layout, headers: Sequence[str], below: list[list[Any]]) -> list[str]:
    fits = [
        (-fit, index, field)
        for index, header in enumerate(headers)
        for field in layout.fields
        if header and (fit := field.fit(header))
    ]
    columns, taken = [""] * len(headers), set()
    for _, index, candidate in sorted(fits, key=lambda fit: fit[:2]):
        slot = candidate.slot(headers[index])
        if columns[index] or slot in taken:
            continue
        key = candidate.key
        if candidate.key == "removed_on" and _is_flag(_column(below, index)):
            key, slot = "place", ("place", "")
        columns[index] = key
        taken.add(slot)
    return columns


def from_profile(
    sheet: Sheet, name: str, saved: Iterable[Mapping[str, Any]], named: bool
) -> SheetMap | None:
    """Return a saved mapping, if the sheet has its headers in any order.

    A profile that was asked for by name needs only the headers that it uses.
    """
    for number in range(1, min(len(sheet.head), HEADER_SEARCH) + 1):
        headers = [squeezed(header) for header in headers_of(sheet, number)]
        present = set(headers) - {""}
        for entry in saved:
            used = {header for header, key in entry["columns"].items() if key}
            if present == set(entry["columns"]) or (named and used and used <= present):
                columns = [
                    entry["columns"].get(header, "") if header not in headers[:i] else ""
                    for i, header in enumerate(headers)
                ]
                return SheetMap(entry["layout"], number, columns, dict(entry["answers"]), name)
    return None


def to_profile(headers: Sequence[str], mapping: SheetMap) -> dict[str, Any]:
    keys = [*mapping.columns, *[""] * len(headers)]
    pairs = [(squeezed(header), key) for header, key in zip(headers, keys, strict=False) if header]
    # These two answers are about one file, not about the system that exported it.
    answers = {k: v for k, v in mapping.answers.items() if k not in ("as_of", "part")}
    return {"layout": mapping.layout, "columns": dict(reversed(pairs)), "answers": answers}


def _score(
    layout: Layout, headers: list[str], columns: list[str], below: list[list[Any]], forced: bool
) -> float:
    mapped = set(columns) - {""}
    groups = (*layout.needs, *layout.signs)
    complete = all(mapped & set(group) for group in groups)
    if not (complete or forced):
        return 0
    # A title such as "Hours" above the real header matches too, but is narrower than the data.
    if below and 2 * _filled(headers) <= max(map(_filled, below[:5])) and len(mapped) < 2:
        return 0
    score: float = len(mapped) + (100 * complete if mapped else 0)
    titles = [read_header(header)[0] for header in headers]
    if layout.name == "present_ages" and any(
        REMOVED_ON.fit(header) or "removal" in forms[0]
        for header, forms in zip(headers, titles, strict=True)
    ):
        return 0.5
    # Without a part number, a list of serials and ages is more likely a life table.
    if layout.target == "events" and "serial" in mapped and "part" not in mapped:
        score -= 0.5
    return score


def _unrecognised(sheet: Sheet, layouts: Sequence[Layout], header_row: int | None) -> SheetMap:
    """Return a mapping whose header is the last row of words above the first with a number."""
    if header_row is None:
        header_row = 0
        for number, row in enumerate(sheet.head[:HEADER_SEARCH], 1):
            texts = [cells.text(cell) for cell in row]
            if any(map(_is_number, texts)):
                break
            header_row = number if any(texts) else header_row
    columns = [""] * len(headers_of(sheet, header_row))
    return SheetMap(layouts[0].name if len(layouts) == 1 else "", header_row, columns)


def _complete_life_table(mapping: SheetMap, sheet: Sheet) -> None:
    """Use the cells themselves where the headers of a life table leave a gap."""
    columns, headers = mapping.columns, headers_of(sheet, mapping.header_row)
    below = [row for row in sheet.head[mapping.header_row :] if _width(row)]
    values = [_column(below, index) for index in range(len(columns))]

    # "Failed" and "censored" head counts, not states, beside other counts or above 1.
    for index, header in enumerate(headers):
        word = squeezed(header)
        counted = {"inspected", "survivors"} & set(columns) or (
            all(map(_is_number, values[index])) and not _is_flag(values[index])
        )
        if (
            word in ("failed", "failure", "cracked", "고장")
            and counted
            and "failures" not in columns
        ):
            columns[index] = "failures"
    for index, header in enumerate(headers):
        word, numeric = squeezed(header), all(map(_is_number, values[index]))
        if word in ("censored", "suspended", "survived") and numeric and "failures" in columns:
            columns[index] = "survivors"

    _settle_limits(columns, headers)
    for index, header in enumerate(headers):
        running = [str(n) for n in range(1, len(values[index]) + 1)]
        if squeezed(header) == "n" and len(running) > 3 and values[index] == running:
            columns[index] = ""

    free = [i for i, key in enumerate(columns) if not key and values[i]]
    if not {"age", "lower", "upper"} & set(columns):
        ages = [
            i
            for i in free
            if 2 * sum(map(_is_number, values[i])) > len(values[i])
            and not _is_flag(values[i])
            and not (headers[i] and read_header(headers[i])[0][3] in ROW_NUMBERS)
        ]
        if len(ages) == 1:
            columns[ages[0]] = "age"
    # A column of 0 and 1, or of state words, must never be passed over: all would be failures.
    if not {"state", "failures", "survivors"} & set(columns):
        for i in free:
            known = sum(squeezed(value) in vocabulary.STATES.known for value in values[i])
            if not columns[i] and (2 * known > len(values[i]) or _is_flag(values[i])):
                columns[i] = "state"
                break


def _settle_limits(columns: list[str], headers: list[str]) -> None:
    """A lower limit needs an upper one. But "start", "stop" and a state are R's form for
    late entry.
    """
    if "lower" not in columns:
        return
    lower = columns.index("lower")
    other = next((columns.index(key) for key in ("upper", "age") if key in columns), None)
    if other is None:
        return
    if "start" in read_header(headers[lower])[0] and "state" in columns and "entry" not in columns:
        columns[lower], columns[other] = "entry", "age"
    else:
        columns[other] = "upper"


def _column(rows: list[list[Any]], index: int) -> list[str]:
    return [value for row in rows if index < len(row) and (value := cells.text(row[index]))]


def _is_flag(values: list[str]) -> bool:
    words = [squeezed(value) in YES | NO for value in values]
    return bool(words) and sum(words) >= max(len(words) - 1, 0.8 * len(words))


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[.,]?\d[\d\s.,:'’]*(e[-+]?\d+)? ?(h|hrs?)? ?\+?", text, re.I))


def _is_word(text: str) -> bool:
    return any(character.isalpha() for character in text)


def _filled(row: Sequence[Any]) -> int:
    return sum(cell != "" for cell in row)


def _width(row: Sequence[Any]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cells.text(cell)), default=0)
