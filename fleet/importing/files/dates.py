"""Dates in their usual spellings. The order of day, month and year is proved or asked."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from ..problems import Fault, Question, quoted
from .cells import BLANKS, check_error, text
from .months import MONTHS, folded

DAY_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
JULIAN, EXCEL = "julian", "excel"
DAY_COUNTS = {JULIAN: "Year, day of the year (Julian)", EXCEL: "Excel's count of days since 1900"}
ORDERS = DAY_ORDERS | DAY_COUNTS
# What a header may say about its dates, in English, German, French or Spanish letters.
HEADER_HINTS = {
    JULIAN: r"julian|julien|y\W?ddd|\bj\W?da(te|y)\b|\b(jd|doy)\b|day of (the )?year"
    r"|줄리안|율리우스",
    "dmy": r"\b(dd\W?mm\W?(yy|aa)|tt\W?mm\W?jj|jj\W?mm\W?aa)",
    "mdy": r"\bmm\W?dd\W?(yy|aa)",
    "ymd": r"\b((yy)+\W?mm\W?dd|(jj)+\W?mm\W?tt)",
}
DAY_NUMBER = re.compile(r"'?([0-9]{4,5})(?:[.,][0-9]+)?")
# This many five-digit numbers that all end in 001 to 366 are not Excel's by chance.
JULIAN_PROOF = 5
ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}
ERA_YEAR = re.compile(rf"({'|'.join(ERAS)}) ?(\d{{1,3}}|元)")
FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er|o)\b| (of|del?)(?= )|(?<=\d{4}) ?(г|года|r)\.?$")
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |\(?[월화수목금토일]요일\)?|\(.\)")
TIME_OF_DAY = re.compile(
    r"(?:[ ,]+|(?<=\d)t|(?<=日))(?:at )?(?:오전|오후|[上下]午|午[前後])? ?\d{1,2}[:時时시] ?\d\d.*$"
)
EXCEL_EPOCH = date(1899, 12, 30)
EARLIEST = date(1930, 1, 1)


def parse(cell: Any, order: Callable[[str], str]) -> date | None:
    """Return a cell's date.

    `order(written)` gives the sheet's order, and is asked only if the spelling needs one.
    """
    if isinstance(cell, date):
        return _plausible(cell.date() if isinstance(cell, datetime) else cell, cell)
    written = text(cell)
    if written.casefold() in BLANKS or cell == time():
        return None
    found = readings(written)
    if (number := DAY_NUMBER.fullmatch(written)) and len(number[1]) == 4:
        # A numeric cell drops the 0 of 09014, but 9014 could also be in 2019.
        found = _julian("0" + number[1][0], number[1][1:], JULIAN)
    if not found:
        check_error(written)
        raise Fault("Not a date", quoted(written))
    key = "" if "" in found else order(written)
    if key not in found:
        raise Fault("A date's order differs from the rest of the sheet", quoted(written))
    return _plausible(found[key], written)


def readings(written: str) -> dict[str, date]:
    """Return what the text could mean, by order. The key "" is for a spelling that needs none."""
    plain = TIME_OF_DAY.sub("", WEEKDAY.sub("", folded(written).lstrip("'")))
    plain = ERA_YEAR.sub(_western_year, FILLER.sub("", plain)).strip()
    if number := re.fullmatch(r"([0-9]{5})([.,]\d+)?", plain):
        return _five_digits(number[1], whole=not (number[2] or "").strip(".,0"))
    if ordinal := re.fullmatch(r"(\d\d|\d{4})[-/](\d{3})", plain):
        return _julian(ordinal[1], ordinal[2], "")
    if re.fullmatch(r"[0-9]{7}", plain):
        # YYYYDDD, or DDMMYYYY that has lost its first 0.
        short = _by_order((plain[0], plain[1:3], plain[3:])) if plain[3:5] in ("19", "20") else {}
        return short | _julian(plain[:4], plain[4:], JULIAN if short else "")
    compact = re.fullmatch(r"((?:19|20)\d\d)([01]\d)(\d\d)(?:t?\d{4,6}z?)?", plain) or re.fullmatch(
        r"(\d\d)(\d\d)((?:19|20)?\d\d)", plain
    )
    if compact:
        return _by_order(compact.groups())
    parts = re.findall(r"[0-9]+|[^\W\d_]+", re.sub("[년월일年月日号]", " ", plain))
    if len(parts) != 3 or max(map(len, parts)) > 12:
        return {}
    return _by_order(parts, year_first="년" in plain or "年" in plain)


def _western_year(era_year: re.Match[str]) -> str:
    return str(ERAS[era_year[1]] + int(era_year[2].replace("元", "1")))


def _five_digits(digits: str, whole: bool) -> dict[str, date]:
    """Return the readings of Excel's day count, YYDDD, or DDMMYY that has lost its first 0."""
    counted = EXCEL_EPOCH + timedelta(int(digits))
    others = _julian(digits[:2], digits[2:], JULIAN) if whole else {}
    if whole:
        others |= _by_order(("0" + digits[0], digits[1:3], digits[3:]))
    could_be_julian = whole and _full_year(digits[:2]) <= date.today().year + 1
    return {EXCEL: counted} | others if others or could_be_julian else {"": counted}


def _julian(year: str, day: str, key: str) -> dict[str, date]:
    number = _full_year(year)
    if not EARLIEST.year <= number <= date.today().year + 1:
        return {}
    found = date(number, 1, 1) + timedelta(int(day) - 1)
    return {key: found} if found.year == number else {}


def _by_order(parts: Sequence[str], year_first: bool = False) -> dict[str, date]:
    named = [part in MONTHS for part in parts]
    if (len(parts[0]) == 4 and parts[0].isdigit()) or year_first:
        orders = {"": "ymd"}
    elif any(named):
        orders = {"": "mdy" if named[0] else "dmy"}
    else:
        orders = {key: key for key in DAY_ORDERS if key != "ymd" or len(parts[2]) <= 2}
    found = {}
    for key, order in orders.items():
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        with suppress(ValueError, OverflowError):
            if len(year) in (2, 4):
                found[key] = date(_full_year(year), MONTHS.get(month) or int(month), int(day))
    return found


def possible_orders(cells: Iterable[str]) -> set[str]:
    """Return the orders under which every date of a sheet exists.

    If some of them keep all its dates in the past, only those count, since a record cannot lie in
    the future.
    """
    valid, past, today = set(DAY_ORDERS), set(DAY_ORDERS), date.today()
    for cell in cells:
        found = readings(text(cell))
        if found and found.keys() <= DAY_ORDERS.keys():
            valid &= set(found)
            past &= {order for order, day in found.items() if day.year <= today.year + 1}
    return past or valid


def possible_counts(numbers: Collection[str]) -> set[str]:
    """Return whether a sheet's five-digit dates are Julian, Excel's, or could be either."""
    julian = sum(JULIAN in readings(number) for number in numbers)
    if julian >= max(JULIAN_PROOF, 0.9 * len(numbers)):
        return {JULIAN}
    return {EXCEL} if 2 * julian < len(numbers) else {JULIAN, EXCEL}


def hinted_orders(headers: Iterable[str]) -> set[str]:
    """Return the orders that headers name, as "Date (YYDDD)" does."""
    said = " ; ".join(headers).casefold().replace("_", " ")
    return {order for order, hint in HEADER_HINTS.items() if re.search(hint, said)}


def order_question(written: str, orders: set[str], samples: Sequence[str] = ()) -> Question:
    options = {key: label for key, label in ORDERS.items() if key in (orders or DAY_ORDERS)}
    ask = "How are" if JULIAN in orders else "In what order are"
    text = f"{ask} dates like {written} written?"
    return Question("date_order", text, options, samples or (written,))


def _full_year(year: str) -> int:
    if len(year) == 4:
        return int(year)
    return int(year) + (2000 if int(year) < 60 else 1900)


def _plausible(day: date, cell: Any) -> date:
    if day < EARLIEST:
        raise Fault(f"A date is before {EARLIEST.year}", quoted(text(cell)))
    return day
