"""Noticing that an aircraft's records have stopped, as they do when it leaves the fleet."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from .types import STALE

UNLIKELY = 0.01
# Monthly readings may be this late.
LATE = timedelta(days=45)
FEWEST_GAPS, RECENT_GAPS = 6, 12


def has_left(days: Sequence[date], by: date) -> bool:
    """Return whether an aircraft with records on those sorted days has been silent for too long.

    If n months with a record fall at random over the whole time, all miss the final silence with
    the chance (span / (span + silence))^(n - 1). Days would overrate a burst of rows.
    """
    if not days:
        return False
    span, silence = days[-1] - days[0], by - days[-1]
    if silence <= max([STALE, *(later - earlier for earlier, later in pairwise(days))]):
        return False
    months = len({(day.year, day.month) for day in days})
    return (span / (span + silence)) ** (months - 1) < UNLIKELY


def is_behind(days: Sequence[date], by: date) -> bool:
    """Return whether an aircraft's records are later than usual, as when its base's file is.

    Of n gaps between records that come at random, the next is over twice the longest with the
    chance 2 / ((n + 1)(n + 2)).
    """
    gaps = [later - earlier for earlier, later in pairwise(days[-RECENT_GAPS - 1 :])]
    return len(gaps) >= FEWEST_GAPS and by - days[-1] > max(LATE, 2 * max(gaps))
