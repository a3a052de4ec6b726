"""Text files: find the encoding and the separator, and split the rows."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from ..problems import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS, BadFile

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp949": "Korean (CP949)",
    "cp1252": "Western (Windows-1252)",
    # These are never detected, only chosen.
    "cp1251": "Cyrillic (Windows-1251)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Chinese (GBK)",
}
# Common in any Korean text, or in maintenance records. Chinese read as Korean has few of them.
COMMON_SYLLABLES = set(
    "이다는의에을를하고가지기한로서사리도자시대수정부인일어있적상나아제전과성동주장해구소보"
    "화관계원내비조연문경공신교용무위중유호행번품련착탈작간태검결함마모누균열파손불량펌프단료"
)
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Beside real separators: runs of tabs, runs of two or more spaces, and any run of spaces.
RAGGED, COLUMNS, SPACES, NONE = "ragged", "columns", "spaces", "none"
SPLITTERS = {
    RAGGED: r"\s*\t\s*",
    COLUMNS: r"\s{2,}(?!\s*\+(?:\s|$))",
    SPACES: r"\s+(?!\s*\+(?:\s|$))",
}
HINT = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)


class TextTable:
    def __init__(self, data: bytes, encoding: str = "") -> None:
        text, self.encoding = decode(data, encoding)
        if (position := text.find("\0")) >= 0:
            row = text.count("\n", 0, position) + 1
            raise BadFile(f"Row {row} holds binary data. Send CSV, text, xlsx, xls or ods.")
        if re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table)", text, re.IGNORECASE):
            raise BadFile("This is a PDF, web page or XML file. Save the table as xlsx or CSV.")
        if max(text.count("\n"), text.count("\r")) > MAX_ROWS + 1000:
            raise BadFile(f"It has more than {MAX_ROWS:,} rows. Split it, and send the parts.")
        # UTF-8 is the most compact way to keep it between passes.
        self.data = text.encode(errors="replace")
        sample = [line[:20_000] for line in islice(self._lines(), 300)]
        hint = HINT.match(sample[0]) if sample else None
        self.hinted = bool(hint)
        self.separator = hint[1] if hint else _separator(sample)

    def rows(self) -> Iterator[list[str]]:
        lines = self._lines()
        if self.hinted:
            next(lines)  # Excel does not show this line, so it has no row number.
        number = 0
        csv.field_size_limit(MAX_CELL_LENGTH)
        try:
            for number, row in enumerate(_split(lines, self.separator), 1):
                if len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]):
                    raise BadFile(f"Row {number} has more than {MAX_COLUMNS} columns.")
                yield row
        except csv.Error as error:
            cause = (
                f"a cell of more than {MAX_CELL_LENGTH:,} characters, or a quotation mark that"
                if "limit" in str(error)
                else "a quotation mark that"
            )
            raise BadFile(f"Row {number + 1} has {cause} does not close its cell.") from None

    def _lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), "utf-8", newline="")


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """Return the text, and the encoding that it was read in."""
    encoding = encoding or _encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0"), encoding
    except UnicodeDecodeError as error:
        row, name = data.count(b"\n", 0, error.start) + 1, ENCODINGS.get(encoding, encoding)
        raise BadFile(f"Row {row} is not {name} text. Save the file as UTF-8.") from None


def _encoding(data: bytes) -> str:
    for mark, name in MARKS:
        if data.startswith(mark):
            return name
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 3 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.rstrip(b"\0").count(0) > 1:
        raise BadFile("It is a binary file. Send CSV, text, xlsx, xls or ods.")
    if data.isascii():
        return "utf-8"
    # A UTF-8 file with a few damaged bytes must be refused, not read as something else.
    loose = data.decode("utf-8", "replace")
    damaged = loose.count("\ufffd") - data.count("\ufffd".encode())
    if 2 * damaged < len(loose) - len(loose.encode("ascii", "ignore")) - damaged or not damaged:
        return "utf-8"
    # Accented Latin letters also decode as CP949, but as rare syllables that stand alone.
    korean = data[:2_000_000].decode("euc_kr", "replace")
    syllables = "".join(re.findall("[가-힣]{2,}", korean))
    if len(syllables) > 2 * korean.count("\ufffd"):
        if 5 * sum(syllable in COMMON_SYLLABLES for syllable in syllables) >= len(syllables):
            return "cp949"
    elif not re.search(rb"[\x80-\xff]{4}", data):
        return "cp1252"
    raise BadFile("Its text encoding is unclear. Choose the encoding, or save the file as UTF-8.")


def _split(lines: Iterable[str], separator: str, strict: bool = True) -> Iterator[list[str]]:
    if separator == NONE:
        return ([_unquoted(line.strip())] for line in lines)
    if separator in SPLITTERS:
        outside_quotes = r'(?=(?:[^"]*"[^"]*")*[^"]*$)'
        plain, careful = (re.compile(SPLITTERS[separator] + end) for end in ("", outside_quotes))
        return (
            list(map(_unquoted, (careful if '"' in line else plain).split(line.strip())))
            for line in lines
        )
    # Strict reading catches an open quote, which would otherwise swallow the rows after it.
    padding = re.compile(rf'" +(?={re.escape(separator)}|\r?$)')
    tidy = (padding.sub('"', line) if '" ' in line else line for line in lines)
    return csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=strict)


def _unquoted(cell: str) -> str:
    if len(cell) > MAX_CELL_LENGTH:
        raise csv.Error("field limit")
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _separator(sample: list[str]) -> str:
    """Return the separator that gives most lines the same number of cells."""
    lines = [line for line in sample if line.strip() and not line.startswith("#")]
    worded = any(map(_has_letters, lines))
    best, best_score = NONE, 0.0
    for separator in ("\t", ";", "|", ",", COLUMNS, SPACES):
        if separator == COLUMNS and best != NONE:
            break
        try:
            rows = [row for row in _split(lines, separator, strict=False) if len(row) > 1]
        except csv.Error:
            continue
        # In a single column, the comma of "1,322" splits numbers but never the header.
        headed = any(_has_letters(cell) for row in rows for cell in row) or not worded
        widths = Counter(map(len, rows))
        if not rows or not (headed and (2 * len(rows) >= len(lines) or _wide_header(rows))):
            continue
        score = max(widths.values()) + len(rows) + _wide_header(rows) * 0.25 * len(lines)
        if score > best_score:
            best, best_score = separator, score
    return RAGGED if best == "\t" and _ragged(lines) else best


def _has_letters(text: str) -> bool:
    return any(character.isalpha() for character in text)


def _wide_header(rows: list[list[str]]) -> bool:
    """Return whether some early row is all words, and as wide as most of the rows after it."""
    for i, row in enumerate(rows[:30]):
        cells, below = [cell for cell in row if cell.strip()], rows[i + 1 :]
        fitting = sum(len(other) <= len(row) for other in below)
        if len(cells) > 1 and all(map(_has_letters, cells)) and 2 * fitting > len(below):
            return True
    return False


def _ragged(lines: list[str]) -> bool:
    """Return whether tabs only line columns up: rows have the same cells, in different places."""
    rows = [line.split("\t") for line in lines]
    filled = [tuple(i for i, cell in enumerate(row) if cell.strip()) for row in rows]
    filled = [places for places in filled if len(places) > 1]
    size, count = Counter(map(len, filled)).most_common(1)[0] if filled else (0, 0)
    fullest = max(map(len, filled), default=0) == size
    return fullest and count > 0.9 * len(filled) and len({p for p in filled if len(p) == size}) > 1
