"""Finding a sheet's header, which may take two rows, or be missing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from statistics import median
from typing import Any

from ...files import cells
from ...files.sheets import Sheet
from ..cell_kinds import Kind, kind_of
from ..vocabulary import squeezed
from .parsing import UNIT_OF, parse_header
from .words import Tag

MOST_TITLE_ROWS = 12
HEADER_SEARCH = 60
SIDES = (Tag.ON, Tag.OFF, Tag.WEAK_ON, Tag.WEAK_OFF)


def find_header_row(sheet: Sheet) -> int:
    """Return the number of the header's last row, or 0 if the data have no header."""
    rows = [_texts(row) for row in sheet.head[:HEADER_SEARCH]]
    sizes = [size for row in rows if (size := _filled(row))]
    if not sizes:
        return 0
    usual = median(sizes[len(sizes) // 2 :])
    best, best_score, data_rows, worded_rows = 0, (0, 0), 0, 0
    for number, row in enumerate(rows, 1):
        size = _filled(row)
        title = 2 * size <= usual and size < 3
        if not size or title:
            continue
        if not _is_worded(row):
            data_rows += 1
        else:
            worded_rows += 1
            known = sum(parse_header(text).understood for text in row if text)
            # Below a row with figures, only a plain header shows that row to have been a title.
            plain = known > 1 and 2 * known > size
            title_of_one_column = usual == 1 and (known, size) == best_score
            may_be_header = plain or not data_rows
            better = (known, size) > best_score or title_of_one_column
            if may_be_header and better:
                best, best_score = number, (known, size)
        header_passed = data_rows and best_score[0] > 1
        if data_rows > 2 or header_passed or worded_rows > MOST_TITLE_ROWS:
            break
    words_below = 0 < best < len(rows) and _is_worded(rows[best])
    if words_below and _is_upper_row(sheet, best):
        return best if units_row(sheet, best) else best + 1
    return best


def headers_of(sheet: Sheet, header_row: int) -> list[str]:
    """Return each column's header, joined with the row above it and with its unit below."""
    names = plain_headers(sheet, header_row)
    if 1 < header_row <= len(sheet.head) and _is_upper_row(sheet, header_row - 1):
        upper = _spread(sheet, header_row - 1)
        names += [""] * (len(upper) - len(names))
        upper += [""] * (len(names) - len(upper))
        return [
            name if above == name else f"{above} {name}".strip()
            for above, name in zip(upper, names, strict=True)
        ]
    return names


def plain_headers(sheet: Sheet, header_row: int) -> list[str]:
    """Return the headers in that row alone, each with its unit from the row below."""
    if not 0 < header_row <= len(sheet.head):
        return [""] * max((_width(row) for row in sheet.head), default=0)
    names = _texts(sheet.head[header_row - 1])
    units = [*units_row(sheet, header_row), *[""] * len(names)]
    return [f"{n} ({unit})" if unit else n for n, unit in zip(names, units, strict=False)]


def units_row(sheet: Sheet, header_row: int) -> list[str]:
    """Return the row under the header, if it holds nothing but units."""
    texts = _texts(sheet.head[header_row]) if 0 < header_row < len(sheet.head) else []
    bare = [text.strip("()[] -") for text in texts]
    above = _texts(sheet.head[header_row - 1]) if texts else []
    named = []
    for index, (text, word) in enumerate(zip(texts, bare, strict=True)):
        if word:
            headed = index < len(above) and bool(above[index])
            like_a_unit = word.casefold() in UNIT_OF or text[0] in "(["
            named.append(headed and like_a_unit)
    return bare if named and all(named) and not re.search(r"\d", "".join(bare)) else []


class HeaderCells:
    """The header's own cells, to know it by where it is repeated further down."""

    def __init__(self, sheet: Sheet, header_row: int) -> None:
        two_rows = headers_of(sheet, header_row) != plain_headers(sheet, header_row)
        rows = sheet.head[max(header_row - 1 - two_rows, 0) : header_row]
        self.cells = {(index, cell) for row in rows for index, cell in enumerate(row) if cell != ""}
        self.values = {cell for _, cell in self.cells}
        self.fewest = min((sum(cell != "" for cell in row) for row in rows), default=0)

    def repeated_in(self, row: Sequence[Any]) -> bool:
        filled = {(index, cell) for index, cell in enumerate(row) if cell != ""}
        return len(filled) >= min(self.fewest, 2) and filled <= self.cells


def column_keys(headers: Sequence[str]) -> list[str]:
    """Return a name for each column that is its own: the header, numbered if it is a repeat."""
    keys: dict[str, None] = {}
    for number, header in enumerate(headers, 1):
        key = word = squeezed(header) or str(number)
        repeat = 1
        while key in keys:
            repeat += 1
            key = f"{word}{repeat}"
        keys[key] = None
    return list(keys)


def _is_upper_row(sheet: Sheet, number: int) -> bool:
    """Return whether a row is the upper one of a two-row header, and no title."""
    upper, lower = _texts(sheet.head[number - 1]), _texts(sheet.head[number])
    if not (_is_worded(upper) and _is_worded(lower)) or any(t.endswith(":") for t in upper):
        return False
    if _filled(upper) == 1 and upper[0]:
        return False
    pairs = list(zip(upper, [*lower, *[""] * len(upper)], strict=False))
    has_gaps = any(below and not above for above, below in pairs) or len(lower) > len(upper)
    spans_repeats = has_gaps and _has_repeats(lower)
    if _merged_spans(sheet, number) or spans_repeats:
        return True
    # A row of data has values in it that no header has.
    worded = [parse_header(text).understood for text in lower if text]
    if any(map(_has_digit, lower)) or 2 * sum(worded) <= len(worded):
        return has_gaps and any(above and not below for above, below in pairs)
    halves = [parse_header(text) for text in upper if text]
    if has_gaps:
        return any(half.has(*SIDES) for half in halves) or all(h.understood for h in halves)
    return _has_repeats(upper) or _has_repeats(lower)


def _spread(sheet: Sheet, number: int) -> list[str]:
    """Return the upper row with each of its cells repeated over the columns that it heads."""
    upper, lower = _texts(sheet.head[number - 1]), _texts(sheet.head[number])
    upper += [""] * (len(lower) - len(upper))
    if spans := _merged_spans(sheet, number):
        for left, right in spans:
            upper[left : right + 1] = [upper[left]] * len(upper[left : right + 1])
        return upper
    heading = ""
    for index, below in enumerate(lower):
        if upper[index] or not below:
            heading = upper[index] if below else ""
        elif parse_header(heading).has(*SIDES) or lower.count(below) > 1:
            upper[index] = heading
        elif not parse_header(below).unit:
            heading = ""
        else:
            upper[index] = heading
    return upper


def _merged_spans(sheet: Sheet, number: int) -> list[tuple[int, int]]:
    width = len(sheet.head[number - 1])
    return [
        (left, right)
        for top, left, bottom, right in sheet.merged
        if top == bottom == number - 1 and left < min(right, width)
    ]


def _is_worded(row: Sequence[str]) -> bool:
    kinds = {kind_of(text) for text in row} - {Kind.EMPTY}
    return kinds == {Kind.TEXT} and any(map(str.isalpha, "".join(row)))


def _has_repeats(row: Sequence[str]) -> bool:
    return len(set(row) - {""}) < _filled(row)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _texts(row: Sequence[Any]) -> list[str]:
    return [cells.text(cell) for cell in row]


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _width(row: Sequence[Any]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cells.text(cell)), default=0)
