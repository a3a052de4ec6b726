"""When installed units fall due."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any

from fleet.ledger.calendar_limit import Deadline, deadline
from fleet.ledger.source import Source
from fleet.ledger.store import serial_ids
from fleet.ledger.types import Fitted, Ledger, SinceNew
from fleet.models import Part
from fleet.terms import Unit
from relweb.core import database

from ...engine.decisions.policy import Task
from ..models import DueItem, Trial
from ..models.schedule import AT_ONCE, OVERDUE, UNDATED, UNKNOWN

# No date is expected further away than this.
MOST_DAYS = 36_500
RETIRE = "Retire at the life limit"
TASKS: dict[str, str] = {
    Task.REPLACEMENT: "Replace",
    Task.RESTORING_INSPECTION: "Inspect and restore",
    Task.INSPECTION: "Inspect",
}


def due_age(fitted: Fitted, task: str, interval: float, first: float | None) -> float:
    """The age at which an installed unit's next task falls due."""
    if task != Task.INSPECTION:
        return interval
    if fitted.inspected_at is None:
        return first or interval
    return fitted.inspected_at + interval


def known_age(fitted: Fitted) -> float | None:
    return fitted.life.lower if fitted.life and not fitted.life.set_aside else None


def timing(
    age: float | None, due_at: float | None, as_of: date | None, daily_use: float | None
) -> dict[str, Any]:
    """The fields of a due item that say when."""
    remaining = None if age is None or due_at is None else round(due_at - age, 6)
    expected, order = None, UNKNOWN
    if remaining is not None:
        if as_of and daily_use and abs(remaining) < MOST_DAYS * daily_use:
            expected = as_of + timedelta(days=remaining // daily_use)
        order = expected.toordinal() if expected else UNDATED + remaining
        if remaining <= 0:
            order = OVERDUE + max(remaining, OVERDUE / 2)
    when = {"remaining": remaining, "expected": expected, "order": order}
    return {"age": age, "due_at": due_at, "as_of": as_of, **when}


def with_calendar(when: dict[str, Any], limit: Deadline, daily_use: float | None) -> dict[str, Any]:
    """The fields from `timing`, for a task that is also due at a calendar limit."""
    governs = _first_limit(when, limit, daily_use)
    # The day's number, or with no known start a place among the unknown, the earliest first.
    place = limit.due.toordinal() if limit.known else UNKNOWN + limit.due.toordinal() / UNDATED
    return when | {
        "governs": governs.value,
        "expected": limit.due if governs == DueItem.Governs.CALENDAR else when["expected"],
        "order": place if when["due_at"] is None else min(place, when["order"]),
        "use_date": when["expected"],
        "calendar_start": limit.start,
        "calendar_start_known": limit.known,
        "calendar_due": limit.due,
    }


def _first_limit(when: dict[str, Any], limit: Deadline, daily_use: float | None) -> DueItem.Governs:
    remaining, by_use = when["remaining"], when["expected"]
    if when["due_at"] is None or (by_use and limit.due <= by_use):
        return DueItem.Governs.CALENDAR
    if remaining is not None and remaining <= 0:
        return DueItem.Governs.USE
    if by_use:
        return DueItem.Governs.USE if limit.known else DueItem.Governs.UNKNOWN
    # With a known age and rate of use but no date, the aircraft hardly flies.
    grounded = remaining is not None and daily_use is not None
    return DueItem.Governs.CALENDAR if grounded else DueItem.Governs.UNKNOWN


def _due_by_use(part: Part, fitted: Fitted) -> float | None:
    if part.interval:
        return due_age(fitted, part.task, part.interval, part.first_interval)
    # A calendar date alone must not hide a mandatory limit that comes before it.
    return None if part.task == Task.INSPECTION else part.limit


def keep(part: Part, ledger: Ledger, rates: list[float | None]) -> None:
    """Replace the part's items on the due list. The caller holds the transaction."""
    DueItem.objects.filter(part=part).delete()
    if not (part.is_scheduled or part.life_limit):
        return
    serials, items = serial_ids(part, ledger), []
    trial = part.trials.filter(state__in=Trial.LIVE).first()
    in_trial = trial.lives_flying(part) if trial else set()
    # Days on a silent aircraft prove nothing, but they still bring a task nearer.
    last_day = Source().last_date if part.unit == Unit.DAYS else date.min
    for fitted, rate in zip(ledger.fitted, rates, strict=True):
        life, as_of, tasks = fitted.life, max(fitted.as_of, last_day), []
        flies_on = bool(life and (life.serial, life.number, life.started) in in_trial)
        if part.is_scheduled:
            tasks.append(_next_task(part, fitted, as_of, rate, trial if flies_on else None))
        # No trial passes a limit that might count from new.
        if limit := part.possible_life_limit if flies_on else part.life_limit:
            tasks.append(_retirement(limit, fitted, as_of, rate))
        items += [
            DueItem(
                part=part,
                serial_id=serials[fitted.stint.serial],
                aircraft_id=fitted.stint.aircraft,
                position=fitted.stint.position,
                unit=part.symbol,
                **task,
            )
            for task in tasks
        ]
    database.insert_models(items)


def _next_task(
    part: Part, fitted: Fitted, as_of: date, daily_use: float | None, trial: Trial | None
) -> dict[str, Any]:
    """Return the fields of a unit's recurring task. `trial` is the one that it flies in."""
    due_at, age = trial.age if trial else _due_by_use(part, fitted), known_age(fitted)
    if age is None:
        when = timing(None, due_at, fitted.as_of, daily_use)
    else:
        when = timing(age + (as_of - fitted.as_of).days, due_at, as_of, daily_use)
    # A unit still flying with a known defect has no running life, and is due now.
    if fitted.life is None:
        return when | {"task": "Remove: a defect was found", "remaining": 0.0, "order": AT_ONCE}
    # Neither a trial nor an extension moves the calendar limit.
    if limit := deadline(part, fitted.life):
        when = with_calendar(when, limit, daily_use)
    return when | {"task": TASKS[part.task], "trial": trial}


def _retirement(
    limit: float, fitted: Fitted, as_of: date, daily_use: float | None
) -> dict[str, Any]:
    """Return the fields of a unit's retirement. Its age here is its use since new."""
    use = fitted.since_new.use + (as_of - fitted.as_of).days
    age = None if SinceNew(use, fitted.since_new.known).left(limit) is None else use
    return timing(age, limit, as_of, daily_use) | {"task": RETIRE}


def made_overdue(
    part: Part, ledger: Ledger, tails: dict[int, str], interval: float, first: float | None
) -> list[dict[str, Any]]:
    """The installed units that would be past a new interval at once, the furthest past first."""
    units: list[dict[str, Any]] = []
    for fitted in ledger.fitted:
        age, due_at = known_age(fitted), due_age(fitted, part.task, interval, first)
        if age is not None and age >= due_at:
            due_now = due_age(fitted, part.task, part.interval or 0, part.first_interval)
            units.append(
                {
                    "serial": fitted.stint.serial,
                    "aircraft": tails.get(fitted.stint.aircraft or 0, ""),
                    "position": fitted.stint.position,
                    "age": age,
                    "over": round(age - due_at, 6),
                    "already": age >= due_now,
                }
            )
    return sorted(units, key=lambda unit: -unit["over"])
