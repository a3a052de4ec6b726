"""What a study's rates come to for the whole fleet in a year."""

from collections.abc import Mapping
from typing import Any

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
        failures, planned = (
            rung[f"{kind}_per_1000"] * (use or 1000) / 1000 for kind in ("failures", "planned")
        )
        row = {"interval": rung["interval"], "failures": failures, "planned": planned}
        for total in ("labour", "cost"):
            each = facts.get(f"failure_{total}"), facts.get(f"planned_{total}")
            row[total] = failures * each[0] + planned * each[1] if each[0] and each[1] else None
        rungs.append(row)
    return {"use": use, "unscheduled": use / mtbf if use and mtbf else None, "rungs": rungs}
