"""Tests of how a column's numbers behave: as a meter, as a unit's age, or as neither."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import date
from enum import StrEnum, auto
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import median
from typing import NamedTuple

from ..sample import SampleColumn
from .history import History, Stay

Numbers = Sequence[float | None]
# No aircraft flies more hours or cycles than this in a day.
MOST_A_DAY = 30
SHORTEST_TELLING_STAY = 7
LARGEST_CODE = 20
# Real records have slips, so a reading may fail on this share of the stays.
SLIPS = 0.05
# Hours or cycles a day: a part or an aircraft that gains less is hardly in use.
SLOWEST_PART, SLOWEST_AIRCRAFT = 0.1, 0.3
# No airframe has flown more hours or cycles.
LONGEST_LIFE = 160_000


class MeterTest(NamedTuple):
    """Steps from one date to the next that rise as a meter's can, and steps that cannot be."""

    rises: int
    breaks: int

    @property
    def passed(self) -> bool:
        return self.rises >= 3 and self.breaks <= 0.1 * self.rises

    @property
    def failed(self) -> bool:
        return self.breaks >= 3 and self.breaks > 0.4 * self.rises


class Likeness(StrEnum):
    """How two measures of the same stays' use compare."""

    SAME = auto()
    OTHER_UNIT = auto()
    UNRELATED = auto()
    UNKNOWN = auto()


def close(a: float, b: float) -> bool:
    """Return whether two figures differ by no more than rounding."""
    # One whole unit, or half a percent.
    return abs(a - b) <= max(1.01, 0.005 * max(abs(a), abs(b)))


def meter_test(owners: Sequence[str], days: Sequence[date | None], values: Numbers) -> MeterTest:
    """Return how the values move with the date on each aircraft or engine."""
    rises = breaks = 0
    for gain, span in meter_steps(owners, days, values):
        if gain < -1 or gain > MOST_A_DAY * (span + 1):
            breaks += 1
        elif gain > 0 and span:
            rises += 1
    return MeterTest(rises, breaks)


def meter_steps(
    owners: Sequence[str], days: Sequence[date | None], values: Numbers
) -> list[tuple[float, int]]:
    """Return the gain and the days from each of an owner's readings to its next."""
    readings = defaultdict(set)
    for owner, day, value in zip(owners, days, values, strict=True):
        if day and value is not None:
            readings[owner].add((day, value))
    return [
        (after - before, (end - start).days)
        for own in readings.values()
        for (start, before), (end, after) in pairwise(_in_order(own))
    ]


def _in_order(readings: set[tuple[date, float]]) -> list[tuple[date, float]]:
    """Return readings by date. On the day that a meter is replaced, the old one comes first."""
    ordered: list[tuple[date, float]] = []
    for _, of_day in groupby(sorted(readings), key=itemgetter(0)):
        last = ordered[-1][1] if ordered else 0.0
        ordered += sorted(of_day, key=lambda reading: reading[1] < last - 1)
    return ordered


def gains(history: History, on: SampleColumn | None, off: SampleColumn) -> list[float | None]:
    """Return each stay's use by a counter. With no `on` column, it counts from the install."""
    found: list[float | None] = []
    for stay in history.stays:
        start, end = (at(on, stay.on) if on else 0.0), at(off, stay.off)
        found.append(None if start is None or end is None else end - start)
    return found


def at(column: SampleColumn, row: int | None) -> float | None:
    return None if row is None else column.numbers[row]


def keeps_pace(steps: Sequence[tuple[float | None, int | None]]) -> bool:
    """Return whether gains grow with the days that they took, as use does and a price does not."""
    known = [(gain, days) for gain, days in steps if gain is not None and days is not None]
    telling = [(gain, days) for gain, days in known if days >= SHORTEST_TELLING_STAY and gain > 0]
    impossible = sum(gain < -1 for gain, _ in known)
    if len(telling) < max(4, 0.4 * len(known)) or impossible > SLIPS * len(known):
        return False
    rates = [gain / days for gain, days in telling]
    if not SLOWEST_PART <= median(rates) <= MOST_A_DAY:
        return False
    # Dividing by the days must make the gains both steady and steadier than they were.
    return spread(rates) < min(0.45, 0.8 * spread([gain for gain, _ in telling]))


def flies(steps: Sequence[tuple[float, int]]) -> bool:
    """Return whether a counter gains as much a day as an aircraft's meter would."""
    rates = [gain / days for gain, days in steps if days]
    return bool(rates) and SLOWEST_AIRCRAFT <= median(rates) <= MOST_A_DAY


def spread(values: Sequence[float]) -> float:
    """Return how far positive values typically lie from their median, on a log scale."""
    logs = [math.log(value) for value in values]
    centre = median(logs)
    return median(abs(value - centre) for value in logs)


def compare(these: Numbers, reference: Numbers) -> Likeness:
    pairs = [(a, b) for a, b in zip(these, reference, strict=True) if a is not None and b]
    if len(pairs) < 2:
        return Likeness.UNKNOWN
    if sum(close(a, b) for a, b in pairs) >= 0.9 * len(pairs):
        return Likeness.SAME
    ratios = [a / b for a, b in pairs if a / b > 0]
    if len(ratios) < max(3, 0.95 * len(pairs)) or abs(median(ratios) - 1) < 0.02:
        return Likeness.UNRELATED
    # Two units of the same use keep a ratio that varies far less than the use does.
    together = spread(ratios) < min(0.2, 0.6 * spread([abs(b) for _, b in pairs]))
    return Likeness.OTHER_UNIT if together else Likeness.UNRELATED


def is_round(column: SampleColumn) -> bool:
    """Return whether many different numbers are all round, as prices are and no counter is."""
    return len(column.values) > 4 and all(number % 25 == 0 for number in column.figures)


def refits(history: History) -> list[tuple[Stay, Stay]]:
    """Return each stay that follows another of the same unit, after that other."""
    return [(stay.previous, stay) for stay in history.stays if stay.previous]


def determines(keys: Sequence[Hashable], values: Sequence[str], slack: float = 0.0) -> bool:
    """Return whether each key has one value, but for a share of the keys."""
    seen = defaultdict(set)
    for key, value in zip(keys, values, strict=True):
        if key and value:
            seen[key].add(value)
    return sum(len(found) > 1 for found in seen.values()) <= slack * len(seen)
