"""The figures that a verdict keeps from its study, and its place in the fleet's list."""

from collections.abc import Mapping
from typing import Any

from ...engine.decisions.verdict import Action, Judge
from ...studies.made_better import MADE_BETTER
from ...studies.made_better_wording import advice, misses

# Urgencies: a missed target, then too little data, then no policy, then the rest by shortfall.
MISSES, UNJUDGED, NOT_SET_UP = 1000.0, 100.0, 50.0


def figures_of(result: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a `Verdict`'s fields, from a study's result."""
    review = result["review"] or {}
    rung = _rung_in_force(review)
    shortfall = _shortfall(review, rung)
    better = result.get(MADE_BETTER, {})
    whole, uncorrected = better.get("whole"), better.get("uncorrected")
    urgency, unit = _urgency(review, shortfall), result["unit"]
    differs = uncorrected and advice(uncorrected, unit) != advice(whole or review, unit)
    return {
        "action": review.get("action", ""),
        "interval": review["interval"] if _judged(review) else None,
        "first_interval": review.get("first_interval"),
        "meets_target": review.get("meets_target"),
        "alert": review.get("alert", False),
        "basis": review.get("basis") or "",
        "family": result["selected"] or "",
        "failures": result["data"]["failures"],
        "reliability": rung.get("value"),
        "lower": rung.get("lower"),
        "upper": rung.get("upper"),
        "warnings": len(result["warnings"]),
        "shortfall": shortfall,
        "urgency": max(urgency, MISSES + 1) if misses(whole) else urgency,
        "whole_part": advice(whole, unit) if whole else "",
        "whole_part_misses": misses(whole),
        "uncorrected": advice(uncorrected, unit) if differs else "",
    }


def _judged(review: Mapping[str, Any]) -> bool:
    return review.get("action") not in (None, Action.INSUFFICIENT_DATA)


def _rung_in_force(review: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the figures at the present interval, from whichever judged it."""
    by_fit = review.get("judge") == Judge.FIT
    for rung in review["rungs"] if by_fit else review.get("records", {}).values():
        if rung["interval"] == review["policy"]["interval"]:
            return rung
    return {}


def _shortfall(review: Mapping[str, Any], rung: Mapping[str, Any]) -> float | None:
    """The share failing over what the grade allows, at the worse of interval and first task."""
    first = review.get("first" if review.get("judge") == Judge.FIT else "first_record") or {}
    values = [value for value in (rung.get("value"), first.get("value")) if value is not None]
    if not values:
        return None
    return (1 - min(values)) / (1 - review["policy"]["target"])


def _urgency(review: Mapping[str, Any], shortfall: float | None) -> float:
    if not review:
        return NOT_SET_UP
    judged = _judged(review)
    if review["alert"] or review["misses"]:
        return MISSES + (shortfall or 1)
    if judged:
        return min(shortfall or 0.0, 1)
    return UNJUDGED + min(shortfall or 0, UNJUDGED)
