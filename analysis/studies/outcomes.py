"""What a study's rates come to for the whole fleet in a year."""

from collections.abc import Mapping
from typing import Any

from ..engine.decisions.verdict import Action

Json = Mapping[str, Any]


def yearly_outcomes(result: Json, choices: Json, facts: Json) -> dict[str, Any]:
    """Failures, removals, man-hours and cost at each rung. Without the fleet's yearly use, the
    same per 1,000 units of use.
    """
    use = choices.get("yearly_use") or facts.get("yearly_use")
    mtbf, review = result["data"]["mtbf"], result["review"]
    rungs = []
    for rung in review["rungs"] if review else ():
        if rung["failures_per_1000"] is None:
            continue
        failures = rung["failures_per_1000"] * (use or 1000) / 1000
        planned = rung["planned_per_1000"] * (use or 1000) / 1000
        row = {"interval": rung["interval"], "failures": failures, "planned": planned}
        for total in ("labour", "cost"):
            per_failure, per_task = facts.get(f"failure_{total}"), facts.get(f"planned_{total}")
            row[total] = None
            if per_failure and per_task:
                row[total] = failures * per_failure + planned * per_task
        rungs.append(row)
    return {"use": use, "unscheduled": use / mtbf if use and mtbf else None, "rungs": rungs}


def interval_to_compare(review: Json) -> float | None:
    """The interval to set against the present one: the advised one, or else the next rung."""
    if review.get("action") in (Action.SHORTEN, Action.EXTEND):
        return review.get("interval")
    return review.get("next_rung")
