"""Telling a sheet's data from its totals, notes and repeated headers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ..files import cells
from ..files.sheets import Sheet
from ..mapping.cell_kinds import SUMMARY, is_total
from ..mapping.headers.rows import HeaderCells, units_row
from ..problems import Fault, Problem, quoted
from .reading import Reading

CHUNK = 20_000
FOOTNOTE = re.compile(
    r"#|\*|※|(notes?|source|generated|exported|printed|prepared|created|end of|page|report)\b"
    r"|\(?\d+ (rows?|records?)\b|출처|비고|주\)",
    re.IGNORECASE,
)


def data_rows(
    sheet: Sheet, header_row: int, headers: list[str], reading: Reading
) -> Iterator[tuple[list[int], list[list[Any]]]]:
    """Yield chunks of rows as wide as the header, without blanks, totals and repeated headers."""
    width = len(headers)
    header = HeaderCells(sheet, header_row)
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
            only_spaces = type(first) is str and first.isspace()
            if not first or only_spaces:
                first = next((cell for cell in row if cells.text(cell)), None)
                if first is None:
                    continue
            if first not in labels:
                labels[first] = type(first) is str and bool(SUMMARY.fullmatch(first.strip()))
            repeated = first in header.values and header.repeated_in(row)
            total = labels[first] and is_total(row)
            if repeated or total:
                kind = "A repeated header" if repeated else "A total"
                reading.skipped.append(Problem(reading.index, number, kind, quoted(first)))
                continue
            if len(row) > width and any(map(cells.text, row[width:])):
                fault = Fault("More cells than the header has", "look for a stray separator")
                reject(reading, number, row, fault)
                continue
            numbers.append(number)
            rows.append(row if len(row) == width else (row + [""] * width)[:width])
        labels.clear()
        if rows:
            yield numbers, rows


def reject(reading: Reading, number: int, row: Sequence[Any], fault: Fault) -> None:
    filled = [text for cell in row if (text := cells.text(cell))]
    if re.fullmatch(r"[-=_–— ]{3,}", " ".join(filled)):
        reading.skipped.append(Problem(reading.index, number, "A ruled line", ""))
        return
    stands_alone = len(filled) == 1 or filled[0].startswith("# ")
    if FOOTNOTE.match(filled[0]) and stands_alone:
        spreadsheet_error = re.fullmatch(r"#[A-Z/0]+[!?]?|#+", filled[0])
        if not spreadsheet_error:
            reading.skipped.append(Problem(reading.index, number, "A note", quoted(filled[0])))
            return
    reading.total += 1
    reading.problems.append(Problem(reading.index, number, fault.cause, fault.detail))
    if fault.question:
        reading.questions.setdefault(fault.question.key, fault.question)
