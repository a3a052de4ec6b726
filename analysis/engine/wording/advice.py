"""Advice for a part that has no interval, in a planner's sentences."""

from __future__ import annotations

from ..common import MIN_FAILURES
from ..decisions.advice import IntervalAdvice
from .numbers import figure
from .review import LOOK_INTO


def advice_sentence(advice: IntervalAdvice, failures: int, unit: str) -> str:
    """Return whether any interval would cut failures or cost, and which."""
    if advice.helps is None:
        why = "no accepted fit shows a clear trend with age"
        if failures < MIN_FAILURES:
            why = f"that takes {MIN_FAILURES} failures in service, and they hold {failures}"
        return f"The records cannot tell whether an interval would help: {why}."
    if not advice.helps:
        return f"No interval is shown to cut failures or cost. {LOOK_INTO}"
    now, then, planned, ratio, age = (
        figure(value or 0, 3)
        for value in (
            advice.failures_now,
            advice.failures_then,
            advice.planned_then,
            advice.break_even,
            advice.age,
        )
    )
    return (
        f"An interval would help. Renewing at about {f'{age} {unit}'.strip()} would cut failures "
        f"from {now} to {then} per 1,000 {unit or 'units of use'}, and add {planned} planned "
        "removals, compared with running to failure. "
        f"It pays if a failure costs more than {ratio} times a planned removal."
    )
