"""Every removal that will take a spare in the year after a part's latest record."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from fleet.ledger.calendar_limit import deadline
from fleet.ledger.types import Ledger, Life
from fleet.models import Part
from fleet.terms import Reason, Task
from relweb.core.errors import Refused

from ...engine.common import Array
from ...engine.forecast.calendar import Correction, correction_of
from ...studies.models import Study
from ..from_records import Basis, PartForecast, forecast_part
from ..from_records.calendar_limit import calendar_months
from ..from_records.forecasting import FEWEST_DAYS, LIFE_LIMIT
from ..from_records.months import month_end
from .retirements import retirements

MONTHS = 12
SHELF_NOTE = (
    "No unit is in repair at the start, scrapped units are not bought again, and no order is on "
    "its way."
)


@dataclass(frozen=True)
class Stream:
    """One kind of removal: its mean in each month, and how unsure that is."""

    means: Array
    correction: Correction | None = None
    # With no correction, each of this many units comes off at most once a month.
    units: int = 0

    def draw(self, runs: int, rng: np.random.Generator) -> Array:
        if self.correction:
            return self.correction.draw(self.means, runs, rng)
        trials = np.maximum(np.ceil(self.means), max(self.units, 1)).astype(int)
        return rng.binomial(trials, self.means / trials, (runs, self.means.size))


@dataclass(frozen=True)
class Demand:
    """`days` has each calendar month's days within the year.

    The streams leave out `at_once`, and the units that are `retired` in each month.
    """

    months: Sequence[date]
    days: Array
    failures: Stream
    other: Stream
    planned: Stream
    overdue: int
    defective: int
    retired: Array
    basis: Basis
    records_end: date
    assumptions: list[str]

    @property
    def at_once(self) -> int:
        return self.overdue + self.defective

    @property
    def all_planned(self) -> Array:
        return _with_first(self.planned.means, self.overdue) + self.retired

    @property
    def all_other(self) -> Array:
        return _with_first(self.other.means, self.defective)

    def draw(self, runs: int, rng: np.random.Generator) -> Array:
        """Return the removals of each run and month, but for `at_once` and `retired`."""
        return np.sum([s.draw(runs, rng) for s in (self.failures, self.other, self.planned)], 0)


def demand_of(part: Part, ledger: Ledger, study: Study | None) -> Demand:
    """Return the part's demand. Raises Refused if its records allow no corrected forecast."""
    forecast = forecast_part(part, ledger, months=MONTHS, study=study, full_months=True)
    if forecast.basis == Basis.UNCORRECTED:
        raise Refused("Some removals have no date. Import the removals with their dates.")
    ends = [min(month_end(month), forecast.end) for month in forecast.months]
    days = np.diff([(end - forecast.start).days for end in ends], prepend=0)

    overdue = _overdue(part, ledger, forecast.start)
    defective = sum(unit.life is None for unit in ledger.fitted)
    planned = np.array(forecast.planned)
    retired, on_retirements = retirements(part, ledger, ends)
    notes = [note for note in forecast.assumptions if note != LIFE_LIMIT] + on_retirements
    by_calendar = calendar_months(part) and ledger.fitted
    if not by_calendar and np.allclose(planned / days, planned[0] / days[0]):
        # The same number every day is a past rate. It does not know the installed units.
        scheduled = _at_recent_rate([past.planned for past in forecast.history], forecast, days)
        notes = [note for note in notes if not note.startswith("Planned removals")]
        if scheduled.means.any():
            notes.append("Planned removals go on at their rate of recent months.")
    else:
        means = np.maximum(_with_first(planned, -overdue), 0)
        scheduled = Stream(means, units=len(ledger.fitted))
    other = _at_recent_rate(_other_removals(forecast, ledger), forecast, days)
    if other.means.any():
        notes.append(
            "Other unplanned removals, such as no fault found, go on at their rate of recent "
            "months. A cannibalised unit takes no spare of its own."
        )
    if overdue or defective:
        notes.append(
            f"Units that are overdue or have a known defect, and need a spare at once: "
            f"{overdue + defective:,}."
        )
    return Demand(
        months=forecast.months,
        days=days,
        failures=Stream(np.array(forecast.failures), forecast.correction),
        other=other,
        planned=scheduled,
        overdue=overdue,
        defective=defective,
        retired=retired,
        basis=forecast.basis,
        records_end=_records_end(forecast, ledger),
        assumptions=[*notes, SHELF_NOTE],
    )


def _overdue(part: Part, ledger: Ledger, day: date) -> int:
    """Return how many installed units are past the age or the date at which they must come off."""
    ages = [part.limit, None if part.task == Task.INSPECTION else part.interval]
    due_at = min((age for age in ages if age), default=np.inf)

    def is_overdue(life: Life) -> bool:
        limit = deadline(part, life) if calendar_months(part) else None
        return bool(limit and limit.due <= day) or (life.lower >= due_at and not life.set_aside)

    return sum(is_overdue(unit.life) for unit in ledger.fitted if unit.life)


def _other_removals(forecast: PartForecast, ledger: Ledger) -> list[int]:
    """Return each past month's other removals. A cannibalised unit meets a demand, not adds one."""
    robbed = Counter(
        removal.date.replace(day=1)
        for removal in ledger.removals
        if removal.date and removal.reason == Reason.CANNIBALISED
    )
    return [max(0, past.other - robbed[past.month]) for past in forecast.history]


def _at_recent_rate(counts: list[int], forecast: PartForecast, days: Array) -> Stream:
    """Return removals that go on as of late, with the calendar correction of their own counts."""
    if not any(counts):
        return Stream(np.zeros(days.size))
    watched = []
    for count, past in zip(counts, forecast.history, strict=True):
        last = month_end(past.month)
        if past.whole:
            watched.append((count, last.day))
        elif watched and last > forecast.start and not forecast.correction.may_have_stopped:
            watched.append((count, forecast.start.day))
    if not watched or not any(count for count, _ in watched):
        # They all fell in part months of unknown length. The shortest possible errs high.
        watched = [(sum(counts), max(FEWEST_DAYS, sum(length for _, length in watched)))]
    actual, lengths = np.array(watched, float).T
    daily = actual.sum() / lengths.sum()
    correction = correction_of(actual, daily * lengths, days.size)
    return Stream(correction.factor * daily * days, correction)


def _records_end(forecast: PartForecast, ledger: Ledger) -> date:
    """Return the last day on record, which other parts' records may not stand in for."""
    if not forecast.correction.may_have_stopped:
        return forecast.start
    return max((one.date for one in ledger.removals if one.date), default=forecast.start)


def _with_first(means: Array, more: float) -> Array:
    return np.concatenate([means[:1] + more, means[1:]])
