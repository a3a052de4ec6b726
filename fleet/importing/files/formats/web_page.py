"""The tables of a web page, which many systems export under the name xls. Nothing is fetched."""

from __future__ import annotations

import email
import re
from html.parser import HTMLParser

from ...problems import MAX_COLUMNS, BadFile
from ..encodings import decode_markup
from ..limits import Budget
from .grid import Grid

MAX_NESTING = 50
HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)


def read(text: str, budget: Budget) -> list[Grid]:
    lower = text.lower()
    budget.check_workbook(lower.count("<tr"), lower.count("<td"))
    reader = _Reader(budget)
    reader.feed(text)
    reader.close()
    # Many pages leave out </td> and </tr>, but only one that was cut short lacks </table>.
    if reader.tables and not re.search("</(body|html)", lower):
        raise BadFile("The web page ends in the middle of a table. Export it again.")
    while reader.tables:
        reader.handle_endtag("table")
    return reader.grids


def read_archived(data: bytes, encoding: str, budget: Budget) -> list[Grid]:
    """Return the tables of all the pages in a single-file web page (MHTML)."""
    grids = []
    message = email.message_from_bytes(data)
    if message.defects:
        raise BadFile("The web page is damaged or cut short. Export it again.")
    for part in message.walk():
        page = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(page, bytes):
            grids += read(decode_markup(page, encoding, part.get_content_charset("")), budget)
    return grids


class _Table:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.cell: dict[str, str | None] | None = None
        self.pieces: list[str] = []
        self.column = 0
        self.in_row = False
        # For each column, the last row that a cell from above covers.
        self.covered: dict[int, int] = {}

    def end_cell(self) -> None:
        if self.cell is None:
            return
        top, left = self.grid.next_row, self.column
        while self.covered.get(left, -1) >= top:
            left += 1
        bottom, self.column = top + self._span("rowspan") - 1, left + self._span("colspan")
        if bottom > top:
            self.covered |= dict.fromkeys(range(left, min(self.column, MAX_COLUMNS)), bottom)
        self.grid.put(left, " ".join("".join(self.pieces).split()))
        self.grid.merge(top, left, bottom, self.column - 1)
        self.cell = None

    def end_row(self) -> None:
        self.end_cell()
        if self.in_row:
            self.grid.end_row()
        self.column, self.in_row = 0, False

    def _span(self, key: str) -> int:
        written = self.cell and self.cell.get(key)
        digits = re.match(r"\s*0*([1-9]\d{0,6})", written) if written else None
        return int(digits[1]) if digits else 1


class _Reader(HTMLParser):
    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.budget = budget
        self.grids: list[Grid] = []
        self.tables: list[_Table] = []
        self.inside = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("script", "style", "caption"):
            self.inside = tag
        elif tag == "table":
            if len(self.tables) >= MAX_NESTING:
                raise BadFile("The web page's tables are nested too deeply. Save it as xlsx.")
            given = dict(attrs)
            hidden = "hidden" in given or bool(HIDDEN.search(given.get("style") or ""))
            self.tables.append(_Table(Grid("Table", self.budget, hidden)))
        elif self.tables and tag in ("tr", "td", "th"):
            table, self.inside = self.tables[-1], ""
            if tag == "tr":
                table.end_row()
            else:
                table.end_cell()
                table.cell, table.pieces = dict(attrs), []
            table.in_row = True
        elif tag in ("br", "p", "div", "li", "sup"):
            # A footnote's number must not join the figure before it.
            self.handle_data(" ^" if tag == "sup" else " ")

    def handle_endtag(self, tag: str) -> None:
        if tag == self.inside:
            self.inside = ""
        elif self.tables and tag in ("td", "th"):
            self.tables[-1].end_cell()
        elif self.tables and tag == "tr":
            self.tables[-1].end_row()
        elif self.tables and tag == "table":
            table = self.tables.pop()
            table.end_row()
            if table.grid.height:
                if table.grid.name == "Table":
                    table.grid.name += f" {self.budget.sheets + 1}"
                self.grids.append(table.grid.close())

    def handle_data(self, data: str) -> None:
        if not self.tables:
            return
        table = self.tables[-1]
        if self.inside == "caption" and data.strip():
            table.grid.name = " ".join(data.split())[:100]
        elif not self.inside and table.cell is not None:
            table.pieces.append(data)
