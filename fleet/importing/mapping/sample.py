"""A sheet's first rows, column by column: the evidence for what each column holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

from ..files import cells, dates
from ..files.sheets import Sheet
from ..problems import quoted
from .cell_kinds import SUMMARY, Kind, is_total, kind_of, number_in, without_unit
from .digit_dates import are_dates_as_digits
from .headers.parsing import parse_header
from .headers.rows import HeaderCells, column_keys, headers_of, units_row
from .headers.words import Tag
from .vocabulary import NO, YES, Vocabulary, squeezed

SAMPLE_CELLS, FEWEST_ROWS = 40_000, 200
MOST_LATER_VALUES = 50
TAIL_OR_DAY = re.compile(r"\d\d-\d{3}")


class Sample:
    """The data rows at the top of a sheet. `whole` says whether they are all of it."""

    def __init__(self, sheet: Sheet, header_row: int, answers: Mapping[str, str]) -> None:
        self.sheet, self.header_row, self.answers = sheet, header_row, answers
        self.headers = headers_of(sheet, header_row)
        width = len(self.headers)
        self.first_row = header_row + (1 if units_row(sheet, header_row) else 0)
        most = max(FEWEST_ROWS, SAMPLE_CELLS // max(width, 1))
        source = list(islice(sheet.rows(), self.first_row, self.first_row + most))
        self.whole = len(source) < most
        header = HeaderCells(sheet, header_row)
        rows = [_texts(row, width) for row in source if not header.repeated_in(row)]
        rows = [row for row in rows if _is_data(row)]
        self.size = len(rows)
        self.columns = [
            SampleColumn(self, index, key, [row[index] for row in rows])
            for index, key in enumerate(column_keys(self.headers))
        ]

    @cached_property
    def decimal(self) -> str:
        """The decimal mark, as far as the sample shows it."""
        texts = {text for column in self.columns for text in column.values if text[0].isdigit()}
        marked = [text for text in texts if "," in text or "." in text]
        numbers = [text for text in marked if kind_of(text) == Kind.NUMBER]
        return cells.decimal_mark(numbers) or self.answers.get("decimal", ".")

    def later_values(self, columns: list[SampleColumn]) -> dict[int, set[str]]:
        """Return some values of these columns that turn up only below the sample, by index."""
        found: dict[int, set[str]] = {column.index: set() for column in columns}
        if self.whole or not columns:
            return found
        for block in self.sheet.blocks(self.first_row, 20_000):
            for column in columns:
                index = column.index
                texts = map(cells.text, block.distinct(index))
                new = sorted(set(texts) - {"", column.header.text, *column.values})
                found[index].update(new[: MOST_LATER_VALUES - len(found[index])])
        return found


class SampleColumn:
    """One column. `texts` has a cell for each row, with ditto marks replaced."""

    def __init__(self, sample: Sample, index: int, key: str, texts: list[str]) -> None:
        self.sample, self.index, self.key = sample, index, key
        self.header = parse_header(sample.headers[index])
        dittos = {text for text in set(texts) if text and cells.is_ditto(text)}
        above = ""
        for row, text in enumerate(texts if dittos else ()):
            texts[row] = above if text in dittos else text
            above = texts[row] or above
        self.texts = texts

    @property
    def title(self) -> str:
        """The column as a sentence names it."""
        if not self.header.text:
            return f"column {self.index + 1}"
        if self.sample.headers.count(self.header.text) > 1:
            return f"{quoted(self.header.text)} (column {self.index + 1})"
        return quoted(self.header.text)

    @property
    def subject(self) -> str:
        """The column as the start of a sentence names it."""
        return self.title[0].upper() + self.title[1:]

    @cached_property
    def values(self) -> Counter[str]:
        """How often each value occurs. Blanks, "N/A" and the like are no values."""
        return Counter({t: n for t, n in Counter(self.texts).items() if kind_of(t) != Kind.EMPTY})

    @property
    def examples(self) -> list[str]:
        return [text[:60] for text in islice(self.values, 6)]

    @cached_property
    def kind(self) -> Kind:
        """What most of its cells are. Words among dates or numbers count for little."""
        kinds = Counter(map(kind_of, self.values))
        if not kinds:
            return Kind.EMPTY
        if not self.header.has(Tag.DATE) and all(TAIL_OR_DAY.fullmatch(t) for t in self.values):
            # 81-360 is a military tail number, unless it changes as often as a date does.
            return Kind.DATE if 3 * len(self.values) > len(self.texts) + 6 else Kind.TEXT
        if are_dates_as_digits(self.values, self.header):
            return Kind.DATE
        for kind in (Kind.DATE, Kind.NUMBER):
            if 2 * kinds[kind] >= kinds.total():
                return kind
        return Kind.TEXT

    @cached_property
    def numbers(self) -> list[float | None]:
        known = {text: number_in(text, self.sample.decimal) for text in self.values}
        return [known.get(text) for text in self.texts]

    @cached_property
    def figures(self) -> list[float]:
        """Its numbers, without the gaps."""
        return [number for number in self.numbers if number is not None]

    @property
    def is_whole(self) -> bool:
        return all(number.is_integer() for number in self.figures)

    @cached_property
    def unit(self) -> str:
        """The unit that its header or its cells name."""
        written = (without_unit(text)[1] for text in self.values)
        return self.header.unit or next(filter(None, written), "")

    @cached_property
    def days(self) -> list[date | None]:
        """Its dates, in an order of day and month that fits them all."""
        readings = {text: dates.readings(text) for text in self.values}
        orders = dates.possible_orders(self.values)
        answer = self.sample.answers.get("date_order", "")
        order = answer if answer in orders else min(orders, default="")
        if all(dates.JULIAN in found for found in readings.values() if found):
            order = answer if answer in dates.DAY_COUNTS else dates.JULIAN
        known = {
            text: found.get(order) or next(iter(found.values()), None)
            for text, found in readings.items()
        }
        return [known.get(text) for text in self.texts]

    @cached_property
    def is_flag(self) -> bool:
        """Whether it holds yes and no, or 1 and 0, give or take a stray cell."""
        total = self.values.total()
        strays = (n for text, n in self.values.items() if squeezed(text) not in YES | NO)
        # Two strays settle it, so the rest need not be looked at.
        flags = total - sum(islice(strays, 2))
        return bool(total) and flags >= max(total - 1, 0.8 * total, 1)

    @cached_property
    def written_once(self) -> bool:
        """Whether each value seems to be written once, and left blank on the rows below."""
        blanks = self.texts.count("")
        if not (self.texts and self.texts[0]) or blanks < 2:
            return False
        # A few blanks may be gaps in the record, unless values would surely have repeated.
        total = self.values.total()
        alike = sum(count * (count - 1) for count in self.values.values()) / max(total**2, 1)
        by_chance = blanks < 3 or (1 - alike) ** total > 0.01
        if blanks < 0.15 * len(self.texts) and by_chance:
            return False
        return self.never_repeats

    @cached_property
    def never_repeats(self) -> bool:
        """Whether no value is written again below itself."""
        blanks = self.texts.count("")
        # A value may be written again where a column to its left starts a new block.
        left = self.sample.columns[max(0, self.index - 4) : self.index]
        outer = [c for c in left if c.written_once and c.texts.count("") >= blanks]
        written = [row for row, text in enumerate(self.texts) if text]
        return all(
            self.texts[row] != self.texts[before] or any(column.texts[row] for column in outer)
            for before, row in pairwise(written)
        )

    @cached_property
    def names(self) -> list[str]:
        """Its cells as names: filled down if they are written once, and without case."""
        texts = fill_down(self.texts) if self.written_once else self.texts
        return ["" if kind_of(text) == Kind.EMPTY else text.upper() for text in texts]

    def meanings(self, vocabulary: Vocabulary, field: str = "") -> list[str]:
        """Return each row's meaning, or "" where it has none. Answers about `field` count too."""
        answers = self.sample.answers
        known = {
            text: answers.get(f"{field}:{squeezed(text)}")
            or vocabulary.meaning(text, self.header.text)
            for text in self.values
        }
        return [known.get(text) or "" for text in self.texts]

    def answer_key(self, field: str, row: int) -> str:
        """Return the key of an answer about the code in that row."""
        return f"{field}:{squeezed(self.texts[row])}"

    def rows_of(self, text: str) -> list[int]:
        return [row for row, found in enumerate(self.texts) if found == text]

    def share_known(self, vocabulary: Vocabulary) -> float:
        """Return the share of its values that the vocabulary knows."""
        return sum(map(bool, self.meanings(vocabulary))) / max(self.values.total(), 1)


def fill_down(values: Iterable[Any]) -> list[Any]:
    """Return the values with each gap filled from above."""
    filled: list[Any] = []
    for value in values:
        filled.append(value if value or not filled else filled[-1])
    return filled


def _texts(row: list[Any], width: int) -> list[str]:
    return [cells.text(cell) for cell in row[:width]] + [""] * (width - len(row))


def _is_data(row: list[str]) -> bool:
    filled = [text for text in row if text]
    if not filled:
        return False
    if SUMMARY.fullmatch(filled[0]) and is_total(row):
        return False
    a_note = len(row) > 1 and len(filled) == 1 and kind_of(filled[0]) == Kind.TEXT
    return not a_note and any(map(str.isalnum, "".join(filled)))
