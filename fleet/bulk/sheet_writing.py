"""The parts list, filled in, as a workbook to edit and send back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import IO, Any

import xlsxwriter
from django.db.models import QuerySet

from ..grading import suggestion_in_words
from ..models import Part
from . import sheet_columns as sheet
from .selection import by_failures
from .sheet_columns import COLUMNS, Choices, cell_of

GUIDE = (
    "Edit the white cells of the sheet Parts. The grey cells are there only to help you.",
    "You may sort, filter and delete rows. A part whose row is deleted stays as it is.",
    "Intervals and limits are in the part's life unit. A calendar limit is in months.",
    "Choose “As suggested” as the grade to take it from what the part does.",
    f"To remove a value, write “{sheet.REMOVE}” in its cell. An emptied cell is refused.",
    "Only the cells that you edit are used, so other people's later changes are not undone.",
    "Save the workbook as xlsx. In Relweb, open Parts to set up and press Send a list back.",
    "You then see every change before anything is saved.",
)
WIDE = {
    sheet.NUMBER,
    sheet.SUGGESTED,
    "Name",
    "What it does",
    "Task",
    "Ladder",
    "Kind of mandatory limit",
}


def write(file: IO[bytes], parts: QuerySet[Part]) -> None:
    rows = [_row(part) for part in by_failures(parts).select_related("grade", "ladder")]
    with xlsxwriter.Workbook(file) as book:
        page = book.add_worksheet(sheet.PARTS_SHEET)
        _lay_out(book, page, len(rows))
        _fill(page, rows, first=1)
        guide = book.add_worksheet(sheet.GUIDE_SHEET)
        guide.set_column(0, 0, 100)
        _fill(guide, ([line] for line in GUIDE))
        _add_drop_downs(book, page, len(rows))
        original = book.add_worksheet(sheet.ORIGINAL_SHEET)
        _fill(original, [list(COLUMNS), *rows])
        original.very_hidden()


def _row(part: Any) -> list[Any]:
    helps = {
        sheet.NUMBER: part.number,
        sheet.FAILURES: part.failures,
        sheet.UNIT: part.unit,
        sheet.SUGGESTED: suggestion_in_words(part),
    }
    return [cell_of(part, name) if name else helps[label] for label, name in COLUMNS.items()]


def _fill(page: Any, rows: Iterable[Sequence[Any]], first: int = 0) -> None:
    for i, row in enumerate(rows, first):
        for j, value in enumerate(row):
            if isinstance(value, int | float):
                page.write_number(i, j, value)
            elif value:
                # `write` would take "=..." for a formula.
                page.write_string(i, j, value)


def _lay_out(book: Any, page: Any, count: int) -> None:
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    for j, (label, name) in enumerate(COLUMNS.items()):
        style = {} if name else {"bg_color": "#ECEFF3"}
        # As text, 007 keeps its zeros and the chapter 12-10 does not become a date.
        if label == sheet.NUMBER or name in (*sheet.TEXTS, "ladder"):
            style["num_format"] = "@"
        page.set_column(j, j, 28 if label in WIDE else 14, book.add_format(style))
        page.write_string(0, j, label, heading)
    page.set_row(0, 32)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, count, len(COLUMNS) - 1)
    page.ignore_errors({"number_stored_as_text": "A:C"})


def _add_drop_downs(book: Any, page: Any, count: int) -> None:
    lists = book.add_worksheet(sheet.CHOICES_SHEET)
    lists.hide()
    for j, (name, options) in enumerate(Choices.stored().by_field.items()):
        for i, text in enumerate(options):
            lists.write_string(i, j, text)
        if options and count:
            cells = xlsxwriter.utility.xl_range_abs(0, j, len(options) - 1, j)
            # Only a warning, since a ladder may be added after the download.
            rule = {"validate": "list", "error_type": "warning"}
            rule["source"] = f"='{sheet.CHOICES_SHEET}'!{cells}"
            column = list(COLUMNS.values()).index(name)
            page.data_validation(1, column, count, column, rule)
