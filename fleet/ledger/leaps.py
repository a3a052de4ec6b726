"""Readings that are in order, but further from the others than anything can be flown."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from ..terms import Unit

# A meter cannot run faster than this a day, even if a reading's date is some days out.
MOST_HOURS, MOST_FLIGHTS, DAYS_OUT = 24, 100, 7
# A leap must also be this many times the meter's own pace, which takes a few readings to know.
OVER_OWN_PACE, FEWEST_SOUND = 5, 3


def most_a_day(unit: str) -> int:
    return MOST_HOURS if unit == Unit.HOURS else MOST_FLIGHTS


def beyond_leaps(points: Sequence[tuple[date, float]], unit: str) -> list[tuple[date, float]]:
    """Return the rising readings that a leap parts from most of the others.

    An extra digit in the last reading, or a lost one in the first, breaks no order. It would
    give every unit on the aircraft use that it never had.
    """
    most = most_a_day(unit)
    paces = {
        i: (high - low) / ((last - first).days + DAYS_OUT)
        for i, ((first, low), (last, high)) in enumerate(pairwise(points), 1)
    }
    edges = [0, *(i for i, pace in paces.items() if pace > most), len(points)]
    start, end = max(pairwise(edges), key=lambda run: run[1] - run[0])
    if end - start < FEWEST_SOUND or 2 * (end - start) < len(points):
        return []
    (first, low), (last, high) = points[start], points[end - 1]
    own_pace = (high - low) / max((last - first).days, 1)
    leaps = [i for i in edges[1:-1] if paces[i] > OVER_OWN_PACE * own_pace]
    start = max((i for i in leaps if i <= start), default=0)
    end = min((i for i in leaps if i >= end), default=len(points))
    return [*points[:start], *points[end:]]
