"""Excel's older binary xls."""

from __future__ import annotations

import io
import struct
from datetime import timedelta
from typing import Any

import xlrd

from ...problems import MAX_MARKUP_BYTES, BadFile
from ..limits import Budget
from ..placeholders import error_text
from .grid import Grid

# What xlrd raises on a damaged file, beside the usual errors.
DAMAGE = (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, AssertionError, TypeError)


def read(data: bytes, budget: Budget) -> list[Grid]:
    if len(data) > MAX_MARKUP_BYTES:
        raise BadFile(f"An xls file may have {MAX_MARKUP_BYTES // 2**20} MB. Save it as CSV.")
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        return [_grid(book, index, budget) for index in range(book.nsheets)]
    except DAMAGE as error:
        raise ValueError(str(error)) from None


def _grid(book: Any, index: int, budget: Budget) -> Grid:
    sheet = book.sheet_by_index(index)
    grid = Grid(sheet.name, budget, hidden=bool(sheet.visibility))
    for top, below, left, beyond in sheet.merged_cells:
        grid.merge(top, left, below - 1, beyond - 1)
    for number in range(sheet.nrows):
        row = sheet.row_values(number)
        for column, kind in enumerate(sheet.row_types(number)):
            if kind == xlrd.XL_CELL_ERROR:
                row[column] = error_text(xlrd.error_text_from_code.get(row[column], ""))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                row[column] = str(bool(row[column]))
            elif kind == xlrd.XL_CELL_DATE:
                style = book.xf_list[sheet.cell_xf_index(number, column)]
                shown = book.format_map[style.format_key].format_str or ""
                row[column] = _moment(row[column], shown.lower(), book.datemode)
        grid.add(row)
    book.unload_sheet(index)
    return grid.close()


def _moment(days: float, shown: str, epoch: int) -> Any:
    """Return a number that is formatted as a date, a time of day or a duration."""
    try:
        if any(elapsed in shown for elapsed in ("[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]")):
            return timedelta(seconds=round(days * 86400))
        moment = xlrd.xldate_as_datetime(days, epoch)
    except OverflowError:
        return days
    return moment.time() if 0 <= days < 1 else moment
