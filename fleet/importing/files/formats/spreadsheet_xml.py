"""Excel 2003's XML, which many systems export under the name xls."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime
from typing import Any

from ..limits import Budget
from ..placeholders import NO_RESULT, error_text
from .grid import Grid
from .xml_stream import BLOCK, XmlReader, local, positive

# Excel's day 0. It counts a 29 February 1900, so later days are one behind.
DAY_ZERO, AFTER_LEAP_DAY = datetime(1899, 12, 31), datetime(1900, 3, 1)
ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)


def read(text: str, budget: Budget) -> list[Grid]:
    budget.check_workbook(text.count("Row>"), text.count("Data>"))
    reader = _Reader(budget)
    reader.read(text[i : i + BLOCK] for i in range(text.index("<"), len(text), BLOCK))
    return reader.grids


class _Reader(XmlReader):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.grids: list[Grid] = []
        self.grid = Grid("", budget)
        self.cell: dict[str, str] = {}
        self.pieces: list[str] = []
        self.durations: set[str] = set()
        self.kind = self.reading = self.style = ""
        self.column = self.repeats = 0
        self.in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        given = {local(key): value for key, value in attributes.items()}
        if tag == "Cell":
            self.cell, self.pieces, self.kind = given, [], ""
            self.column = _index(given, self.column)
        elif tag == "Data" and not self.in_comment:
            self.kind, self.reading = given.get("Type", "String"), tag
        elif tag == "Row":
            self.grid.next_row = _index(given, self.grid.next_row)
            self.column, self.repeats = 0, positive(int(given.get("Span", 0)) + 1)
        elif tag == "Worksheet":
            self.grid = Grid(given.get("Name", ""), self.budget)
        elif tag == "Comment":
            self.in_comment = True
        elif tag == "Visible":
            self.reading = tag
        elif tag == "Style":
            self.style = given.get("ID", "")
        elif tag == "NumberFormat" and ELAPSED.search(given.get("Format", "")):
            self.durations.add(self.style)

    def text(self, text: str) -> None:
        if self.reading == "Data":
            self.pieces.append(text)
        elif self.reading == "Visible" and "Hidden" in text:
            self.grid.hidden = True

    def end(self, tag: str) -> None:
        if tag == self.reading:
            self.reading = ""
        elif tag == "Cell":
            top, left = self.grid.next_row, self.column
            self.column += positive(int(self.cell.get("MergeAcross", 0)) + 1)
            self.grid.put(left, self._value("".join(self.pieces)))
            self.grid.merge(top, left, top + int(self.cell.get("MergeDown", 0)), self.column - 1)
        elif tag == "Row":
            self.grid.end_row(self.repeats)
        elif tag == "Worksheet":
            self.grids.append(self.grid.close())
        elif tag == "Comment":
            self.in_comment = False

    def _value(self, written: str) -> Any:
        if "Formula" in self.cell and self.kind != "String" and not written:
            return NO_RESULT
        if self.kind == "Error":
            return error_text(written)
        if self.kind == "Boolean" and written in ("0", "1"):
            return str(written == "1")
        # A value that is not of its declared type stays text, and is judged in its row.
        with suppress(ValueError):
            if self.kind == "Number":
                days_to_hours = 24 if self.cell.get("StyleID") in self.durations else 1
                return float(written) * days_to_hours
            if self.kind == "DateTime":
                return self._moment(datetime.fromisoformat(written.strip()).replace(tzinfo=None))
        return written

    def _moment(self, moment: datetime) -> Any:
        if moment.date() == DAY_ZERO.date():
            return moment.time()
        if self.cell.get("StyleID") not in self.durations:
            return moment
        return moment - (DAY_ZERO if moment < AFTER_LEAP_DAY else DAY_ZERO.replace(day=30))


def _index(attributes: dict[str, str], following: int) -> int:
    """Return where a row or cell stands, from 0. It may skip ahead, but never back."""
    index = int(attributes.get("Index", following + 1)) - 1
    if index < following:
        raise ValueError("its rows or cells overlap")
    return index
