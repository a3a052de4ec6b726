"""Structural control points: when each aircraft's next inspection falls due."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

# An inspection much earlier than due could not yet have seen the flaw that it is meant to find.
EARLIEST_SHARE = 0.9


@dataclass(frozen=True)
class Period:
    """A stretch of an aircraft's hours, flown `index` times as hard as the baseline."""

    start: float
    end: float
    index: float


class Severity:
    """Converts flight hours to equivalent hours. Where periods overlap the earlier listed wins.

    Hours that no period covers count at 1, but beyond the last period its index goes on.
    """

    def __init__(self, periods: Sequence[Period]) -> None:
        edges = sorted({0.0, math.inf, *(edge for p in periods for edge in (p.start, p.end))})
        self.pieces: list[Period] = []
        for start, end in pairwise(edges):
            covering = (p.index for p in periods if p.start <= start and end <= p.end)
            carried = self.pieces[-1].index if self.pieces and end == math.inf else 1.0
            self.pieces.append(Period(start, end, next(covering, carried)))

    def equivalent(self, hours: float) -> float:
        return sum(p.index * max(0.0, min(hours, p.end) - p.start) for p in self.pieces)

    def hours(self, equivalent: float) -> float:
        for piece in self.pieces:
            if equivalent <= piece.index * (piece.end - piece.start):
                break
            equivalent -= piece.index * (piece.end - piece.start)
        return piece.start + equivalent / piece.index


@dataclass(frozen=True)
class Schedule:
    """In flight hours. `due` is None once the first is done and L2 is missing."""

    first: float
    second: float | None
    due: float | None
    counted: int


def schedule(l1: float, l2: float | None, severity: Severity, done: Sequence[float]) -> Schedule:
    """When the inspections fall due, given the hours at which some were `done`.

    The first is at L1 / 2, the next at L2 + (L1 - L2) / 2, and then one every (L1 - L2) / 2.
    """
    if not (l1 > 0 and (l2 is None or 0 < l2 < l1)):
        raise ValueError("L2 must lie between 0 and L1.")
    second = None if l2 is None else l2 + (l1 - l2) / 2
    due: float | None = l1 / 2
    counted = 0
    # Two records at the same hours are one inspection.
    for at in map(severity.equivalent, sorted(set(done))):
        if due is None or (counted < 2 and at < EARLIEST_SHARE * due):
            continue
        counted += 1
        if l2 is None or second is None:
            due = None
        elif counted == 1 and at < second:
            due = second
        else:
            counted, due = max(counted, 2), at + (l1 - l2) / 2
    hours = [None if value is None else severity.hours(value) for value in (second, due)]
    return Schedule(severity.hours(l1 / 2), hours[0], hours[1], counted)


def damage_per_hour(
    peaks: Sequence[tuple[float, float]], hours: float, exponent: float, cumulative: bool
) -> float:
    """Approximate crack growth per hour: the sum of n (g - 1)^m over (g, n) pairs.

    `cumulative` counts include the peaks of every higher level.
    """
    levels = sorted(peaks)
    if cumulative:
        above = [*(n for _, n in levels[1:]), 0.0]
        levels = [(g, n - more) for (g, n), more in zip(levels, above, strict=True)]
    if any(n < 0 for _, n in levels):
        raise ValueError("Cumulative counts cannot rise with the load factor.")
    return sum(n * (g - 1) ** exponent for g, n in levels if g > 1) / hours
