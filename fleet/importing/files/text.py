"""Text files: find the separator, and split the rows."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..problems import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, BadFile
from .blocks import Block, UnevenRows, gathered
from .encodings import ENCODINGS, decoded_blocks, detect
from .limits import Budget

__all__ = ["ENCODINGS", "TextTable"]

SEPARATORS = ("\t", ";", "|", ",")
# Beside real separators: runs of tabs, runs of two or more spaces, and any run of spaces.
RAGGED, COLUMNS, SPACES, NONE = "ragged", "columns", "spaces", "none"
SPLITTERS = {
    RAGGED: r"\s*\t\s*",
    COLUMNS: r"\s{2,}(?!\s*\+(?:\s|$))",
    SPACES: r"\s+(?!\s*\+(?:\s|$))",
}
HINT = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)
# How a header may have been typed over rows that were pasted with tabs.
TYPED_GAPS = (r"\s*\t\s*|\s{2,}", r"\s*[,;|\t]\s*", r"\s+(?![\s(\[])")
END_MARKS = "\x1a\0"
LONGEST_LINE = MAX_COLUMNS * (MAX_CELL_LENGTH + 3)


class TextTable:
    """The file stays as bytes, which is the most compact way to keep it between passes."""

    def __init__(self, data: bytes, encoding: str, budget: Budget) -> None:
        self.data, self.encoding = data, encoding or detect(data)
        self.size, self.longest = self._count_lines()
        sample = [line[:20_000] for line in islice(self._lines(), 300)]
        hint = HINT.match(sample[0]) if sample else None
        self.hinted = bool(hint)
        self.separator = hint[1] if hint else _separator(sample)
        self.typed_header = _typed_header(sample) if self.separator in ("\t", RAGGED) else {}
        self._check_limits(self.longest, budget)

    def rows(self) -> Iterator[list[str]]:
        return self._rows(self._table_lines(), 0)

    def blocks(self, skip: int, size: int) -> Iterator[Block | UnevenRows]:
        """Yield the rows after the first `skip`, `size` at a time."""
        lines = self._table_lines()
        done = len(list(islice(self._rows(lines, 0), skip)))
        while chunk := list(islice(lines, size)):
            block: Block | UnevenRows
            if columns := self._plain_columns(chunk):
                block = Block(range(done + 1, done + 1 + len(chunk)), columns)
            else:
                # A quoted cell may hold line breaks, and so run on past the chunk.
                rows = self._rows(chain(chunk, lines), done)
                block = gathered(done + 1, list(islice(rows, size)))
            done += len(block.numbers)
            yield block

    def _plain_columns(self, lines: list[str]) -> list[list[str]] | None:
        """Return the lines' columns, if cutting at each separator gives what `_split` would."""
        gap, text = self.separator, "".join(lines)
        if '"' in text or self.longest > MAX_CELL_LENGTH:
            return None
        if gap == NONE:
            return [list(map(str.strip, lines))]
        text = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
        width = lines[0].count(gap) + 1
        if gap not in SEPARATORS or "\r" in text or not 1 < width <= MAX_COLUMNS:
            return None
        # Each line end becomes a cell of its own, to show whether every row is as wide.
        text = text.replace("\n", f"{gap}\n{gap}")
        cells, step = text.split(gap)[:-1], width + 1
        if len(cells) != step * len(lines) or cells[width::step].count("\n") != len(lines):
            return None
        columns = [cells[index::step] for index in range(width)]
        if text.startswith(" ") or f"{gap} " in text:
            return [[cell.lstrip(" ") for cell in column] for column in columns]
        return columns

    def _table_lines(self) -> Iterator[str]:
        lines = self._lines()
        if self.typed_header:
            lines = (self.typed_header.get(line, line) for line in lines)
        if self.hinted:
            next(lines)  # Excel does not show this line, so it has no row number.
        return lines

    def _rows(self, lines: Iterable[str], done: int) -> Iterator[list[str]]:
        """Yield the rows in the lines, which follow `done` rows of the file."""
        number = done
        csv.field_size_limit(MAX_CELL_LENGTH)
        try:
            for number, row in enumerate(_split(lines, self.separator), done + 1):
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
        lines = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, newline="")
        first = lines.readline().lstrip("\ufeff")
        if self.data.endswith((b"\x1a", b"\0")):
            return filter(None, (line.rstrip(END_MARKS) for line in chain([first], lines)))
        return chain([first], lines)

    def _count_lines(self) -> tuple[int, int]:
        """Return the number of lines up to the last that is not blank, and the longest's length.

        A line that is too short to pass any limit counts as `MAX_COLUMNS` long.
        """
        ended, count, longest = 0, 0, MAX_COLUMNS
        tail, line_ends = "", io.IncrementalNewlineDecoder(None, translate=True)
        for block in decoded_blocks(self.data, self.encoding):
            text = tail + line_ends.decode(block)
            if (position := text.rstrip(END_MARKS).find("\0")) >= 0:
                row = ended + text.count("\n", 0, position) + 1
                raise BadFile(f"Row {row} holds binary data. Send CSV, text, xlsx, xls or ods.")
            ends = text.count("\n")
            if filled := text.rstrip(END_MARKS + "\n"):
                count = ended + ends - text.count("\n", len(filled)) + 1
            longest = _longest_line(text, longest)
            if longest > LONGEST_LINE:
                raise BadFile(
                    f"Row {ended + 1} has more than {MAX_COLUMNS} columns, or a cell of more "
                    f"than {MAX_CELL_LENGTH:,} characters."
                )
            ended, tail = ended + ends, text[text.rfind("\n") + 1 :]
            # Even with a line break in every row's remarks, this is too many.
            Budget().check_text(ended // 4, 0)
        return count - self.data[:20].lower().count(b"sep="), longest

    def _check_limits(self, longest: int, budget: Budget) -> None:
        """Refuse a table that is past a limit. It is split into rows only if it might be."""
        gap = self.separator if len(self.separator) == 1 else " "
        cells = self.size + self.data.count(gap.encode())
        doubtful = self.size + budget.rows > MAX_ROWS or cells + budget.cells > MAX_CELLS
        if longest > MAX_COLUMNS and not doubtful:
            gaps = (line.count(gap) + line.count("\t") for line in self._lines())
            doubtful = longest > MAX_CELL_LENGTH or max(gaps) >= MAX_COLUMNS
        if doubtful:
            if b'"' not in self.data:
                budget.check_text(self.size, cells if gap != " " else 0)
            self.size = cells = 0
            for number, row in enumerate(self.rows(), 1):
                if row:
                    self.size, cells = number, cells + len(row)
                if number % 10_000 == 0:
                    budget.check_text(self.size, cells)
        budget.add_sheet(self.size, cells)


def _longest_line(text: str, at_least: int) -> int:
    """Return the length of the longest line, or `at_least`. It strides over shorter lines."""
    start, longest = 0, at_least
    while start + longest < len(text):
        end = text.rfind("\n", start, start + longest + 1)
        if end < 0:
            end = text.find("\n", start)
            end = len(text) if end < 0 else end
            longest = end - start
        start = end + 1
    return longest


def _typed_header(sample: list[str]) -> dict[str, str]:
    """Return a header line that was typed with spaces over tabbed rows, with its tabbed form."""
    lines = [line for line in sample if line.strip()]
    rows = [line.strip().split("\t") for line in lines]
    width = max((sum(map(bool, row)) for row in rows), default=0)
    # The header is the last line before the data, unless a tabbed one stands above it.
    header = ""
    for line, row in zip(lines, rows, strict=True):
        cells = list(filter(None, row))
        if len(cells) > 1 and not all(map(_has_letters, cells)):
            break
        if len(cells) >= width or "\t" in header.strip():
            return {}
        header = line
    for gap in TYPED_GAPS:
        cells = re.split(gap, header.strip())
        if len(cells) == width and all(map(_has_letters, cells)):
            return {header: "\t".join(cells) + "\n"}
    return {}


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
    for separator in (*SEPARATORS, COLUMNS, SPACES):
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
