"""Turning a sheet's columns into values, under the conventions that the sheet itself shows."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from ..files import cells, dates
from ..files.sheets import Sheet
from ..mapping.fields import UNIT_OF, Field, read_header
from ..mapping.sheet_map import SheetMap
from ..mapping.vocabulary import NO, YES, squeezed
from ..problems import Fault, Question, quoted
from .base import Code
from .lives import MARKED

NUMERIC = ("number", "age", "life", "count")
OTHER_CODES = "*"
SUFFIX = re.compile(r"(.*\d) ?([^\W\d]+)\.?")


class Conventions:
    """The decimal mark and the date order. The sheet's own evidence outranks a saved answer."""

    def __init__(self, sheet: Sheet, mapping: SheetMap, kinds: dict[int, str]) -> None:
        self.sheet, self.mapping, self.kinds = sheet, mapping, kinds
        self.used: dict[str, str] = {}

    def decimal(self, written: str) -> str:
        mark = self._mark
        if mark is None:
            question = cells.decimal_question(written)
            raise Fault("The decimal mark is unclear", quoted(written), question)
        self.used["decimal"] = mark
        return mark

    def order(self, written: str) -> str:
        orders, answer = self._orders, self.mapping.answers.get("date_order", "")
        if len(orders) != 1 and answer not in (orders or dates.ORDERS):
            question = dates.order_question(written, orders)
            raise Fault("The order of day and month is unclear", quoted(written), question)
        self.used["date_order"] = next(iter(orders)) if len(orders) == 1 else answer
        return self.used["date_order"]

    @cached_property
    def _orders(self) -> set[str]:
        return dates.possible_orders(set().union(*self._texts(("date",))))

    @cached_property
    def _mark(self) -> str | None:
        whole = dotted = large = False
        for texts in self._texts(NUMERIC):
            marked = [text for text in texts if "." in text or "," in text]
            if mark := cells.decimal_mark(marked):
                return mark
            dotted |= any("." in text for text in marked)
            whole |= any(text.isdigit() and int(text[:9]) > 1 for text in texts)
            large |= any(text.isdigit() and len(text) > 3 for text in texts)
        if self.mapping.answers.get("decimal") in (".", ","):
            return self.mapping.answers["decimal"]
        # Where commas separate cells, or the text is Korean, the decimal mark is a point. Yet
        # 1.234 among small whole numbers still looks too much like a thousand.
        pointed = self.sheet.separator == "," or self.sheet.encoding == "cp949"
        return "." if pointed and not (dotted and whole and not large) else None

    def _texts(self, kinds: Sequence[str]) -> Iterator[set[str]]:
        indices = [index for index, kind in self.kinds.items() if kind in kinds]
        rows = islice(self.sheet.rows(), self.mapping.header_row, None)
        while chunk := list(islice(rows, 20_000)):
            found = {row[i] for row in chunk for i in indices if i < len(row)}
            texts = (cell for cell in found if isinstance(cell, str))
            yield {t.strip() if t.isascii() else unicodedata.normalize("NFKC", t) for t in texts}


class Column(dict[Any, Any]):
    """Maps a cell to its value, or to the Fault that it has. Each distinct cell is read once."""

    def __init__(
        self, field: Field, header: str, conventions: Conventions, answers: dict[str, str]
    ) -> None:
        self.field, self.header = field, header
        self.conventions, self.answers = conventions, answers
        self.unit = field.unit or read_header(header)[1]
        self.faulty = False
        self.codes: Counter[Code] = Counter()
        readers: dict[str, Callable[[Any], Any]] = {
            "text": cells.text,
            "name": cells.name,
            "date": lambda cell: dates.parse(cell, conventions.order),
            "code": self._code,
            "count": self._count,
            "life": self._life,
        }
        self.read = readers.get(field.kind, self._number)

    def __missing__(self, cell: Any) -> Any:
        try:
            value = self.read(cell)
        except Fault as fault:
            where = f"under {quoted(self.header)}" if self.header else ""
            value = Fault(fault.cause, f"{fault.detail} {where}".strip(), fault.question)
            self.faulty = True
        self[cell] = value
        return value

    def convert(self, column: Sequence[Any]) -> list[Any]:
        if len(self) > 100_000:
            self.clear()
        values = list(map(self.__getitem__, column))
        if self.field.kind == "code":
            for cell, count in Counter(column).items():
                self.codes[self[cell]] += count
        return values

    def _number(self, cell: Any) -> float | None:
        if isinstance(cell, str) and not cell.isdigit():
            suffixed = SUFFIX.fullmatch(cells.text(cell))
            if suffixed and (unit := UNIT_OF.get(suffixed[2].casefold())):
                # The first unit that a cell names stands for a header that names none.
                self.unit = self.unit or unit
                if unit != self.unit:
                    raise Fault("Units are mixed", f"{quoted(cell)} among {self.unit}")
                cell = suffixed[1]
        return cells.number(cell, self.conventions.decimal)

    def _life(self, cell: Any) -> float | None:
        written = cells.text(cell)
        endless = written.casefold() in ("inf", "infinity", "∞", "+inf") or cell == math.inf
        if endless and self.field.key == "upper":
            return None
        if written.endswith("+") and (value := self._number(written[:-1])) is not None:
            return MARKED(value)
        return self._number(cell)

    def _count(self, cell: Any) -> int | None:
        value = cells.number(cell, self.conventions.decimal)
        if value is not None and (value != int(value) or value > 2e9):
            raise Fault("A count must be a whole number, of at most 2 billion", quoted(cell))
        return None if value is None else int(value)

    def _code(self, cell: Any) -> Code:
        field, text = self.field, cells.text(cell)
        assert field.codes
        key = f"{field.key}:{squeezed(text)}"
        known = field.codes.meaning(text, self.header)
        answer = self.answers.get(key) or known or self.answers.get(f"{field.key}:{OTHER_CODES}")
        if answer and answer in field.codes.labels:
            return Code(text, answer, answered=not known and squeezed(text) not in YES | NO)
        if text and self.header:
            ask = f"What does {quoted(text)} mean under {quoted(self.header)}"
        elif text:
            ask = f"What does {quoted(text)} mean"
        elif self.header:
            ask = f"What does an empty cell under {quoted(self.header)} mean"
        else:
            rows = "the removals in this file" if field.key == "reason" else "these rows"
            ask = f"No column gives the {field.key}. What is it for {rows}"
        return Code(text, "", Question(key, f"{ask}?", field.codes.labels))
