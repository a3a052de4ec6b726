"""A part's calendar limit, as a forecast from its records needs it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np

from fleet.ledger.calendar_limit import deadline
from fleet.ledger.store import DAYS_A_MONTH
from fleet.ledger.types import Life
from fleet.models import Part
from fleet.terms import Task

from ...engine.common import Array
from ...engine.forecast.calendar_limit import replacements
from ...engine.wording.numbers import counted
from .records import Known


def calendar_months(part: Part) -> int | None:
    """Return the months after which a unit is renewed. A plain inspection renews none."""
    return None if part.task == Task.INSPECTION else part.calendar_months


def days_left(part: Part, life: Life, start: date, daily_use: float | None = None) -> float:
    """Return the days from `start` until an installed unit reaches the calendar limit.

    Where the life's first day is not on record, its age is counted back at its rate of use.
    """
    limit = deadline(part, life)
    assert limit
    left: float = (limit.due - start).days
    if not limit.known and daily_use:
        begun = ((life.ended or start) - start).days - life.lower / daily_use
        left = min(left, begun + (limit.due - limit.start).days)
    return max(left, 0)


def by_calendar_alone(
    part: Part, known: Known, lives: Sequence[Life], start: date, days: Array
) -> Array:
    """Return the cumulative calendar removals of units that no age model covers."""
    months = calendar_months(part)
    if not (months and lives):
        return np.zeros(days.size)
    left = np.array([days_left(part, life, start) for life in lives]) / DAYS_A_MONTH
    counts = np.array([known.count(life.serial) for life in lives])
    return counts @ replacements(left, months, days / DAYS_A_MONTH)


def ran_to_limit(part: Part, life: Life, share: float) -> bool:
    """Return whether a life that has ended had lasted that share of the calendar limit."""
    limit = deadline(part, life) if calendar_months(part) else None
    if not (limit and life.ended):
        return False
    return life.ended - limit.start >= share * (limit.due - limit.start)


def calendar_notes(
    part: Part, known: Known, lives: Sequence[Life], start: date, by_age: bool
) -> list[str]:
    """Return sentences on how the forecast treats the calendar limit of these installed units."""
    months = calendar_months(part)
    if not months:
        return []
    limit = f"the calendar limit of {counted(months, 'month')}"
    if not lives:
        return [f"No installed unit is on record, so {limit} is not applied."]
    notes = [
        f"A unit that reaches {limit} is replaced then, even if it is not flying. Each "
        "replacement starts with its full calendar time."
    ]
    if not by_age:
        notes.append(
            "With no age model, every unit is taken to last until its calendar limit, so the "
            "planned removals may be too many."
        )
    late = unknown = 0
    for life in lives:
        if one := deadline(part, life):
            late += known.count(life.serial) * (one.due <= start)
            unknown += known.count(life.serial) * (one.due > start and not one.known)
    if late:
        notes.append(f"Units already past the calendar limit, and replaced at once: {late:,}.")
    if unknown:
        notes.append(
            f"Installed units whose calendar start is not on record: {unknown:,}. Their dates are "
            "estimated from their first record and their age, and they may be due sooner."
        )
    return notes
