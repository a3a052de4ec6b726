"""The past months that lead into a forecast, and how the latest of them ran."""

from __future__ import annotations

from datetime import date

from ...engine import Distribution
from ...engine.forecast.age_model import Service
from ...engine.forecast.calendar import Correction
from ...engine.wording.numbers import counted
from .months import counts_between, edges_back, month_end, month_start
from .period import Period
from .removals import Removals
from .results import Basis, PastMonth

# A smaller difference is not worth a figure.
CLOSE = 0.05


def history_of(
    removals: Removals, period: Period, service: Service | None, model: Distribution | None
) -> tuple[PastMonth, ...]:
    """Return every calendar month on record, the oldest first."""
    edges = edges_back(period.first, period.last, calendar=True)
    failures, other, planned = (
        counts_between(days, edges).astype(int).tolist()
        for days in (removals.failures, removals.other, removals.planned)
    )
    expected = service.expected(model, edges).tolist() if service and model else None
    watched = period.watched(edges).tolist()
    months = [month_start(date.fromordinal(int(edge))) for edge in edges[1:]]
    return tuple(
        PastMonth(
            month,
            failures[i],
            other[i],
            planned[i],
            expected[i] if expected else None,
            whole=period.first <= month and month_end(month) <= period.last and watched[i] == 1,
        )
        for i, month in enumerate(months)
    )


def recent_sentence(basis: Basis, correction: Correction, history: tuple[PastMonth, ...]) -> str:
    """Return a sentence on how far recent months ran above or below the model."""
    if basis == Basis.UNCORRECTED:
        return "Recent months cannot be compared with the age model, because dates are missing."
    model = "the age model" if basis == Basis.AGE_MODEL else "the long-run rate"
    if not any(month.failures for month in history):
        return f"No failure is on record in {counted(len(history), 'month')}."
    change = correction.factor - 1
    if abs(change) < CLOSE:
        return f"Recent months ran within {CLOSE:.0%} of {model}."
    side, moved = ("above", "raises") if change > 0 else ("below", "lowers")
    return f"Recent months ran {abs(change):.0%} {side} {model}, which {moved} the forecast."
