"""A calendar limit as whole months, from its own cell or from one such as "600 h or 24 months"."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ...terms import LONGEST_CALENDAR_LIMIT, UNITS
from ..files import cells
from ..mapping.calendar_columns import TIME_OF, header_unit
from ..mapping.headers.parsing import UNIT_OF
from ..mapping.vocabulary import folded
from ..problems import Fault, Question, quoted

Decimal = Callable[[str], str]

UNIT_CHOICES = {"months": "Months", "years": "Years", "weeks": "Weeks", "days": "Days"}
DAY_CHOICES = {
    "shorter": "Whole months that are never longer: 730 days become 23 months",
    "nominal": "They stand for months and years: 180 days are 6 months, and 730 days are 24",
}
FIGURE = r"(\d[\d.,'’ ]*?) ?([^\W\d_]+(?: [^\W\d_]+)??)\.?"
ONE_FIGURE = re.compile(FIGURE)
TWO_FIGURES = re.compile(rf"{FIGURE} ?(?:/|\||;|,? or |,|또는) ?{FIGURE}")
WHICHEVER_FIRST = re.compile(
    r"[ ,;]*\(?(?:which ?ever (?:(?:comes|occurs|is) )?(?:first|sooner|earlier)|w[co]f)\)?\.?$"
)
# "24 calendar months" and "600 flight hours".
QUALIFIER = re.compile(r"^(?:calendar|cal|flight|flying|operating) ")


class Interval(NamedTuple):
    """An interval cell that names its unit, a calendar limit, or both."""

    amount: float | None
    unit: str
    months: int | None


def read_months(cell: Any, header: str, answers: Mapping[str, str], decimal: Decimal) -> int | None:
    """Return a cell in months, by its own unit, the planner's answer or the header's."""
    written, unit = _plain(cell), None
    if suffixed := ONE_FIGURE.fullmatch(written):
        cell, unit = suffixed[1], _time_unit(suffixed[2])
        if unit is None:
            raise Fault("The calendar limit has an unknown unit", quoted(written))
    elif re.search(r"\d[:+]", written):
        raise Fault("Not a number", quoted(written))
    value = cells.number(cell, decimal)
    if value is None:
        return None
    key = "unit_of:calendarmonths"
    if unit is None and answers.get(key) in UNIT_CHOICES:
        unit = answers[key]
    unit = unit or header_unit(header)
    if not unit:
        ask = f"In what unit are the figures under {quoted(header)}?"
        question = Question(key, ask, UNIT_CHOICES, [written])
        raise Fault("The unit of the calendar limit is unclear", quoted(written), question)
    return _whole_months(value, unit, written, answers)


def read_interval(cell: Any, answers: Mapping[str, str], decimal: Decimal) -> Interval | None:
    """Return an interval cell that names a calendar limit, or None for any other cell."""
    written = _plain(cell)
    if one := ONE_FIGURE.fullmatch(written):
        # Days alone are a life unit.
        if _time_unit(one[2]) not in ("months", "years"):
            return None
        months = read_months(written, "", answers, decimal)
        return Interval(None, "", months) if months else None
    two = TWO_FIGURES.fullmatch(WHICHEVER_FIRST.sub("", written))
    if not two:
        return None
    use, time = (two[1], two[2]), (two[3], two[4])
    if _time_unit(use[1]):
        use, time = time, use
    unit = UNIT_OF.get(folded(QUALIFIER.sub("", use[1])), "")
    if unit not in UNITS or _time_unit(use[1]) or not _time_unit(time[1]):
        cause = "An interval is one figure of use, with or without a calendar limit"
        raise Fault(cause, f"{quoted(cell)}; write it as 600 h or 24 months")
    months = read_months(" ".join(time), "", answers, decimal)
    assert months
    return Interval(cells.number(use[0], decimal), unit, months)


def _plain(cell: Any) -> str:
    return unicodedata.normalize("NFKC", cells.text(cell)[:200]).casefold()


def _time_unit(word: str) -> str | None:
    return TIME_OF.get(QUALIFIER.sub("", word))


def _whole_months(value: float, unit: str, written: str, answers: Mapping[str, str]) -> int:
    if unit in ("days", "weeks"):
        months = _months_in(value * 7 if unit == "weeks" else value, written, answers)
    else:
        months = round(value * 12 if unit == "years" else value, 6)
    if months != int(months) or not 1 <= months <= LONGEST_CALENDAR_LIMIT:
        cause = (
            f"A calendar limit is a whole number of months, from 1 to {LONGEST_CALENDAR_LIMIT:,}"
        )
        raise Fault(cause, quoted(written))
    return int(months)


def _months_in(days: float, written: str, answers: Mapping[str, str]) -> float:
    """Return days as months. Months differ in length, so the planner says how."""
    key = "unit_of:calendardays"
    if answers.get(key) == "nominal":
        return days // 365 * 12 + days % 365 // 30
    if answers.get(key) == "shorter":
        # No run of months is more than 3 days longer than as many average months.
        return max(math.floor((days - 3) / (365.25 / 12)), 1 if days >= 31 else 0)
    ask = "A calendar limit is kept in whole months. How should days and weeks be read?"
    question = Question(key, ask, DAY_CHOICES, [written])
    raise Fault("The calendar limit is not in months", quoted(written), question)
