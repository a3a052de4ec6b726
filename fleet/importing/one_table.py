"""Reading a file that holds one table of a known layout. Needs no database."""

from __future__ import annotations

from collections.abc import Mapping

from .files.sheets import Sheet, read_sheets
from .layouts import Layout
from .layouts.rows import Reading, read
from .mapping.sheet_map import SheetMap, guess, headers_of
from .mapping.vocabulary import squeezed
from .problems import BadFile, quoted


def read_table(
    data: bytes,
    layout: Layout,
    *,
    sheet: str = "",
    encoding: str = "",
    answers: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> tuple[Reading, Sheet, SheetMap]:
    """Return the file's one table as read, with its sheet and its mapping.

    Raises BadFile if no sheet, or more than one, holds such a table.
    """
    sheets = read_sheets(data, encoding)
    if sheet and sheet not in [s.name for s in sheets]:
        raise BadFile(f"It has no sheet {quoted(sheet)}.")
    options = [(s, guess(s, [layout])) for s in sheets if s.name == sheet or not sheet]
    for candidate, mapping in options:
        mapping.answers |= normal_answers(answers or {})
        choose_columns(mapping, candidate, layout, columns or {})
    usable = [(s, mapping) for s, mapping in options if not layout.missing(set(mapping.columns))]
    if len(usable) > 1:
        names = ", ".join(quoted(s.name) for s, _ in usable)
        raise BadFile(f"Several sheets hold such a table: {names}. Say which sheet to use.")
    if not usable:
        first, mapping = next((pair for pair in options if pair[0].head), options[0])
        raise BadFile(no_column(layout, first, mapping))
    chosen, mapping = usable[0]
    reading = read(chosen, 0, mapping, layout)
    if not reading.total:
        raise BadFile("It has a header but no rows.")
    return reading, chosen, mapping


def choose_columns(
    mapping: SheetMap, sheet: Sheet, layout: Layout, wanted: Mapping[str, str]
) -> None:
    """Apply choices of the form {field: header} where the sheet has that header."""
    headers = [squeezed(header) for header in headers_of(sheet, mapping.header_row)]
    for key, header in wanted.items():
        if key not in [field.key for field in layout.fields]:
            names = ", ".join(field.key for field in layout.fields)
            raise BadFile(f"There is no field {quoted(key)}. The fields are {names}.")
        mapping.columns = ["" if old == key else old for old in mapping.columns]
        if header and squeezed(header) in headers:
            mapping.columns[headers.index(squeezed(header))] = key
        elif header:
            raise BadFile(f"It has no column {quoted(header)}.")


def normal_answers(answers: Mapping[str, str]) -> dict[str, str]:
    """Return the answers about codes, keyed as the reader looks them up."""
    pairs = ((key.partition(":"), value) for key, value in answers.items())
    return {field + colon + squeezed(code): value for (field, colon, code), value in pairs}


def no_column(layout: Layout, sheet: Sheet, mapping: SheetMap) -> str:
    headers = [quoted(header) for header in headers_of(sheet, mapping.header_row) if header]
    found = f" Row {mapping.header_row} has {', '.join(headers[:12])}." if headers else ""
    return f"No column holds the {', or the '.join(layout.missing(set(mapping.columns)))}.{found}"


def reading_notes(reading: Reading, sheet: Sheet, mapping: SheetMap) -> list[str]:
    """Return what the reader decided by itself, so that nothing is guessed silently."""
    notes = []
    headers = headers_of(sheet, mapping.header_row)
    if sheet.encoding in ("cp949", "cp1252"):
        notes.append(
            f"The text was read as {'Korean' if sheet.encoding == 'cp949' else 'Western'}."
        )
    if reading.conventions.get("decimal") == ",":
        notes.append("The comma was read as the decimal mark.")
    if order := reading.conventions.get("date_order"):
        words = {"d": "day", "m": "month", "y": "year"}
        notes.append(f"Dates were read as {', '.join(words[letter] for letter in order)}.")
    for column in reading.columns:
        codes = column.field.codes
        if column.field.key == "age" and not column.field.fit(column.header):
            notes.append(
                f"{quoted(column.header or 'The column of numbers')} was taken as the age."
            )
        if column.field.key == "entry" and not column.field.fit(column.header):
            notes.append(f"{quoted(column.header)} was taken as the entry age.")
        taken = {c.text: c.meaning for c in column.codes if c.text and c.meaning}
        doubtful = {t: m for t, m in taken.items() if len(t) <= 5 or squeezed(t).startswith("un")}
        if codes and doubtful and len(doubtful) <= 12:
            meanings = "; ".join(
                f"{t} is {codes.labels[m].lower()}" for t, m in sorted(doubtful.items())
            )
            notes.append(f"Under {quoted(column.header)}, {meanings}.")
    unused = [quoted(h) for h, key in zip(headers, mapping.columns, strict=False) if h and not key]
    if unused:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    notes += [
        f"Row {p.row} is not data: {p.message.lower()[0]}{p.message[1:]}."
        for p in reading.skipped[:10]
    ]
    if len(reading.skipped) > 10:
        notes.append(f"{len(reading.skipped) - 10:,} more rows are totals, notes or headers.")
    return notes
