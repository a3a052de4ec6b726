"""Removals and use by calendar month, and what is not known of each. Needs no database."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from ...forecasts.from_records.months import month_start

PER = 1000
# Stands for "ever after" in a span of day numbers.
FOREVER = date.max.toordinal()


class Gap(StrEnum):
    """Why a period's rate is not known."""

    NOT_OVER = "not_over"
    BEFORE_LOG = "before_log"
    AFTER_LOG = "after_log"
    HOLE_IN_LOG = "hole_in_log"
    UNDATED = "undated"
    MISSING_USE = "missing_use"
    ESTIMATED_USE = "estimated_use"


USE_GAPS = frozenset({Gap.MISSING_USE, Gap.ESTIMATED_USE})


def number_of(day: date) -> int:
    """Return the number of a day's month. The next month's is one more."""
    return day.year * 12 + day.month - 1


@cache
def first_day(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


@cache
def edges_of(month: int) -> tuple[int, int]:
    """Return the day numbers of the last day before a month, and of its own last day."""
    return first_day(month).toordinal() - 1, first_day(month + 1).toordinal() - 1


@dataclass
class Use:
    """Use by month from month number `first`. The lists are as JSON holds them."""

    first: int = 0
    amounts: list[float] = field(default_factory=list)
    # Use is missing after the first day number of each pair, up to and with the second.
    missing: list[list[int]] = field(default_factory=list)
    # The months at whose start the use is only interpolated.
    estimated: list[int] = field(default_factory=list)
    # From an aircraft's last record to the day on which its silence means that it has left.
    awaited: list[list[int]] = field(default_factory=list)

    def as_known(self, last_read: int) -> Use:
        """Return it with the use still awaited as missing, given the fleet's last reading."""
        still = [pair for pair in self.awaited if pair[1] > last_read]
        return replace(self, missing=self.missing + still, awaited=[])

    def of(self, month: int) -> float:
        place = month - self.first
        return self.amounts[place] if 0 <= place < len(self.amounts) else 0.0

    def is_missing(self, month: int) -> bool:
        before, last = edges_of(month)
        return any(start < last and end > before for start, end in self.missing)


class Tally(NamedTuple):
    """A month, or some months together. `month` is the first day of the last of them."""

    month: date
    unscheduled: int
    no_fault_found: int
    use: float
    gaps: frozenset[Gap]

    @property
    def on_record(self) -> bool:
        """Whether the period is over, and all its removals are on record."""
        return self.gaps <= USE_GAPS

    @property
    def use_known(self) -> bool:
        return not self.gaps & USE_GAPS

    @property
    def sound(self) -> bool:
        """Whether it has a rate: nothing is missing, and there was some use."""
        return not self.gaps and self.use > 0

    @property
    def rate(self) -> float | None:
        return PER * self.unscheduled / self.use if self.sound else None

    @property
    def rough_rate(self) -> float | None:
        """The rate on the use that is on record, where only use is in doubt. It is never 0."""
        if self.gaps and self.on_record and self.use > 0 and self.unscheduled:
            return PER * self.unscheduled / self.use
        return None

    @property
    def mtbur(self) -> float | None:
        return self.use / self.unscheduled if self.sound and self.unscheduled else None

    @property
    def failures(self) -> int:
        return self.unscheduled - self.no_fault_found

    @property
    def mtbf(self) -> float | None:
        return self.use / self.failures if self.sound and self.failures else None

    @property
    def no_fault_share(self) -> float | None:
        return self.no_fault_found / self.unscheduled if self.unscheduled else None


class Count(NamedTuple):
    """A month's removals, and why there may have been more."""

    unscheduled: int
    no_fault_found: int
    gaps: frozenset[Gap]


class Series:
    """A part's or a chapter's months. Any month may be asked for, by any of its days."""

    def __init__(self, count: Callable[[int], Count], use: Use, first: date, last: date) -> None:
        self.count, self.use, self._missing = cache(count), use, cache(use.is_missing)
        # The first days of the first and the last month in which the fleet has any record.
        self.first, self.last = month_start(first), month_start(last)

    def month(self, day: date) -> Tally:
        return self.window(day, 1)

    def months(self, first: date | None = None, last: date | None = None) -> list[Tally]:
        """Return each month from one to another. By default, all that have records."""
        numbers = range(number_of(first or self.first), number_of(last or self.last) + 1)
        return [self.month(first_day(number)) for number in numbers]

    def window(self, day: date, months: int) -> Tally:
        """Return so many months together, up to and with a day's month."""
        last = number_of(day)
        first = last - months + 1
        unscheduled, no_fault_found, use = 0, 0, 0.0
        gaps: set[Gap] = set()
        for month in range(first, last + 1):
            count = self.count(month)
            unscheduled += count.unscheduled
            no_fault_found += count.no_fault_found
            use += self.use.of(month)
            gaps |= count.gaps
            if self._missing(month):
                gaps.add(Gap.MISSING_USE)
        # How use is shared between the months inside a window does not alter its total.
        if first in self.use.estimated or last + 1 in self.use.estimated:
            gaps.add(Gap.ESTIMATED_USE)
        return Tally(first_day(last), unscheduled, no_fault_found, round(use, 4), frozenset(gaps))
