"""An upload's bad rows as a workbook to mend and send again."""

from typing import Any

from relweb.core.lists.exports import Table

from ..models import Upload
from .files import cells
from .opening import open_sheets
from .problems import Problem


def bad_rows(upload: Upload) -> dict[str, Table]:
    """Return each sheet's bad rows under its headers, with two columns that an import ignores."""
    messages: dict[int, dict[int, str]] = {}
    for problem in map(Problem._make, upload.problems):
        messages.setdefault(problem.sheet, {})[problem.row] = problem.message
    sheets = open_sheets(upload)
    tables: dict[str, Table] = {}
    for index, wanted in messages.items():
        headers = upload.report["sheets"][index]["headers"]
        rows = [
            [*_cells(row, len(headers)), number, wanted[number], *row[len(headers) :]]
            for number, row in enumerate(sheets[index].rows(), 1)
            if number in wanted
        ]
        title = "".join(c for c in sheets[index].name if c not in "[]:*?/\\'")[:26] or "Bad rows"
        title = f"{title} {index}" if title.lower() in map(str.lower, tables) else title
        tables[title] = [*headers, "Original row", "What to mend"], rows
    return tables


def _cells(row: list[Any], width: int) -> list[Any]:
    kept = [
        c if hasattr(c, "year") or isinstance(c, str | float) else _hours(c) for c in row[:width]
    ]
    return kept + [""] * (width - len(kept))


def _hours(cell: Any) -> float | None:
    return cells.number(cell, str)
