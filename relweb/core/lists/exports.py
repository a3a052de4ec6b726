"""CSV and Excel downloads in which users' text stays text."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import IO, Any

import xlsxwriter
from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

EXCEL_ROWS = 1_048_576
Table = tuple[Sequence[str], Iterable[Sequence[Any]]]


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_inert(value) for value in row] for row in rows)
    return buffer.getvalue()


def csv_response(name: str, table: Table) -> StreamingHttpResponse:
    def chunks() -> Iterator[str]:
        yield "\ufeff"  # Without the mark, Excel misreads UTF-8.
        header, body = table
        rows = chain([header], body)
        while batch := list(islice(rows, 2000)):
            yield csv_text(batch)

    disposition = content_disposition_header(True, f"{file_name(name)}.csv") or ""
    return StreamingHttpResponse(
        chunks(), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )


def excel_response(name: str, sheets: Mapping[str, Table]) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it.
    write_workbook(file, sheets)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{file_name(name)}.xlsx")


def write_workbook(file: IO[bytes], sheets: Mapping[str, Table]) -> None:
    """Write a sheet for each table, and further sheets for rows beyond Excel's limit."""
    with xlsxwriter.Workbook(file, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        bold = book.add_format({"bold": True})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for title, (header, body) in sheets.items():
            rows, page = iter(body), 1
            while (first := next(rows, None)) is not None or page == 1:
                sheet = book.add_worksheet(title[:31] if page == 1 else f"{title[:25]} ({page})")
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(header), 18)
                for j, text in enumerate(header):
                    sheet.write_string(0, j, text, bold)
                some = chain([] if first is None else [first], islice(rows, EXCEL_ROWS - 2))
                for i, row in enumerate(some, 1):
                    for j, value in enumerate(row):
                        if isinstance(value, datetime):
                            sheet.write_datetime(i, j, _local(value), moment)
                        elif isinstance(value, date):
                            sheet.write_datetime(i, j, value, day)
                        elif isinstance(value, int | float):
                            sheet.write(i, j, value)
                        elif value not in (None, ""):
                            # `write` would take "=..." and "{=...}" for formulas.
                            sheet.write_string(i, j, str(value))
                page += 1


def file_name(text: str) -> str:
    """Text made safe to name a download by."""
    safe = "".join(c if c.isalnum() or c in "-_. " else "_" for c in text)
    return safe[:100].strip(". ") or "file"


def _local(moment: datetime) -> datetime:
    return timezone.make_naive(moment) if timezone.is_aware(moment) else moment


def _inert(value: Any) -> Any:
    """The value, quoted if a spreadsheet would take it for a formula."""
    if value is None or isinstance(value, int | float | date):
        return value
    text = str(value)
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky else text
