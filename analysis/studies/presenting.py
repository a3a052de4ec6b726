"""A stored result, arranged for the study page and the evidence report."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..engine.estimation.fitting import METHODS
from ..engine.families import FAMILIES
from ..engine.uncertainty.bounds import KINDS
from ..engine.wording.numbers import figure
from .choices import described

Json = Mapping[str, Any]
# Parameters that are ages, and so carry the unit.
AGES = {"scale", "threshold"}
ORDER = ("shape", "scale", "mu", "sigma", "a", "b", "threshold")
VERDICTS = {
    "shorten": ("bad", "Shorten"),
    "extend": ("good", "Extend"),
    "keep": ("fine", "Keep"),
    "insufficient_data": ("unsure", "Too few failures"),
}


def verdict_badge(action: str, meets_target: bool | None, alert: bool) -> tuple[str, str]:
    if action == "keep" and meets_target is False:
        return "bad", "Misses target"
    if action == "insufficient_data" and alert:
        return "warn", "Few failures, misses target"
    return VERDICTS.get(action, ("idle", "No verdict"))


def parameters(name: str, params: Json | None, unit: str) -> str:
    """Such as "shape 1.443, scale 1,116 h"."""
    values = params or {}
    return ", ".join(
        f"{key} {figure(values[key])} {unit if key in AGES or name == 'normal' else ''}".strip()
        for key in ORDER
        if values.get(key) is not None
    )


def present(result: Json, choices: Json) -> dict[str, Any]:
    """PostgreSQL does not keep the order of JSON keys, so every table is sorted here."""
    unit, review = result["unit"], result["review"]
    fits = [
        {**fit, "name": name, "parameters": parameters(name, fit["params"], unit)}
        for name in FAMILIES
        if (fit := result["fits"].get(name))
    ]
    fits.sort(key=lambda fit: (fit["status"] != "ok", fit["aicc"] is None, fit["aicc"] or 0))
    lowest = fits[0]["aicc"]
    for fit in fits:
        fit["behind"] = None if None in (fit["aicc"], lowest) else fit["aicc"] - lowest
    bounded = (fit for fit in fits if fit["b_life"])
    best = next((fit for fit in fits if fit["name"] == result["selected"]), None)
    best = best or (next((f for f in bounded if f["status"] != "ok"), None))
    subsets = {
        key: [
            {**part, "parameters": parameters(part["family"], part["params"], unit)}
            for part in (result[key] or {}).get(key, ())
        ]
        for key in ("modes", "groups")
    }
    costs = sorted(result["replacement"].items(), key=lambda item: float(item[0]))
    context = {
        "result": result,
        "unit": unit,
        "fits": fits,
        "best": best,
        # Engineers think in the Weibull's shape, whichever family fits best.
        "weibull": next(
            (f for f in fits if f["name"] == "weibull" and f is not best and f["params"]), None
        ),
        "b_lives": sorted((best or {}).get("b_life", {}).items(), key=lambda item: float(item[0])),
        "costs": [
            {"ratio": float(ratio), "own": ratio == result["cost_ratio"], **cost}
            for ratio, cost in costs
        ],
        "own_cost": result["replacement"].get(result["cost_ratio"]),
        "choices": described(choices),
        "method": METHODS[result["settings"]["method"]],
        "bounds": KINDS[result["settings"]["bounds"]],
        "review": review,
        **subsets,
    }
    if review:
        context["bounded"] = any(o["next_lower"] is not None for o in review["opinions"])
        context["verdict"] = verdict_badge(
            review["action"], review["meets_target"], review["alert"]
        )
    return context


def before_and_after(result: Json, interval: float | None) -> list[Json]:
    """The yearly figures at the present interval, and at another."""
    review = result["review"]
    wanted = dict.fromkeys([review["policy"]["interval"], interval] if review else [])
    rungs = {rung["interval"]: rung for rung in result["yearly"]["rungs"]}
    return [rungs[age] for age in wanted if age in rungs]
