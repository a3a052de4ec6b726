"""Any supported file as sheets of rows, numbered as a spreadsheet numbers them."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from ..problems import (
    MAX_BYTES,
    MAX_CELL_LENGTH,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    BadFile,
)
from .text import TextTable

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
HEAD_ROWS = 200
# A cell with a value, in a column from AA on.
FAR_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{2,3})\d+"[^>]*(?<!/)><(?!/)')
ROW_NUMBER = re.compile(rb'<(?:\w+:)?c [^>]*?r="[A-Z]+(\d+)"[^>]*(?<!/)><(?!/)')


@dataclass(frozen=True)
class Sheet:
    """`rows()` starts at row 1. Cells are text, or numbers and dates if they come from a
    workbook.
    """

    name: str
    rows: Callable[[], Iterator[list[Any]]]
    # Roughly how many rows there are.
    size: int
    separator: str = ""
    encoding: str = ""
    hidden: bool = False
    # Top row, left column, bottom row and right column of merged cells in the head, from 0.
    merged: tuple[tuple[int, int, int, int], ...] = ()

    @cached_property
    def head(self) -> list[list[Any]]:
        return list(islice(self.rows(), HEAD_ROWS))


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise BadFile(f"It is larger than {MAX_BYTES // 2**20} MB. Split it, and send the parts.")


def read_sheets(data: bytes, encoding: str = "") -> list[Sheet]:
    check_size(len(data))
    if not data.strip():
        raise BadFile("The file is empty.")
    if not is_workbook(data):
        table = TextTable(data, encoding)
        return [Sheet("", table.rows, table.data.count(b"\n"), table.separator, table.encoding)]
    try:
        if data.startswith(ZIP):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_index(i) for i in range(len(book.sheet_names))]
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise BadFile(
            f"The workbook is damaged, protected by a password, or not a workbook ({error}). "
            "Open it and save it again as xlsx."
        ) from None
    if sum(sheet.height for sheet in sheets) > MAX_ROWS:
        raise BadFile(f"It has more than {MAX_ROWS:,} rows. Split it, and send the parts.")
    for sheet in sheets:
        _check_extent(sheet.name, sheet.height, sheet.end[1] + 1 if sheet.end else 0)
    return [Sheet(sheet.name, partial(_workbook_rows, sheet), sheet.height) for sheet in sheets]


def _workbook_rows(sheet: CalamineSheet) -> Iterator[list[Any]]:
    if not sheet.start:
        return
    margin = [""] * sheet.start[1]
    # A cell merged downwards holds its value for every row that it covers.
    tops: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if bottom > top:
            tops.setdefault(top, []).append((left, bottom))
    carried: dict[int, tuple[int, Any]] = {}
    for index, cells in enumerate(sheet.iter_rows()):
        row: list[Any] = margin + [str(cell) if type(cell) is bool else cell for cell in cells]
        if any(type(cell) is str and len(cell) > MAX_CELL_LENGTH for cell in cells):
            raise BadFile(
                f"Row {index + 1} of sheet {sheet.name} has a cell of more than "
                f"{MAX_CELL_LENGTH:,} characters."
            )
        for column, (bottom, value) in carried.items():
            if index <= bottom:
                row[column] = value
        for column, bottom in tops.get(index, ()):
            if column < len(row):
                carried[column] = bottom, row[column]
        yield row


def _check_archive(data: bytes) -> None:
    """Refuse what would not fit in memory before the reader tries to hold it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise BadFile(f"It unpacks to more than {MAX_UNPACKED_BYTES // 2**30} GB. Split it.")
        for member in members:
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                with archive.open(member) as stream:
                    name = member.filename.rpartition("/")[2].removesuffix(".xml")
                    _check_extent(name, *_extent(stream))


def _extent(stream: Any) -> tuple[int, int]:
    """Return the size of a sheet's grid.

    The reader makes a full grid, so one stray far-off cell can cost gigabytes.
    """
    height, letters, tail = 0, b"A", b""
    while block := stream.read(2**22):
        block = tail + block
        letters = max([letters, *set(FAR_CELL.findall(block))], key=lambda c: (len(c), c))
        last = ROW_NUMBER.findall(block[-20_000:]) or ROW_NUMBER.findall(block)
        height, tail = max(height, int(last[-1]) if last else 0), block[-200:]
    return height, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))


def _check_extent(name: str, height: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise BadFile(f"Sheet {name} has a value past column {MAX_COLUMNS}. Delete those columns.")
    if height * width > MAX_CELLS:
        raise BadFile(f"Sheet {name} spans more than {MAX_CELLS:,} cells. Split it.")
