"""Dates in their usual spellings. The order of day, month and year is proved or asked."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from ..problems import Fault, Question, quoted
from .cells import BLANKS, check_error, text

ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    spelling: number
    for number, month in enumerate(MONTH_NAMES.split(), 1)
    for spelling in (month, month[:3], month[:4])
}
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |\(?[월화수목금토일]요일\)?|\(.\)")
TIME_OF_DAY = re.compile(r"(?:[ ,]+|(?<=\d)t)(?:at )?(?:오전|오후)? ?\d{1,2}:\d\d.*$")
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
    if not found:
        check_error(written)
        raise Fault("Not a date", quoted(written))
    key = "" if "" in found else order(written)
    if key not in found:
        raise Fault("A date's order differs from the rest of the sheet", quoted(written))
    return _plausible(found[key], written)


def readings(written: str) -> dict[str, date]:
    """Return what the text could mean, by order. The key "" is for a spelling that needs none."""
    plain = WEEKDAY.sub("", unicodedata.normalize("NFKC", written).casefold().lstrip("'"))
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b| of(?= )", "", TIME_OF_DAY.sub("", plain)).strip()
    if re.fullmatch(r"\d{5}([.,]\d+)?", plain):
        return {"": EXCEL_EPOCH + timedelta(int(plain[:5]))}
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(t?\d{4,6}z?)?", plain):
        plain = "-".join(compact.groups()[:3])
    parts = re.findall(r"[0-9]+|[a-z]+", plain)
    if len(parts) != 3 or max(map(len, parts)) > 9:
        return {}
    named = [part in MONTHS for part in parts]
    if (len(parts[0]) == 4 and parts[0].isdigit()) or "년" in plain:
        orders = {"": "ymd"}
    elif any(named):
        orders = {"": "mdy" if named[0] else "dmy"}
    else:
        orders = {key: key for key in ORDERS if key != "ymd" or len(parts[2]) <= 2}
    found = {}
    for key, order in orders.items():
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        with suppress(ValueError):
            if len(year) in (2, 4):
                found[key] = date(_full_year(year), MONTHS.get(month) or int(month), int(day))
    return found


def possible_orders(cells: Iterable[str]) -> set[str]:
    """Return the orders under which every date of a sheet exists.

    If some of them keep all its dates in the past, only those count, since a record cannot lie in
    the future.
    """
    valid, past, today = set(ORDERS), set(ORDERS), date.today()
    for cell in cells:
        found = readings(text(cell))
        if found and "" not in found:
            valid &= set(found)
            past &= {order for order, day in found.items() if day.year <= today.year + 1}
    return past or valid


def order_question(written: str, orders: set[str]) -> Question:
    options = {key: label for key, label in ORDERS.items() if key in orders or not orders}
    return Question("date_order", f"In what order are dates like {written} written?", options)


def _full_year(year: str) -> int:
    if len(year) == 4:
        return int(year)
    return int(year) + (2000 if int(year) < 60 else 1900)


def _plausible(day: date, cell: Any) -> date:
    if day < EARLIEST:
        raise Fault(f"A date is before {EARLIEST.year}", quoted(text(cell)))
    return day
