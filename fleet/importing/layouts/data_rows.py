"""Telling a sheet's data from its totals, notes and repeated headers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..files import cells
from ..files.blocks import Block, UnevenRows
from ..files.sheets import Sheet
from ..mapping.cell_kinds import SUMMARY, SUMMARY_LABEL, is_total
from ..mapping.headers.rows import HeaderCells, units_row
from ..problems import Fault, Problem, quoted
from .reading import Reading

CHUNK = 20_000
# Among cells that are one to a line. Most start with a digit, and are passed over at once.
BLANK_OR_LABEL = re.compile(rf"\n(?![0-9])\s*?(\n|{SUMMARY_LABEL})", re.IGNORECASE)
FOOTNOTE = re.compile(
    r"#|\*|※|(notes?|source|generated|exported|printed|prepared|created|end of|page|report)\b"
    r"|\(?\d+ (rows?|records?)\b|출처|비고|주\)",
    re.IGNORECASE,
)


def data_rows(
    sheet: Sheet, header_row: int, headers: list[str], reading: Reading
) -> Iterator[Block]:
    """Yield blocks of rows as wide as the header, without blanks, totals and repeated headers."""
    width = len(headers)
    header = HeaderCells(sheet, header_row)
    units = bool(units_row(sheet, header_row))
    if units:
        reading.skipped.append(Problem(reading.index, header_row + 1, "The columns' units", ""))
    for block in sheet.blocks(header_row + units, CHUNK):
        rows: Iterable[list[Any]]
        if isinstance(block, UnevenRows):
            rows = block.rows
        elif len(block.columns) == width and _surely_data(block.columns[0], header):
            yield block
            continue
        else:
            rows = map(list, zip(*block.columns, strict=True))
        data = _sifted(zip(block.numbers, rows, strict=True), width, header, reading)
        if data.numbers:
            yield data


def _surely_data(first_cells: Sequence[Any], header: HeaderCells) -> bool:
    """Return whether the rows' first cells show that `_sifted` would keep them all."""
    try:
        text = "\n".join(["", *first_cells, ""])
    except TypeError:
        # A workbook's cells need not be text.
        return False
    repeated = any(f"\n{cell}\n" in text for cell in header.values)
    return not (repeated or BLANK_OR_LABEL.search(text))


def _sifted(
    source: Iterable[tuple[int, list[Any]]], width: int, header: HeaderCells, reading: Reading
) -> Block:
    # A label is looked for only once in each distinct first cell.
    labels: dict[Any, bool] = {}
    numbers, rows = [], []
    for number, row in source:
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
    return Block.of_rows(numbers, rows)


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
