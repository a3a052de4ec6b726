"""A forecast from a part's records and its track record, with their sentences and JSON."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from datetime import date
from enum import StrEnum
from typing import Any

from ...engine.forecast.calendar import Correction
from ...engine.wording.numbers import counted
from .months import DAY, month_end

# With fewer past forecasts, a range that holds half of the time could easily hold in all.
FEWEST_CUTS = 4


class Basis(StrEnum):
    """What a forecast rests on."""

    AGE_MODEL = "age_model"
    RATE = "rate"
    # The age model alone, for records that have no dates.
    UNCORRECTED = "uncorrected"

    @property
    def label(self) -> str:
        return {
            Basis.AGE_MODEL: "Age model, corrected by recent months",
            Basis.RATE: "Rate of recent months, with no age model",
            Basis.UNCORRECTED: "Age model, uncorrected",
        }[self]


@dataclass(frozen=True)
class PastMonth:
    """A calendar month on record. `expected` is the age model's count, if there is one."""

    month: date
    failures: int
    other: int
    planned: int
    expected: float | None
    whole: bool = True


@dataclass(frozen=True)
class PartForecast:
    """The whole fleet's failures in the calendar months after `start`, with 90% ranges.

    `failures`, `lower`, `upper` and `planned` are by month, and the totals are cumulative. All
    are already corrected. The first and the last month may be part months.
    """

    start: date
    end: date
    months: tuple[date, ...]
    failures: tuple[float, ...]
    lower: tuple[int, ...]
    upper: tuple[int, ...]
    total: tuple[float, ...]
    total_lower: tuple[int, ...]
    total_upper: tuple[int, ...]
    planned: tuple[float, ...]
    correction: Correction
    basis: Basis
    history: tuple[PastMonth, ...]
    recent: str
    assumptions: tuple[str, ...]

    @property
    def part_month(self) -> bool:
        """Return whether the first month is only the rest of the month of `start`."""
        return self.months[0] <= self.start

    @property
    def headline(self) -> str:
        return (
            f"Expect {self.total[-1]:,.1f} failures from {self.start + DAY} to {self.end}. "
            f"The 90% range is {self.total_lower[-1]:,} to {self.total_upper[-1]:,}."
        )

    def as_json(self) -> dict[str, Any]:
        def ranged(value: float, lower: int, upper: int) -> dict[str, float]:
            return {"value": value, "lower": lower, "upper": upper}

        months = [
            {
                "month": f"{month:%Y-%m}",
                "whole": month > self.start and month_end(month) <= self.end,
                "failures": ranged(self.failures[i], self.lower[i], self.upper[i]),
                "total": ranged(self.total[i], self.total_lower[i], self.total_upper[i]),
                "planned": self.planned[i],
            }
            for i, month in enumerate(self.months)
        ]
        return {
            "from": self.start.isoformat(),
            "to": self.end.isoformat(),
            "headline": self.headline,
            "basis": self.basis.value,
            "failures": months[-1]["total"],
            "planned": sum(self.planned),
            "months": months,
            "correction": asdict(self.correction) | {"drift": list(self.correction.drift)},
            "recent": self.recent,
            "history": [asdict(past) | {"month": f"{past.month:%Y-%m}"} for past in self.history],
            "assumptions": list(self.assumptions),
        }


@dataclass(frozen=True)
class Cut:
    """A forecast's total as it would have been made at a past date, and what then happened.

    The baseline is the rate of the twelve months before, with a Poisson range.
    """

    date: date
    value: float
    lower: int
    upper: int
    baseline: float
    baseline_lower: int
    baseline_upper: int
    actual: int
    basis: Basis

    @property
    def held(self) -> bool:
        return self.lower <= self.actual <= self.upper

    @property
    def baseline_held(self) -> bool:
        return self.baseline_lower <= self.actual <= self.baseline_upper

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "date": self.date.isoformat(),
            "basis": self.basis.value,
            "held": self.held,
            "baseline_held": self.baseline_held,
        }


@dataclass(frozen=True)
class TrackRecord:
    """Past forecasts over `months` months, the oldest first. `notes` qualify the comparison."""

    months: int
    cuts: tuple[Cut, ...]
    notes: tuple[str, ...] = ()

    @property
    def held(self) -> int:
        return sum(cut.held for cut in self.cuts)

    @property
    def tested(self) -> bool:
        return len(self.cuts) >= FEWEST_CUTS

    @property
    def sentence(self) -> str:
        dates, held = counted(len(self.cuts), "past date"), counted(self.held, "time")
        if self.tested:
            return " ".join([f"Made this way at {dates}, the range held {held}.", *self.notes])
        reason = f"The records allow no past forecast of {counted(self.months, 'month')}."
        if self.cuts:
            reason = f"The records allow only {dates}, and the range held {held}."
        return " ".join(["This forecast is untested.", reason, *self.notes])

    def as_json(self) -> dict[str, Any]:
        return {
            "months": self.months,
            "sentence": self.sentence,
            "tested": self.tested,
            "held": self.held,
            "baseline_held": sum(cut.baseline_held for cut in self.cuts),
            "cuts": [cut.as_json() for cut in self.cuts],
        }
