"""Whether a column holds an aircraft's totals, or the use of each month alone.

"Total hours" and "Hours flown" are both written over either, so the figures have the last word.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from statistics import median

from .....terms import Unit
from ...headers.words import Tag
from ...sample import SampleColumn
from .month_cells import Month

HOURS_IN_A_MONTH = 31 * 24
# A helicopter may land a hundred times a day.
FLIGHTS_IN_A_MONTH = 3_000
# A few totals may fall, by a typing slip or a new meter. A month's use falls about half the time.
MOST_FALLS_OF_TOTALS, FEWEST_FALLS_OF_USE = 0.1, 0.25
PERIOD_WORDS = {"flown", "month", "monthly", "mth", "period", "mtd", "utilisation", "utilization"}
RUNNING_WORDS = {"cumulative", "cum", "accumulated", "meter", "closing", "end", "eom", "누적"}
OPENING_WORDS = {"start", "begin", "beginning", "opening", "previous", "prior", "brought", "bf"}
PART_OF_LIFE_WORDS = {"ytd", "year", "yearly", "annual", "quarter", "qtd", "fy", "rolling"}


class Counts(Enum):
    TOTAL = auto()
    FLOWN = auto()
    UNCLEAR = auto()


def what_it_counts(
    column: SampleColumn,
    unit: str,
    owners: Sequence[str],
    months: Sequence[Month | None],
    beside_totals: bool,
) -> Counts:
    """Return what a column counts. `beside_totals` says that the hours are known to be totals."""
    header, words = column.header, set(column.header.words)
    if words & PART_OF_LIFE_WORDS or header.has(Tag.TSO, Tag.TSI):
        return Counts.UNCLEAR
    series: dict[str, list[tuple[Month, float]]] = defaultdict(list)
    for owner, month, number in zip(owners, months, column.numbers, strict=True):
        if month and number is not None:
            series[owner].append((month, number))
    if not series:
        return Counts.UNCLEAR
    steps = [pair for own in series.values() for pair in pairwise(sorted(own))]
    falls = [month for (_, before), (month, after) in steps if after < before]
    highest = median(max(number for _, number in own) for own in series.values())
    too_many = highest > _most_in_a_month(unit)
    running = _says_running(column)
    if says_flown(column):
        # Figures that only rise may be a young aircraft's totals, whatever the header says.
        only_rise = len(steps) > 1 and not falls
        return Counts.UNCLEAR if too_many or only_rise else Counts.FLOWN
    if len(falls) >= max(2, FEWEST_FALLS_OF_USE * len(steps)):
        return Counts.UNCLEAR if too_many or running else Counts.FLOWN
    starts_each_year = any(month.number == 1 for month in falls)
    if starts_each_year or len(falls) > MOST_FALLS_OF_TOTALS * len(steps):
        return Counts.UNCLEAR
    like_the_hours = beside_totals and highest > HOURS_IN_A_MONTH
    return Counts.TOTAL if too_many or running or like_the_hours else Counts.UNCLEAR


def says_flown(column: SampleColumn) -> bool:
    """Return whether its header speaks of a period's use, and of no total."""
    words = set(column.header.words)
    of_a_total = column.header.has(Tag.TOTAL) or _says_running(column) or is_opening(column)
    return bool(words & PERIOD_WORDS) and not of_a_total


def seems_flown(column: SampleColumn) -> bool:
    """Return whether both its header and the size of its figures suit a period's use."""
    return says_flown(column) and max(column.figures, default=0) <= _most_in_a_month(column.unit)


def is_opening(column: SampleColumn) -> bool:
    """Return whether its header says that it holds at the month's start."""
    return bool(OPENING_WORDS & set(column.header.words))


def _says_running(column: SampleColumn) -> bool:
    return column.header.has(Tag.TSN) or bool(RUNNING_WORDS & set(column.header.words))


def _most_in_a_month(unit: str) -> int:
    return FLIGHTS_IN_A_MONTH if unit in (Unit.CYCLES, Unit.SORTIES) else HOURS_IN_A_MONTH
