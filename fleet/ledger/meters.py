"""An aircraft's or engine's meters: the latest reading, the rate of use, and what runs back."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from ..terms import Reason
from .leaps import beyond_leaps
from .types import STALE

PK, DAY, UNDATED, REASON, FIRST_METER = range(5)
NEW_METER = Reason.METER_REPLACED.value
RECENT = timedelta(days=365)
# Exports round hours differently.
SLACK = 1.0
# A disagreement below this share of a unit's age is a slip.
SLIP = 0.01
# A meter that shows 0 is taken for a new one only if the old one was read this recently.
JUST_BEFORE = timedelta(days=7)

Point = tuple[date, float]
day_of = itemgetter(0)


class Replacement(NamedTuple):
    """A change of meter: the old one's last reading, and the new one's first."""

    day: date
    old: float
    new: float


@dataclass
class Meter:
    """One meter in one unit. `load` fetches its sound readings, in order, if needed.

    Its values go on across replacements, so they may be above what the present meter shows.
    """

    latest: Point | None
    daily_use: float | None
    suspects: frozenset[int]
    load: Callable[[], list[Point]]
    replacements: Sequence[Replacement] = ()
    # The suspects that are only a little out of order, and by how much.
    slips: Mapping[int, float] = field(default_factory=dict)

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
        latest = points[-1] if points else None
        return replace(self, latest=latest, daily_use=daily_use(points), load=lambda: points)


class Calendar(Meter):
    """The meter of parts whose life is counted in days.

    `seen` is the day of the aircraft's last record. If it then `left` the fleet, the count stops
    on that day, because no later failure would be on record.
    """

    def __init__(self, last: date, seen: date = date.max, left: bool = False) -> None:
        if left:
            last = min(last, seen)
        super().__init__((last, last.toordinal()), 1.0, frozenset(), list)
        self.seen, self.left = seen, left
        # Whether it counts on for long after anything was heard of the aircraft.
        self.unseen = last - seen > STALE

    def on(self, day: date) -> tuple[float, bool]:
        return day.toordinal(), False

    def until(self, day: date, hindsight: bool = False) -> Meter:
        return Calendar(day, self.seen, self.left)


def summary_columns(carrier: str, units: Sequence[str]) -> tuple[str, ...]:
    """Return the columns of the events that `summarise` needs, for "aircraft" or "engine"."""
    return "id", "date", "undated", "reason", *(f"{carrier}_{unit}" for unit in units)


def summarise(rows: Sequence[Sequence[Any]], units: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Return what an aircraft's or engine's `meters` holds, from its events' `summary_columns`."""
    summary = {}
    marked = [row for row in rows if row[REASON] == NEW_METER and not row[UNDATED]]
    for column, unit in enumerate(units, FIRST_METER):
        readings = sorted(
            (row[DAY], row[column], row[PK])
            for row in rows
            if row[column] is not None and not row[UNDATED]
        )
        if readings:
            firsts = {row[DAY]: row[column] for row in marked if row[column] is not None}
            summary[str(unit)] = _summary(readings, firsts, unit)
    return summary


def _summary(
    readings: list[tuple[date, float, int]], firsts: dict[date, float], unit: str
) -> dict[str, Any]:
    distinct = list(dict.fromkeys((day, value) for day, value, _ in readings))
    astray = out_of_order([value for _, value in distinct])
    changes = replacements(distinct, firsts) if astray or firsts else []
    if changes:
        readings = sorted((day, carried_on(changes, day, value), pk) for day, value, pk in readings)
        distinct = list(dict.fromkeys((day, value) for day, value, _ in readings))
        astray = out_of_order([value for _, value in distinct])
    doubted = {distinct[i] for i in astray}
    doubted.update(beyond_leaps([point for point in distinct if point not in doubted], unit))
    sound = [point for point in distinct if point not in doubted]
    last_day, last_value = sound[-1] if sound else (None, None)
    summary: dict[str, Any] = {
        "date": last_day.isoformat() if last_day else None,
        "value": last_value,
        "daily_use": daily_use(sound),
        "suspects": [pk for day, value, pk in readings if (day, value) in doubted],
    }
    if changes:
        summary["replaced"] = [[day.isoformat(), old, new] for day, old, new in changes]
    if slips := _slips(distinct, astray):
        summary["slips"] = [
            [pk, slips[d, value]] for d, value, pk in readings if (d, value) in slips
        ]
    return summary


def _slips(points: list[Point], astray: list[int]) -> dict[Point, float]:
    """Return how far out of order each stray reading is, of those that could be mere slips."""
    if not astray:
        return {}
    values = [value for _, value in points]
    highest = list(accumulate(values, max))
    lowest = list(accumulate(reversed(values), min))[::-1]
    sizes = {i: max(highest[i] - values[i], values[i] - lowest[i]) for i in astray}
    return {points[i]: size for i, size in sizes.items() if size < SLIP * values[i]}


def from_summary(summary: Mapping[str, Any], load: Callable[[], list[Point]]) -> Meter | None:
    if not summary:
        return None
    latest = (date.fromisoformat(summary["date"]), summary["value"]) if summary["date"] else None
    suspects, slips = frozenset(summary["suspects"]), dict(summary.get("slips", ()))
    return Meter(latest, summary["daily_use"], suspects, load, replaced(summary), slips)


def replaced(summary: Mapping[str, Any]) -> list[Replacement]:
    changes = summary.get("replaced", ())
    return [Replacement(date.fromisoformat(day), old, new) for day, old, new in changes]


def sound_points(
    summary: Mapping[str, Any], readings: Iterable[tuple[date, float, int]]
) -> list[Point]:
    """Return a meter's sound readings in order, from each event's date, value and id."""
    suspects, changes = set(summary["suspects"]), replaced(summary)
    points = {(day, value) for day, value, pk in readings if pk not in suspects}
    if changes:
        points = {(day, carried_on(changes, day, value)) for day, value in points}
    return sorted(points)


def carried_on(changes: Iterable[Replacement], day: date, shown: float) -> float:
    """Return a reading as the first meter would have shown it."""
    total = shown
    for changed, old, new in changes:
        if changed < day or (changed == day and abs(shown - new) < abs(shown - old)):
            total += old - new
    return total


def replacements(points: list[Point], firsts: Mapping[date, float]) -> list[Replacement]:
    """Return the changes of meter: those that `firsts` gives, and those that the readings prove."""
    days = [(day, [value for _, value in group]) for day, group in groupby(points, key=day_of)]
    found: list[Replacement] = []
    run: list[Point] = []
    for i, (day, values) in enumerate(days):
        new = firsts.get(day)
        following = [later[-1] for _, later in days[i + 1 : i + 3]]
        if new is None and run and _starts_again(run[-1], day, values, following):
            new = values[0]
        if new is not None:
            last = run[-1][1] if run else max(values, key=lambda value: abs(value - new))
            old = [value for _, value in run]
            old += [value for value in values if abs(value - last) < abs(value - new)]
            # A doubtful last reading would put every later one out by as much.
            if old and len(old) - 1 not in out_of_order(old):
                found.append(Replacement(day, old[-1], new))
                run = []
                values = [v for v in values if abs(v - last) >= abs(v - new)]
        run += [(day, value) for value in values]
    return found


def _starts_again(before: Point, day: date, values: list[float], following: list[float]) -> bool:
    """Return whether a day's lowest reading is a new meter's first, and no slip.

    The old meter must have been read that day, or the new one show 0 just after it was. Later
    readings must go on from the new one: one if both signs are there, and otherwise two.
    """
    last_day, last = before
    low, high = values[0], values[-1]
    if low >= last - SLACK:
        return False
    paired, zero = high >= last - SLACK, low <= SLACK
    if not (paired or (zero and day - last_day <= JUST_BEFORE)):
        return False
    needed = 1 if paired and zero else 2
    steps = [low, *following[:needed], max(high, last) - SLACK]
    return len(following) >= needed and all(a < b for a, b in pairwise(steps))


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
