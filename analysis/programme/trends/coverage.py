"""The days that a part's log of removals covers, and an aircraft's age on a day.

Installs often go back further than the log of removals, and readings go on after it. Such a time
has use but no removals, and would look like a trend.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from fleet.ledger.meters import Meter

DAY = timedelta(1)
# A steady process stays quiet for this many of its usual gaps 2% of the time.
MOST_QUIET_GAPS = 4


@dataclass(frozen=True)
class Coverage:
    """The log covers the days after `start`, up to `end`. The flags say which was moved in."""

    start: date
    end: date
    starts_late: bool = False
    ends_early: bool = False


def coverage(start: date, end: date, first: date, last: date, removals: int) -> Coverage:
    """Return the days from `start` to `end`, without a quiet time at either end that is too long.

    `first` and `last` are the dates of the part's removals, for any reason and on any aircraft.
    """
    if first == last:
        return Coverage(min(start, first - DAY), end)
    longest = MOST_QUIET_GAPS * max((last - first).days / (removals - 1), 1)
    late, early = (first - start).days > longest, (end - last).days > longest
    start = first - DAY if late else min(start, first - DAY)
    return Coverage(start, last if early else end, late, early)


class Ages:
    """A meter's value at the end of a day. Outside its readings, it is the nearest one."""

    def __init__(self, readings: dict[date, float]) -> None:
        self.first, self.last = min(readings), max(readings)
        self._days = np.array([day.toordinal() for day in readings], float)
        self._values = np.maximum.accumulate(list(readings.values()))

    @classmethod
    def by_meter(cls, meter: Meter | None) -> Ages | None:
        readings = dict(meter.points) if meter else {}
        return cls(readings) if len(readings) > 1 else None

    @classmethod
    def by_calendar(cls, first: date, last: date) -> Ages:
        return cls({first: 0.0, max(first, last): float(max((last - first).days, 0))})

    def on(self, day: date) -> float:
        return float(np.interp(day.toordinal(), self._days, self._values))
