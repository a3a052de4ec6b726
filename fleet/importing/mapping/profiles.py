"""A sheet's mapping as a saved profile has it, and a profile as the answers for another sheet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..files.sheets import Sheet
from .headers.rows import HEADER_SEARCH, column_keys, headers_of, plain_headers
from .sheet_map import IGNORE, LEAVE_OUT, SheetMap
from .vocabulary import squeezed

Entry = Mapping[str, Any]
# These answers are about one file, or are kept in another form.
NOT_KEPT = ("as_of", "part", "aircraft", "layout", "header_row")
# What the mapper inferred about these holds for every file in the same format.
KEPT = ("event:", "scale:", "factor:")


def to_profile(headers: Sequence[str], mapping: SheetMap) -> dict[str, Any]:
    """Return what a profile keeps of one sheet."""
    keys, blanks = column_keys(headers), [""] * len(headers)
    columns = zip(headers, keys, [*mapping.columns, *blanks], strict=False)
    codes = {key: value for key, value in mapping.inferred.items() if key.startswith(KEPT)}
    units = zip(keys, mapping.units, strict=False)
    answers = codes | {f"unit:{key}": unit for key, unit in units if unit} | mapping.answers
    return {
        "layout": mapping.layout,
        "columns": {key: field for header, key, field in columns if header or field},
        "answers": {
            key: value
            for key, value in answers.items()
            if key not in NOT_KEPT and not key.startswith(("column:", "without:"))
        },
        "idle": [key for key in mapping.idle if f"column:{key}" not in mapping.answers],
    }


def matching_entry(sheet: Sheet, entries: Iterable[Entry], named: bool) -> tuple[Entry, int] | None:
    """Return the saved entry whose headers the sheet has in any order, and its header row.

    A profile that was asked for by name needs only the headers that it uses.
    """
    for number in range(1, min(len(sheet.head), HEADER_SEARCH) + 1):
        for entry in entries:
            present, saved = _present(sheet, number, entry), set(entry["columns"])
            used = {header for header, key in entry["columns"].items() if key}
            has_those_used = named and used and used <= present
            if not present:
                continue
            if present == saved or has_those_used:
                return entry, number
    return None


def as_answers(sheet: Sheet, entry: Entry, header_row: int) -> dict[str, str]:
    """Return the answers that read the sheet as the entry says. Idle columns are judged afresh."""
    answers = {"layout": entry["layout"] or LEAVE_OUT, "header_row": str(header_row)}
    keys = column_keys(headers_of(sheet, header_row))
    for key, saved in zip(keys, _saved_keys(sheet, header_row, entry), strict=False):
        if saved in entry["columns"] and saved not in entry.get("idle", ()):
            answers[f"column:{key}"] = entry["columns"][saved] or IGNORE
    if is_from_first_release(entry):
        # Columns that it does not know were never read, and a nightly import must go on.
        answers |= {f"column:{key}": IGNORE for key in keys if f"column:{key}" not in answers}
    return dict(entry["answers"]) | answers


def is_from_first_release(entry: Entry) -> bool:
    return "idle" not in entry


def _saved_keys(sheet: Sheet, header_row: int, entry: Entry) -> list[str]:
    """Return the columns' names as the entry would have them. 1.0.0 read a single header row."""
    read = plain_headers if is_from_first_release(entry) else headers_of
    return column_keys(read(sheet, header_row))


def _present(sheet: Sheet, header_row: int, entry: Entry) -> set[str]:
    if is_from_first_release(entry):
        return set(map(squeezed, plain_headers(sheet, header_row))) - {""}
    headers = headers_of(sheet, header_row)
    named = zip(headers, column_keys(headers), strict=True)
    return {key for header, key in named if header or key in entry["columns"]}
