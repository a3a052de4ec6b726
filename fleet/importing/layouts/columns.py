"""Turning a sheet's columns into values, under the conventions that the sheet itself shows."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from ..files import cells, dates
from ..files.conventions import Conventions
from ..mapping.fields import UNIT_OF, Field, read_header
from ..mapping.vocabulary import NO, YES, squeezed
from ..problems import Fault, Question, quoted
from .base import Code
from .lives import MARKED

OTHER_CODES = "*"
SUFFIX = re.compile(r"(.*\d) ?([^\W\d]+)\.?")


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
        return Code(text, "", Question(key, f"{ask}?", field.codes.labels, blocking=False))
