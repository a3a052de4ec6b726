"""Turning a sheet's columns into values, under the conventions that the sheet itself shows."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

from ...terms import Place
from ..files import cells, dates
from ..files.conventions import Conventions
from ..mapping.calendar_columns import CALENDAR, INTERVAL
from ..mapping.cell_kinds import without_unit
from ..mapping.codes import PLACES
from ..mapping.fields import Field
from ..mapping.headers.parsing import parse_header
from ..mapping.logs.by_month.month_cells import Month, month_in
from ..mapping.scales import rescaled
from ..mapping.stock_columns import UNIT_WORDS
from ..mapping.vocabulary import NEW_WORDS, folded, squeezed
from ..problems import Fault, Question, quoted
from .calendar_cells import Interval, read_interval, read_months
from .coded_cells import NOT_APPLICABLE, read_code, read_remark
from .logs.log_fields import MONTH
from .plain_cells import plain_names, plain_numbers
from .stock_cells import read_measure
from .values import Code, Marked, Unnamed

LARGEST_COUNT = 2e9
# Distinct cells that a column keeps, which bounds its memory.
MOST_REMEMBERED = 100_000
# Stands for the value above, until `Column.convert` puts that in its place.
ABOVE = object()
# What some systems write for a figure that is not known.
ALL_NINES = {10**digits - part for digits in range(5, 10) for part in (1, 0.1, 0.01)}
NINES = {"unknown": "The figure is not known", "real": "It is a real figure"}
STILL_FITTED = {Place.INSTALLED.value: "The unit is still fitted"}


class Column(dict[Any, Any]):
    """Maps a cell to its value, or to the Fault that it has. Each distinct cell is read once."""

    def __init__(
        self,
        field: Field,
        header: str,
        conventions: Conventions,
        answers: Mapping[str, str],
        unit: str = "",
        scale: str = "",
    ) -> None:
        self.field, self.header, self.scale = field, header, scale
        self.conventions, self.answers = conventions, answers
        self.unit = field.unit or unit or parse_header(header).unit
        self.faulty = self.refers_up = False
        self.filled_down = answers.get(f"blank:{field.key}") == "above"
        self.above: Any = None
        self.codes: Counter[Code] = Counter()
        readers: dict[str, Callable[[Any], Any]] = {
            "text": self._text,
            "name": cells.name,
            "serial": self._serial,
            "date": self._date,
            "code": lambda cell: read_code(cell, field, header, answers),
            "remark": lambda cell: read_remark(cell, answers),
            "count": self._count,
            "life": self._life,
            "age": self._age,
        }
        self.read = readers.get(field.kind, self._number)
        if field.key in UNIT_WORDS:
            self.read = lambda cell: read_measure(cell, field, header, answers, conventions.decimal)
        elif field is CALENDAR:
            self.read = lambda cell: read_months(cell, header, answers, conventions.decimal)
        elif field is MONTH:
            self.read = self._month
        elif field is INTERVAL:
            self.read = self._interval

    def __missing__(self, cell: Any) -> Any:
        try:
            left_blank = self.filled_down and not cells.text(cell)
            if left_blank or self._is_ditto(cell):
                value, self.refers_up = ABOVE, True
            else:
                value = self.read(cell)
        except Fault as fault:
            where = f"under {quoted(self.header)}" if self.header else ""
            value = Fault(fault.cause, f"{fault.detail} {where}".strip(), fault.question)
            self.faulty = True
        self[cell] = value
        return value

    def convert(self, column: Sequence[Any], in_bulk: bool = False) -> list[Any]:
        """Return the values of the next cells down the column.

        `in_bulk` gives the same values, sooner where few cells are alike.
        """
        if len(self) > MOST_REMEMBERED:
            self.clear()
        values = (in_bulk and self._all_plain(column)) or list(map(self.__getitem__, column))
        if self.refers_up:
            self._fill_from_above(values, column)
        elif written := next((cell for cell in reversed(column) if cell != ""), None):
            self.above = self[written]
        if self.field.kind == "code":
            for cell, count in Counter(column).items():
                if type(code := self[cell]) is Code:
                    self.codes[code] += count
        return values

    def _all_plain(self, column: Sequence[Any]) -> list[Any] | None:
        if self.filled_down or self.scale:
            return None
        if self.field.kind == "life":
            return plain_numbers(column, self.conventions.decimal)
        return plain_names(column) if self.field.kind == "name" else None

    def _is_ditto(self, cell: Any) -> bool:
        if type(cell) is not str or cell[-1:].isdigit() or not cells.is_ditto(cell):
            return False
        if self.field.key == "serial_on" and any(map(str.isalpha, cell)):
            raise Fault("It is unclear which serial is meant", quoted(cell))
        return True

    def _fill_from_above(self, values: list[Any], column: Sequence[Any]) -> None:
        for row, value in enumerate(values):
            if value is not ABOVE:
                self.above = value if column[row] != "" else self.above
            elif self.above is not None:
                values[row] = self.above
            elif cells.text(column[row]):
                values[row], self.faulty = Fault("A ditto mark has nothing above it"), True
            else:
                values[row] = self.read("")

    def _text(self, cell: Any) -> str:
        if self.field.key in ("mode", "group"):
            cells.check_error(cell)
        return cells.text(cell)

    def _serial(self, cell: Any) -> str:
        written = cells.text(cell)
        return cells.serial(cell) or (Unnamed(written) if written else "")

    def _date(self, cell: Any) -> date | None:
        if self.field.key == "removed_on" and not cells.is_error(cell):
            written = cells.text(cell)
            # An open end is written in words, or as a date that never comes.
            if written and not any(map(str.isdigit, written)):
                self._check_open_end(written)
                return None
            if re.search(r"9999|2999|1900|1899", written) and not written.isdigit():
                return None
        return dates.parse(cell, self.conventions.order)

    def _month(self, cell: Any) -> Month | None:
        if month := month_in(cells.text(cell)):
            return month
        try:
            day = self._date(cell)
        except Fault as fault:
            if fault.question or cells.is_error(cell):
                raise
            raise Fault("Not a month", quoted(cell)) from None
        if day and day not in (Month.of(day).first_day, Month.of(day).last_day):
            raise Fault("A date in place of a month is not its first or last day", str(day))
        return Month.of(day) if day else None

    def _check_open_end(self, written: str) -> None:
        """Raise Fault unless the words say that the unit is still fitted."""
        key = f"removed_on:{squeezed(written)}"
        fitted = PLACES.meaning(written, "") == Place.INSTALLED or squeezed(written) == "open"
        blank = written.casefold() in NOT_APPLICABLE or written == "*"
        if not (fitted or blank or self.answers.get(key) == Place.INSTALLED):
            ask = f"What does {quoted(written)} mean as a removal date?"
            question = Question(key, ask, STILL_FITTED, [written], blocking=False)
            raise Fault("Not a date", quoted(written), question)

    def _number(self, cell: Any) -> float | None:
        if isinstance(cell, str) and not cell.isdigit():
            figure, unit = without_unit(cells.text(cell))
            if unit:
                # The first unit that a cell names stands for a header that names none.
                self.unit = self.unit or unit
                if unit != self.unit:
                    raise Fault("Units are mixed", f"{quoted(cell)} among {self.unit}")
                cell = figure
        value = cells.number(cell, self.conventions.decimal)
        if value in ALL_NINES and self.field.kind != "life" and not self._nines_are_real(cell):
            return None
        return rescaled(value, self.scale) if value and self.scale else value

    def _interval(self, cell: Any) -> Interval | float | None:
        if interval := read_interval(cell, self.answers, self.conventions.decimal):
            return interval
        amount, (_, unit) = self._number(cell), without_unit(cells.text(cell))
        # "90 days" must not pass for 90 hours.
        return Interval(amount, unit, None) if unit else amount

    def _nines_are_real(self, cell: Any) -> bool:
        if self.answers.get("nines") not in NINES:
            ask = f"What does a figure such as {quoted(cell)} mean?"
            question = Question("nines", ask, NINES, [cells.text(cell)], blocking=False)
            raise Fault("All nines may stand for an unknown figure", quoted(cell), question)
        return self.answers["nines"] == "real"

    def _age(self, cell: Any) -> float | None:
        if not isinstance(cell, str) or cell.isdigit():
            return self._number(cell)
        return 0.0 if folded(cells.text(cell)) in NEW_WORDS else self._life(cell)

    def _life(self, cell: Any) -> float | None:
        written = cells.text(cell)
        endless = written.casefold() in ("inf", "infinity", "∞", "+inf") or cell == math.inf
        if endless and self.field.key == "upper":
            return None
        if written.endswith("+") and (value := self._number(written[:-1])) is not None:
            return Marked(value)
        return self._number(cell)

    def _count(self, cell: Any) -> int | None:
        value = cells.number(cell, self.conventions.decimal)
        if value is None:
            return None
        if value != int(value) or value > LARGEST_COUNT:
            raise Fault("A count must be a whole number, of at most 2 billion", quoted(cell))
        return int(value)
