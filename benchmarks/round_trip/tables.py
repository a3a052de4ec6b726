"""Tables of plain values, and the headers that an operator would put over them."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum, auto
from itertools import groupby
from random import Random

from .habits import JULIAN, Headers, Sides, Style
from .words import Vocabulary, invented


class Side(StrEnum):
    NEITHER = auto()
    ON = auto()
    OFF = auto()
    PRESENT = auto()


@dataclass(frozen=True)
class Use:
    """An age or a meter, in ticks of the file's precision."""

    ticks: int
    mark: str = ""


@dataclass(frozen=True)
class Column:
    key: str
    side: Side = Side.NEITHER


Cell = str | int | date | Use
Row = dict[Column, Cell]


@dataclass
class Table:
    name: str
    columns: list[Column]
    rows: list[Row]


@dataclass
class Sheet:
    name: str
    rows: list[list[Cell]]
    # First row, first column, last row and last column of each merged cell.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)


class Headings:
    """The headers of one export. A column has the same header on each of its sheets."""

    def __init__(self, rng: Random, style: Style, words: Vocabulary, tables: list[Table]) -> None:
        self.style, self.words = style, words
        self.case = rng.choices([str, str.upper, _snake_case], [70, 20, 10])[0]
        self.merge = rng.random() < 0.7
        columns = list(dict.fromkeys(column for table in tables for column in table.columns))
        unseen = []
        if style.headers in (Headers.ALL_INVENTED, Headers.ABSENT):
            unseen = columns
        elif style.headers == Headers.SOME_INVENTED:
            unseen = rng.sample(columns, min(len(columns), rng.choice([1, 1, 2, 3])))
        self.invented = {column: invented(rng) for column in unseen}
        self.names_unit = any(
            column.key.endswith(style.unit) and not column.key.startswith("remaining")
            for column in columns
            if column not in unseen
        )

    def sheet(self, table: Table) -> Sheet:
        sheet = Sheet(table.name, [])
        if self.style.title:
            sheet.rows += [[self.words.code("title")], []]
        top = len(sheet.rows)
        two_sided = {Side.ON, Side.OFF} <= {column.side for column in table.columns}
        sides = self.style.sides if two_sided else Sides.IN_WORDS
        if self.style.headers == Headers.ALL_INVENTED:
            sides = Sides.IN_WORDS
        if self.style.headers == Headers.ABSENT:
            header = []
        elif sides == Sides.TWO_ROWS:
            header = self._two_rows(table.columns, sheet, top)
        else:
            header = [self._one_row(table.columns, sides)]
        sheet.rows += header
        for number, row in enumerate(table.rows):
            if self.style.header_each_page and number and number % 20 == 0:
                sheet.rows += header
            sheet.rows.append([row.get(column, "") for column in table.columns])
        return sheet

    def _one_row(self, columns: list[Column], sides: Sides) -> list[Cell]:
        row: list[Cell] = []
        for _, block in groupby(columns, lambda column: column.side):
            for place, column in enumerate(block):
                leads = place == 0 or column.key in ("date", "serial")
                plain = sides == Sides.SAME_TWICE and not leads and column.side != Side.PRESENT
                row.append(self._name(column, with_side=not plain))
        return row

    def _two_rows(self, columns: list[Column], sheet: Sheet, top: int) -> list[list[Cell]]:
        upper: list[Cell] = []
        lower: list[Cell] = []
        for side, group in groupby(columns, lambda column: column.side):
            block, left = list(group), len(upper)
            if side in (Side.ON, Side.OFF):
                upper += [self.case(self.words.code(f"over {side}"))] + [""] * (len(block) - 1)
                lower += [self._name(column, with_side=False) for column in block]
                spans = [(top, left, top, len(upper) - 1)] if len(block) > 1 else []
            else:
                upper += [self._name(column, with_side=True) for column in block]
                lower += [""] * len(block)
                spans = [(top, i, top + 1, i) for i in range(left, len(upper))]
            if self.merge:
                sheet.merged += spans
        return [upper, lower]

    def _name(self, column: Column, with_side: bool) -> str:
        if column in self.invented:
            return self.case(self.invented[column])
        name = self.words.header(column.key)
        if with_side and column.side != Side.NEITHER:
            name = self.words.code(column.side).format(name)
        if column.key == "date" and self.style.dates in JULIAN:
            name += " (YYDDD)" if self.style.dates == "%y%j" else " (Julian)"
        return self.case(name)


def _snake_case(name: str) -> str:
    return name.lower().replace(" ", "_")
