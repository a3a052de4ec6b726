"""Reading a file that holds one table of a known layout. Needs no database."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .files.sheets import Sheet, read_sheets
from .layouts import Layout
from .layouts.reading import Reading
from .layouts.rows import read
from .mapping.choices import check_columns, check_reserved, guess_with_columns, ignoring
from .mapping.headers.rows import headers_of
from .mapping.sheet_map import SheetMap, normal_answers
from .problems import BadFile, quoted

OUTCOMES = ("state", "failures", "survivors")


def read_table(
    data: bytes,
    layout: Layout,
    *,
    sheet: str = "",
    encoding: str = "",
    answers: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    reserved: Sequence[str] = (),
    in_bulk: bool = False,
) -> tuple[Reading, Sheet, SheetMap]:
    """Return the file's one table as read, with its sheet and its mapping.

    The `reserved` columns are the caller's: they are given no field, and are not asked about.
    With `in_bulk`, a life table's plain rows are in `Reading.plain`, and not among the records.
    Raises BadFile if no sheet, or more than one, holds such a table.
    """
    sheets = read_sheets(data, encoding)
    if sheet and sheet not in [s.name for s in sheets]:
        raise BadFile(f"It has no sheet {quoted(sheet)}.")
    hidden = [s.name for s in sheets if s.hidden and not sheet]
    sheets = [s for s in sheets if s.name == sheet or not (sheet or s.hidden)]
    if not sheets:
        raise BadFile("All its sheets are hidden. Say which sheet to use.")
    layouts, answers, columns = {layout.name: layout}, normal_answers(answers or {}), columns or {}
    check_columns(sheets, layouts, answers, columns)
    check_reserved(sheets, answers, reserved)
    options = [
        (s, guess_with_columns(s, layouts, ignoring(s, answers, reserved), columns)) for s in sheets
    ]
    usable = [(s, mapping) for s, mapping in options if not layout.missing(set(mapping.columns))]
    if len(usable) > 1:
        names = ", ".join(quoted(s.name) for s, _ in usable)
        raise BadFile(f"Several sheets hold such a table: {names}. Say which sheet to use.")
    usable = usable or [(s, mapping) for s, mapping in options if mapping.questions]
    if not usable:
        first, mapping = next((pair for pair in options if pair[0].head), options[0])
        why = " A factor is not read as an age." if reserved else ""
        raise BadFile(_no_column(layout, first, mapping) + why)
    chosen, mapping = usable[0]
    if reserved:
        _check_loss(chosen, guess_with_columns(chosen, layouts, answers, columns), mapping, layout)
    others = [s.name for s in sheets if s is not chosen and s.head]
    mapping.notes += [f"The sheet {quoted(name)} was left out." for name in [*others, *hidden]]
    reading = read(chosen, 0, mapping, layout, in_bulk=in_bulk)
    if not (reading.total or reading.questions):
        raise BadFile("It has a header but no rows.")
    return reading, chosen, mapping


def _check_loss(sheet: Sheet, plain: SheetMap, mapping: SheetMap, layout: Layout) -> None:
    """Say what the lives lose by the reserved columns. Raises BadFile if it is their outcome."""
    headers = headers_of(sheet, plain.header_row)
    for header, key, now in zip(headers, plain.columns, mapping.columns, strict=False):
        if not key or now or key in mapping.columns or key in ("group", "serial"):
            continue
        if key in OUTCOMES:
            raise BadFile(f"{quoted(header)} says which units failed, so it cannot be a factor.")
        label = layout.field(key).label.lower()
        mapping.notes.append(f"{quoted(header)} is a factor, so it was not read as the {label}.")


def _no_column(layout: Layout, sheet: Sheet, mapping: SheetMap) -> str:
    headers = [quoted(header) for header in headers_of(sheet, mapping.header_row) if header]
    found = f" Row {mapping.header_row} has {', '.join(headers[:12])}." if headers else ""
    return f"No column holds the {', or the '.join(layout.missing(set(mapping.columns)))}.{found}"
