"""The one table of a file, and the way to ask about it."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from fleet.importing.files import cells, dates
from fleet.importing.files.sheets import Sheet, read_sheets
from fleet.importing.problems import Question, quoted
from relweb.core.errors import Refused


@dataclass(frozen=True)
class Choices:
    """What the user has said about the file. `columns` are pairs of a field and a header."""

    sheet: str = ""
    encoding: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    answers: Mapping[str, str] = field(default_factory=dict)
    skip_bad_rows: bool = False

    def answer(self, question: Question) -> str:
        """Return the answer that was given, or stop and ask for it."""
        given = self.answers.get(question.key, "")
        if given not in question.options:
            raise asking(question)
        return given


@dataclass(frozen=True)
class Table:
    """`rows` are numbered as in a spreadsheet. With no header row, columns are named 1, 2, 3."""

    sheet: Sheet
    header_row: int
    headers: list[str]
    rows: list[tuple[int, list[Any]]]

    def column(self, index: int) -> list[Any]:
        """Return the column's cells that are not blank."""
        return [row[index] for _, row in self.rows if cells.text(row[index])]


def asking(question: Question) -> Refused:
    options = {f"{question.key}={value}": label for value, label in question.options.items()}
    return choose(question.text, (("--answer", *option) for option in options.items()))


def choose(text: str, options: Iterable[tuple[str, str, str]]) -> Refused:
    """Return a question whose options are each a flag, its value and what it means."""
    lines = (f"  {flag} {shlex.quote(value)}  {label}".rstrip() for flag, value, label in options)
    shown = ("".join(c if c.isprintable() else " " for c in line) for line in (text, *lines))
    return Refused("\n".join(shown))


def is_figure(cell: Any) -> bool:
    """Return whether a cell is a number or a date."""
    if not isinstance(cell, str):
        return cell is not None
    written = cells.bare(cell)
    return bool(cells.readings(written) or cells.CLOCK.fullmatch(written) or dates.readings(cell))


def open_table(data: bytes, choices: Choices) -> Table:
    sheet = _sheet(read_sheets(data, choices.encoding), choices.sheet)
    header_row = _header_row(sheet)
    rows = [
        (number, row)
        for number, row in islice(enumerate(sheet.rows(), 1), header_row, None)
        if _filled(row)
    ]
    named = [cells.text(cell) for cell in sheet.head[header_row - 1]] if header_row else []
    # Long printouts repeat their header on each page.
    rows = [(number, row) for number, row in rows if list(map(cells.text, row)) != named]
    if not rows:
        raise Refused("It has no rows of events. Give each one a system, an age and an event.")
    width = max(len(named), *(len(row) for _, row in rows))
    headers: list[str] = []
    for number, header in enumerate(named + [""] * (width - len(named)), 1):
        headers.append(f"{header} {number}".strip() if header in ("", *headers) else header)
    padded = [(number, [*row, *[""] * (width - len(row))]) for number, row in rows]
    return Table(sheet, header_row, headers, padded)


def _sheet(sheets: list[Sheet], wanted: str) -> Sheet:
    used = [sheet for sheet in sheets if any(map(_filled, sheet.head))]
    found = [sheet for sheet in used if (sheet.name == wanted if wanted else not sheet.hidden)]
    if len(found) == 1:
        return found[0]
    if not used:
        raise Refused("The file is empty.")
    raise choose("Which sheet holds the events?", (("--sheet", sheet.name, "") for sheet in used))


def _header_row(sheet: Sheet) -> int:
    """Return the number of the first full row of words that comes before any row of data, or 0."""
    widths = Counter(len(_filled(row)) for row in sheet.head if any(map(is_figure, row)))
    usual = max(widths, key=widths.__getitem__, default=1)
    header, widest = 0, 0
    for number, row in enumerate(sheet.head, 1):
        filled = _filled(row)
        if any(map(is_figure, filled)):
            if header or len(filled) >= usual:
                break
        elif len(filled) >= usual and (len(filled) > widest or usual == 1):
            header, widest = number, len(filled)
    return header


def _filled(row: list[Any]) -> list[Any]:
    return [cell for cell in row if cells.text(cell)]


def samples(table: Table, index: int) -> str:
    distinct = dict.fromkeys(map(cells.text, table.column(index)))
    return ", ".join(map(quoted, islice(distinct, 3)))
