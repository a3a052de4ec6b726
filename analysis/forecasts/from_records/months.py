"""Calendar months, and counts of dated things in them."""

from __future__ import annotations

from collections import Counter
from datetime import date, timedelta

import numpy as np

from ...engine.common import Array

DAY = timedelta(days=1)


def month_start(day: date, later: int = 0) -> date:
    """Return the first day of a day's month, or of the month so many later."""
    year, month = divmod(day.year * 12 + day.month - 1 + later, 12)
    return date(year, month + 1, 1)


def month_end(day: date, later: int = 0) -> date:
    """Return the last day of a day's month, or of the month so many later."""
    return month_start(day, later + 1) - DAY


def months_after(day: date, months: int) -> date:
    """Return the same day so many months later. A month's last day gives a last day."""
    end = month_end(day, months)
    return end if day == month_end(day) else end.replace(day=min(day.day, end.day))


def months_touched(after: date, until: date) -> list[date]:
    """Return the first day of each month that has a day after one date, up to another."""
    first = after + DAY
    count = 12 * (until.year - first.year) + until.month - first.month + 1
    return [month_start(first, later) for later in range(count)]


def edges_back(first: date, last: date, calendar: bool = False) -> Array:
    """Return the day numbers that cut the days from `first` to `last` into months.

    A month is the days after one edge, up to and with the next. Months are counted back from
    `last`, so that the latest is whole, unless `calendar` months are asked for.
    """
    edges = [last]
    while edges[-1] >= first:
        edges.append((month_end if calendar else months_after)(last, -len(edges)))
    edges[-1] = first - DAY
    return np.array([edge.toordinal() for edge in reversed(edges)], float)


def counts_between(days: Counter[date], edges: Array) -> Array:
    """Return how many fall in each month between `edges`."""
    numbers = [day.toordinal() - 0.5 for day in days]
    return np.histogram(numbers, edges, weights=list(days.values()))[0].astype(float)


def count_in(days: Counter[date], after: date, until: date) -> int:
    """Return how many fall after one day, up to and with another."""
    return sum(count for day, count in days.items() if after < day <= until)
