"""An aircraft's meters: the latest reading, the rate of use, and readings that run backwards."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from typing import Any

from ..terms import METERS

SUMMARY_COLUMNS = ("pk", "date", "undated", *(f"aircraft_{unit}" for unit in METERS))
PK, DAY, UNDATED, FIRST_METER = range(4)
RECENT = timedelta(days=365)
# Exports round hours differently.
SLACK = 1.0

Point = tuple[date, float]
day_of = itemgetter(0)


@dataclass
class Meter:
    """One aircraft's meter in one unit. `load` fetches its sound readings, in order, if needed."""

    latest: Point | None
    daily_use: float | None
    suspects: frozenset[int]
    load: Callable[[], list[Point]]

    @cached_property
    def points(self) -> list[Point]:
        return self.load()

    def on(self, day: date) -> tuple[float, bool] | None:
        """Return a day's reading and whether it is interpolated, or None outside the record."""
        if self.latest is None or day > day_of(self.latest):
            return None
        i = bisect_left(self.points, day, key=day_of)
        if i == len(self.points):
            return None
        after, high = self.points[i]
        if after == day:
            return high, False
        if i == 0:
            return None
        before, low = self.points[i - 1]
        return low + (high - low) * ((day - before) / (after - before)), high > low

    def until(self, day: date, hindsight: bool = False) -> Meter:
        """Return the meter as it was known on a day.

        With `hindsight`, later readings give its value on that very day.
        """
        points = self.points[: bisect_right(self.points, day, key=day_of)]
        if hindsight and points and day_of(points[-1]) < day and (reading := self.on(day)):
            value, _ = reading
            points.append((day, value))
        return Meter(
            points[-1] if points else None, daily_use(points), self.suspects, lambda: points
        )


class Calendar(Meter):
    """The meter of parts whose life is counted in days."""

    def __init__(self, last: date) -> None:
        super().__init__((last, last.toordinal()), 1.0, frozenset(), list)

    def on(self, day: date) -> tuple[float, bool]:
        return day.toordinal(), False

    def until(self, day: date, hindsight: bool = False) -> Meter:
        return Calendar(day)


def summarise(rows: Sequence[Sequence[Any]]) -> dict[str, dict[str, Any]]:
    """Return what `Aircraft.meters` holds, from the aircraft's events as `SUMMARY_COLUMNS`."""
    summary = {}
    for column, unit in enumerate(METERS, FIRST_METER):
        readings = sorted(
            (row[DAY], row[column], row[PK])
            for row in rows
            if row[column] is not None and not row[UNDATED]
        )
        if not readings:
            continue
        distinct = list(dict.fromkeys((day, value) for day, value, _ in readings))
        doubted = {distinct[i] for i in out_of_order([value for _, value in distinct])}
        sound = [point for point in distinct if point not in doubted]
        last_day, last_value = sound[-1] if sound else (None, None)
        summary[unit.value] = {
            "date": last_day.isoformat() if last_day else None,
            "value": last_value,
            "daily_use": daily_use(sound),
            "suspects": [pk for day, value, pk in readings if (day, value) in doubted],
        }
    return summary


def daily_use(points: Sequence[Point]) -> float | None:
    """Return the use a day over the last year of readings, or since the last one before it."""
    if not points:
        return None
    last, high = points[-1]
    first, low = points[max(0, bisect_right(points, last - RECENT, key=day_of) - 1)]
    return max(0.0, high - low) / (last - first).days if last > first else None


def out_of_order(values: Sequence[float]) -> list[int]:
    """Return the indices of the readings that some longest rising run leaves out.

    One slip among many readings is singled out. Where either of two could be the wrong one, both
    are doubted.
    """
    if all(a <= b + SLACK for a, b in pairwise(values)):
        return []
    ending = _run_lengths(values)
    starting = _run_lengths([-value for value in reversed(values)])[::-1]
    longest = max(ending)
    on_a_run = [a + b - 1 == longest for a, b in zip(ending, starting, strict=True)]
    rivals = Counter(place for place, on in zip(ending, on_a_run, strict=True) if on)
    return [i for i, on in enumerate(on_a_run) if not on or rivals[ending[i]] > 1]


def _run_lengths(values: Sequence[float]) -> list[int]:
    """Return, for each value, the length of the longest rising run that ends there."""
    tops: list[float] = []
    lengths = []
    for value in values:
        place = bisect_right(tops, value + SLACK)
        if place == len(tops):
            tops.append(max(value, tops[-1]) if tops else value)
        else:
            tops[place] = max(value, tops[place - 1]) if place else value
        lengths.append(place + 1)
    return lengths
