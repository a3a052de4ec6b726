"""A month as it is written in place of a date."""

from __future__ import annotations

import re
from calendar import monthrange
from datetime import date
from typing import NamedTuple

from ....files.dates import EARLIEST
from ....files.months import MONTHS, folded
from ....problems import Question

START, END = "start", "end"
START_OR_END = Question(
    "month_totals",
    "The totals may hold at the start of each month or at its end, since a spreadsheet turns a "
    "month such as Jun-24 into 1 June. When do they hold?",
    {END: "At the end of the month", START: "At the start of the month"},
)
# A spreadsheet drops the 0 of 2024.10, so a month after a point needs both its digits.
YEAR_FIRST = re.compile(r"(\d{4})(?:(?: ?[-/m년年] ?| )(\d\d?)[월月]?|\.?(\d\d)|\W*([^\W\d]+)\.?)")
YEAR_LAST = re.compile(r"(\d\d?)[-/. ](\d{4})|([^\W\d]+)\W*(\d{4}|\d\d)")
ALONE = re.compile(r"(\d\d?)[월月]?|([^\W\d]+)\.?")


class Month(NamedTuple):
    """`year` is 0 where another column gives it, and `day` is 0 unless the cell was a date."""

    year: int
    number: int
    day: int = 0

    @classmethod
    def of(cls, day: date) -> Month:
        return cls(day.year, day.month, day.day)

    @property
    def first_day(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def last_day(self) -> date:
        return date(self.year, self.number, monthrange(self.year, self.number)[1])


def month_in(text: str) -> Month | None:
    """Return the month that a text such as 2024-06, Jun-24, 06/2024 or June names, if it does."""
    plain = folded(text).lstrip("'")
    if found := YEAR_FIRST.fullmatch(plain):
        year, name = filter(None, found.groups())
    elif found := YEAR_LAST.fullmatch(plain):
        name, year = filter(None, found.groups())
    elif found := ALONE.fullmatch(plain):
        name, year = found[1] or found[2], ""
    else:
        return None
    number = int(name) if name.isdecimal() else MONTHS.get(name, 0)
    if len(year) == 2:
        year = ("20" if int(year) < 60 else "19") + year
    if not 1 <= number <= 12 or (year and not is_year(int(year))):
        return None
    return Month(int(year or 0), number)


def is_year(number: float) -> bool:
    return number == int(number) and EARLIEST.year <= number < 2100
