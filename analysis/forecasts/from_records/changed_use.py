"""Noticing that the fleet now flies much more or less than its yearly average."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import timedelta

from fleet.ledger.meters import Meter

QUARTER = timedelta(days=91)
USUAL_CHANGE = 1.5


def use_change(meters: Iterable[Meter | None]) -> float | None:
    """Return the last quarter's daily use over the last year's, if the two differ much."""
    quarter = year = 0.0
    for meter in meters:
        if meter is None or meter.latest is None or meter.daily_use is None:
            continue
        day, value = meter.latest
        if earlier := meter.on(day - QUARTER):
            quarter += (value - earlier[0]) / QUARTER.days
            year += meter.daily_use
    if not year or 1 / USUAL_CHANGE < quarter / year < USUAL_CHANGE:
        return None
    return max(quarter / year, 0.0)


def added_variance(change: float) -> float:
    """Return the mean square error of the log use, if either level is as likely to go on."""
    return min(math.log(change) ** 2 / 2, 1.0) if change else 1.0


def change_note(change: float) -> str:
    return (
        f"The use in the last three months was {change:.0%} of the year's average. The forecast "
        "takes the year's average, and its range is wider because the use may stay as it is now."
    )
