"""When a unit reaches its part's calendar limit."""

from __future__ import annotations

from calendar import monthrange
from datetime import MAXYEAR, date
from typing import NamedTuple

from ..models import Part
from ..terms import Task
from .types import Life


class Deadline(NamedTuple):
    """A calendar limit's last day. If `start` is not `known`, both days may be earlier."""

    start: date
    due: date
    known: bool


def deadline(part: Part, life: Life | None) -> Deadline | None:
    """Return when a life's next task is due by the calendar, if the part has such a limit."""
    if not (part.calendar_months and life):
        return None
    start = life.renewed
    if part.task != Task.REPLACEMENT and life.inspected:
        start = max(start, life.inspected)
    # The records of a life that is set aside may show a renewal that never took place.
    known = start.known and not life.set_aside
    return Deadline(start.day, months_later(start.day, part.calendar_months), known)


def months_later(day: date, months: int) -> date:
    """Return the same day so many months later, or that month's last day if it is too short."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > MAXYEAR:
        return date.max
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
