"""Sheets as the bytes of a CSV file, a workbook, a web page saved as .xls, or a zip."""

import csv
import html
import io
import zipfile
from datetime import date
from random import Random

import xlsxwriter

from .habits import JULIAN, TICKS, Format, Precision, Style
from .tables import Cell, Sheet, Use


class FileWriter:
    def __init__(self, rng: Random, style: Style) -> None:
        self.style = style
        self.minutes_mark = rng.choice("::::+")
        self.thousands = style.language == "en" and not style.decimal_comma and rng.random() < 0.08
        self.delimiter = ";" if style.decimal_comma else rng.choice(",,,,,,,;\t")
        local = "cp949" if style.language == "ko" else "cp1252"
        self.encoding = rng.choices(["utf-8", "utf-8-sig", local, "utf-16"], [45, 25, 27, 3])[0]
        self.typed_cells = rng.random() < 0.75

    def write(self, sheets: list[Sheet]) -> tuple[str, bytes]:
        """Return the file's name and its bytes."""
        match self.style.format:
            case Format.CSV:
                return "export.csv", self._csv(sheets[0])
            case Format.HTML:
                return "export.xls", self._html(sheets[0])
            case Format.XLSX:
                return "export.xlsx", self._workbook(sheets)
            case Format.ZIP:
                return "export.zip", self._zip(sheets)

    def text(self, cell: Cell) -> str:
        if isinstance(cell, date):
            return cell.strftime(self.style.dates)
        if not isinstance(cell, Use):
            return str(cell)
        whole, rest = divmod(cell.ticks, TICKS[self.style.precision])
        if self.style.precision == Precision.MINUTES:
            return f"{whole}{':' if cell.mark else self.minutes_mark}{rest:02}{cell.mark}"
        text = f"{whole:,}" if self.thousands else str(whole)
        if self.style.precision == Precision.TENTHS:
            text += f"{',' if self.style.decimal_comma else '.'}{rest}"
        return text + cell.mark

    def _csv(self, sheet: Sheet) -> bytes:
        file = io.StringIO()
        rows = ([self.text(cell) for cell in row] for row in sheet.rows)
        csv.writer(file, delimiter=self.delimiter).writerows(rows)
        return file.getvalue().encode(self.encoding)

    def _zip(self, sheets: list[Sheet]) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for sheet in sheets:
                archive.writestr(f"{sheet.name}.csv", self._csv(sheet))
        return file.getvalue()

    def _html(self, sheet: Sheet) -> bytes:
        spans, covered = {}, set()
        for top, left, bottom, right in sheet.merged:
            spans[top, left] = f' rowspan="{bottom - top + 1}" colspan="{right - left + 1}"'
            covered |= {(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)}
        lines = ['<html><head><meta charset="utf-8"></head><body><table>']
        for r, row in enumerate(sheet.rows):
            cells = [
                f"<td{spans.get((r, c), '')}>{html.escape(self.text(cell))}</td>"
                for c, cell in enumerate(row)
                if (r, c) in spans or (r, c) not in covered
            ]
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return "\n".join([*lines, "</table></body></html>"]).encode()

    def _workbook(self, sheets: list[Sheet]) -> bytes:
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            as_date = book.add_format({"num_format": "yyyy-mm-dd"})
            for sheet in sheets:
                page = book.add_worksheet(sheet.name)
                for span in sheet.merged:
                    page.merge_range(*span, "")
                for r, row in enumerate(sheet.rows):
                    for c, cell in enumerate(row):
                        value = self._typed(cell) if self.typed_cells else self.text(cell)
                        if isinstance(value, date):
                            page.write_datetime(r, c, value, as_date)
                        elif not isinstance(value, str):
                            page.write_number(r, c, value)
                        elif value:
                            page.write_string(r, c, value)
        return file.getvalue()

    def _typed(self, cell: Cell) -> str | float | date:
        """Return a cell as a spreadsheet holds it once someone has typed it in."""
        if isinstance(cell, date):
            return int(self.text(cell)) if self.style.dates in JULIAN else cell
        if isinstance(cell, Use):
            if cell.mark or self.style.precision == Precision.MINUTES:
                return self.text(cell)
            return cell.ticks / TICKS[self.style.precision]
        if isinstance(cell, str) and cell.isdigit() and not cell.startswith("0"):
            return int(cell)
        return cell
