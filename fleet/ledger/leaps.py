"""Readings that are in order, but too far from the others to be believed."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from ..terms import Unit

# A meter cannot run faster than this a day, even if a reading's date is some days out.
MOST_HOURS, MOST_FLIGHTS, DAYS_OUT = 24, 100, 7
# A leap must also be this many times the meter's own pace, which takes a few readings to know.
OVER_OWN_PACE, FEWEST_SOUND = 5, 3
# One digit more makes a reading about this many times as high. So does real use of a new meter.
ONE_DIGIT, NEARLY_NEW = (5, 30), 50


def most_a_day(unit: str) -> int:
    return MOST_HOURS if unit == Unit.HOURS else MOST_FLIGHTS


def beyond_leaps(points: Sequence[tuple[date, float]], unit: str) -> list[tuple[date, float]]:
    """Return the rising readings that a leap parts from most of the others.

    An extra digit in the last reading, or a lost one in the first, breaks no order. It would
    give every unit on the aircraft use that it never had.
    """
    size, most = len(points), most_a_day(unit)
    if size <= FEWEST_SOUND:
        return []
    # A step has the index of the reading that it leads to.
    paces = {
        step: (high - low) / ((last - first).days + DAYS_OUT)
        for step, ((first, low), (last, high)) in enumerate(pairwise(points), 1)
    }
    odd = {step for step, pace in paces.items() if pace > most}
    odd |= {step for step in (1, size - 1) if _a_digit_apart(points[step - 1][1], points[step][1])}
    start, end = max(pairwise([0, *sorted(odd), size]), key=lambda run: run[1] - run[0])
    if end - start < FEWEST_SOUND or 2 * (end - start) < size:
        return []
    (first, low), (last, high) = points[start], points[end - 1]
    usual = (high - low) / max((last - first).days, 1)
    # A real rise in use goes on into the next step.
    leaps = [
        step
        for step in odd
        if paces[step] > OVER_OWN_PACE * max(usual, paces.get(step - 1, 0), paces.get(step + 1, 0))
    ]
    start = max((step for step in leaps if step <= start), default=0)
    end = min((step for step in leaps if step >= end), default=size)
    return [*points[:start], *points[end:]]


def _a_digit_apart(low: float, high: float) -> bool:
    return low >= NEARLY_NEW and ONE_DIGIT[0] <= high / low <= ONE_DIGIT[1]
