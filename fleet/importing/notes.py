"""What the reader decided by itself, in sentences. Needs no database."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from .files.dates import DAY_ORDERS, ORDERS
from .files.encodings import ENCODINGS
from .files.sheets import Sheet
from .layouts.reading import Reading
from .mapping.headers.rows import headers_of
from .mapping.kept import CHAPTER, WHERE, Kept
from .mapping.sheet_map import SheetMap
from .mapping.vocabulary import squeezed
from .problems import quoted


def reading_notes(
    reading: Reading, sheet: Sheet, mapping: SheetMap, also_used: Sequence[str] = ()
) -> list[str]:
    """Return what the reader decided by itself, so that nothing is guessed silently."""
    notes = list(mapping.notes)
    headers = headers_of(sheet, mapping.header_row)
    if sheet.encoding and not sheet.encoding.startswith("utf"):
        notes.append(f"The text was read as {ENCODINGS.get(sheet.encoding, sheet.encoding)}.")
    if reading.conventions.get("decimal") == ",":
        notes.append("The comma was read as the decimal mark.")
    if order := reading.conventions.get("date_order"):
        label = ORDERS[order]
        notes.append(f"Dates were read as {label.lower() if order in DAY_ORDERS else label}.")
    for column in reading.columns:
        codes = column.field.codes
        if column.filled_down:
            notes.append(f"Empty cells under {quoted(column.header)} were filled from above.")
        taken = {c.text: c.meaning for c in column.codes if c.text and c.meaning}
        doubtful = {t: m for t, m in taken.items() if len(t) <= 5 or squeezed(t).startswith("un")}
        if codes and doubtful and len(doubtful) <= 12:
            meanings = "; ".join(
                f"{t} is {codes.labels[m].lower()}" for t, m in sorted(doubtful.items())
            )
            notes.append(f"Under {quoted(column.header)}, {meanings}.")
    if kept := kept_columns(headers, mapping):
        notes.append(kept)
    notes += reading.notes
    uses = zip(headers, zip_longest(mapping.columns, mapping.factors), strict=False)
    unused = [quoted(h) for h, use in uses if h and not any(use) and h not in also_used]
    if unused:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    notes += [
        f"Row {p.row} is not data: {p.message.lower()[0]}{p.message[1:]}."
        for p in reading.skipped[:10]
    ]
    if len(reading.skipped) > 10:
        notes.append(
            f"{len(reading.skipped) - 10:,} more rows are totals, notes, headers or cancelled."
        )
    return notes


def kept_columns(headers: list[str], mapping: SheetMap) -> str:
    """Return a sentence that says which columns are kept as factors, or "" if none is."""
    phrases = []
    for number, (header, word) in enumerate(zip(headers, mapping.factors, strict=False), 1):
        name, side = Kept.of(word)
        if name and name != CHAPTER:
            phrase = quoted(header) if header else f"column {number}"
            if name != header:
                phrase += f" as {name}"
            phrases.append(f"{phrase} ({WHERE[side]})" if side else phrase)
    return f"Kept as factors: {', '.join(phrases)}." if phrases else ""
