"""OpenDocument spreadsheets. Repeated rows and cells are counted before they are made."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from typing import Any
from zipfile import ZipFile

from ...problems import MAX_CELL_LENGTH
from ..limits import Budget, long_cell
from ..placeholders import NO_RESULT, error_text
from .grid import Grid
from .xml_stream import XmlReader, blocks, positive

CONTENT = "content.xml"
CELLS = ("table-cell", "covered-table-cell")
DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read(archive: ZipFile, budget: Budget) -> list[Grid]:
    rows = cells = 0
    for block in blocks(archive.open(CONTENT)):
        rows += block.count(b"</table:table-row>")
        cells += block.count(b"office:value-type=")
        budget.check_workbook(rows, cells)
    reader = _Reader(budget)
    reader.read(blocks(archive.open(CONTENT)))
    return reader.grids


class _Reader(XmlReader):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.grids: list[Grid] = []
        self.grid = Grid("", budget)
        self.hidden_styles: set[str] = set()
        self.style = self.shown = ""
        self.cell: dict[str, str] = {}
        self.column = self.repeats = self.paragraphs = self.aside = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        # Comments and drawings have text of their own, inside the cell.
        if self.aside or tag in ("annotation", "frame", "custom-shape", "shapes", "dde-links"):
            self.aside += 1
        elif tag in CELLS:
            self.cell, self.shown = attributes, ""
        elif tag == "p":
            self.paragraphs += 1
        elif tag in ("s", "tab", "line-break"):
            self.text(" ")
        elif tag == "table-row":
            self.column = 0
            self.repeats = positive(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table":
            hidden = attributes.get("table:style-name") in self.hidden_styles
            self.grid = Grid(attributes.get("table:name", ""), self.budget, hidden)
        elif tag == "style":
            self.style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.paragraphs and not self.aside:
            self.shown += text
            if len(self.shown) > MAX_CELL_LENGTH + 1:
                raise long_cell(self.grid.next_row + 1, self.grid.name)

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag == "p":
            self.text("\n")
            self.paragraphs -= 1
        elif tag in CELLS:
            self._end_cell()
        elif tag == "table-row":
            self.grid.end_row(self.repeats)
        elif tag == "table":
            self.grids.append(self.grid.close())

    def _end_cell(self) -> None:
        top, left = self.grid.next_row, self.column
        times = positive(self.cell.get("table:number-columns-repeated", 1))
        down = int(self.cell.get("table:number-rows-spanned", 1))
        across = int(self.cell.get("table:number-columns-spanned", 1))
        self.grid.put(left, _value(self.cell, self.shown), times)
        self.grid.merge(top, left, top + down - 1, left + across - 1)
        self.column += times


def _value(cell: dict[str, str], paragraphs: str) -> Any:
    kind, shown = cell.get("office:value-type"), paragraphs.removesuffix("\n")
    failed = "table:formula" in cell and shown.startswith(("#", "Err:")) and kind != "string"
    if failed or cell.get("calcext:value-type") == "error":
        return error_text(shown)
    if kind in ("float", "percentage", "currency") and "office:value" in cell:
        return float(cell["office:value"])
    if kind == "date":
        return datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
    if kind == "time" and (duration := DURATION.fullmatch(cell["office:time-value"])):
        days, hours, minutes, seconds = map(float, duration.groups("0")[1:])
        length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        return -length if duration[1] else length
    if kind == "boolean":
        return str(cell.get("office:boolean-value", "").lower() == "true")
    if "table:formula" in cell and kind != "string" and not paragraphs:
        return NO_RESULT
    return cell.get("office:string-value") or shown
