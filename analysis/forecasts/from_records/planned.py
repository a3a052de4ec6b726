"""The age at which units come off by plan, and the planned removals that no age explains."""

from __future__ import annotations

import math
from datetime import date

import numpy as np

from fleet.terms import Reason, Task

from ...engine.wording.numbers import amount
from .ageing import customary_interval
from .calendar_limit import calendar_months, ran_to_limit
from .months import DAY, count_in
from .period import YEAR, Period
from .records import Known, Records
from .removals import Removals, Scope

# A planned removal at less than this share of the replacement age had another cause.
EARLY = 0.8
LEAST_WATCHED = 1 / 12


def replacement_age(records: Records, known: Known, day: date | None) -> tuple[float | None, str]:
    """Return the age at which units come off by plan, if there is one, and a sentence on it."""
    part, age = records.part, records.interval_on(day)
    note = "Units are replaced at the interval of {}."
    # Removals at a calendar limit come at much the same age, but are not due to it.
    if not age and part.task != Task.INSPECTION and not part.calendar_months:
        age = customary_interval(known)
        note = "No interval is set, but units are removed by plan at about {}."
    # A limit has no history, so it is taken to have held on a past day too.
    if part.limit and (not age or part.limit < age):
        age, note = part.limit, "Units are replaced at the mandatory limit of {}."
    return age, note.format(amount(age, part.symbol)) if age else ""


def unexplained_a_day(
    records: Records,
    known: Known,
    scope: Scope,
    removals: Removals,
    period: Period,
    age: float | None,
) -> float:
    """Return the last year's planned removals a day, but for those that were due."""
    after = max(period.last - YEAR, period.first - DAY)
    count = count_in(removals.planned, after, period.last)
    # A calendar limit explains removals only where the forecast has units to apply it to.
    by_calendar = bool(calendar_months(records.part) and known.ledger.fitted)
    if age or by_calendar:
        # Removals at a shorter interval that has since been extended will not go on.
        due = EARLY * min(age, records.interval_on(after) or age) if age else math.inf
        planned = {
            (removal.serial, removal.date)
            for removal in known.ledger.removals
            if removal.reason == Reason.SCHEDULED and removal.date
            if after < removal.date <= period.last
        }
        count -= sum(
            known.count(life.serial)
            for life in filter(scope.takes, known.ledger.lives)
            if (life.serial, life.ended) in planned
            if life.lower >= due or (by_calendar and ran_to_limit(records.part, life, EARLY))
        )
    (watched,) = period.watched(np.array([after.toordinal(), period.last.toordinal()], float))
    # A few days that are left of the year must not be stretched to all of it.
    return max(count, 0) / ((period.last - after).days * max(float(watched), LEAST_WATCHED))
