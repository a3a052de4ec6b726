"""A stored result, arranged for the study page and the evidence report."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..engine.decisions.verdict import Action, Basis
from ..engine.estimation.fitting import METHODS
from ..engine.families import COMPOUND, FAMILIES
from ..engine.uncertainty.bounds import KINDS, Kind
from ..engine.wording.numbers import figure
from .choices import described

Json = Mapping[str, Any]
# Parameters that are ages, and so carry the unit.
AGES = {"scale", "scale_1", "scale_2", "threshold"}
ORDER = (
    *("share", "shape", "scale", "shape_1", "scale_1", "shape_2", "scale_2"),
    *("mu", "sigma", "a", "b", "threshold"),
)
NAMES = {
    "shape_1": "first shape",
    "scale_1": "first scale",
    "shape_2": "second shape",
    "scale_2": "second scale",
}
VERDICTS: dict[str, tuple[str, str]] = {
    Action.SHORTEN: ("bad", "Shorten"),
    Action.EXTEND: ("good", "Extend"),
    Action.KEEP: ("fine", "Keep"),
    Action.INSUFFICIENT_DATA: ("unsure", "Too little evidence"),
}


def verdict_badge(
    action: str, meets_target: bool | None, alert: bool, basis: str | None = None
) -> tuple[str, str]:
    """The tone and the text of a verdict's badge."""
    if basis == Basis.ASSUMED:
        tone, text = verdict_badge(action, meets_target, alert)
        return tone if tone == "bad" else "warn", f"{text}, on an assumption"
    if action == Action.KEEP and meets_target is False:
        return "bad", "Misses target"
    if action == Action.INSUFFICIENT_DATA and alert:
        return "warn", "Little evidence, may miss target"
    return VERDICTS.get(action, ("idle", "No verdict"))


def parameters(name: str, params: Json | None, unit: str) -> str:
    """The parameters as text, such as "shape 1.443, scale 1,116 h"."""
    values, words = params or {}, []
    for key in ORDER:
        if values.get(key) is not None:
            suffix = unit if key in AGES or name == "normal" else ""
            words.append(f"{NAMES.get(key, key)} {figure(values[key])} {suffix}".strip())
    return ", ".join(words)


def compound_bounds(result: Json) -> str:
    """How the selected fit's bounds were made if it is a compound model, and otherwise nothing."""
    if result["selected"] not in COMPOUND:
        return ""
    sentence = (
        "A compound model's bounds are plain likelihood-ratio bounds, with no correction for few "
        "failures."
    )
    if result["settings"]["bounds"] == Kind.LIKELIHOOD_RATIO:
        return sentence
    return f"{sentence} To allow for that, they are widened to leave half as much in each tail."


def present(result: Json, choices: Json) -> dict[str, Any]:
    """The template context for a result.

    PostgreSQL does not keep the order of JSON keys, so every table is sorted here.
    """
    unit, review = result["unit"], result["review"]
    fits = _ranked_fits(result)
    best = _fit_to_show(fits, result["selected"])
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
        "compound_bounds": compound_bounds(result),
        "review": review,
        **subsets,
    }
    if review:
        context["bounded"] = any(o["next_lower"] is not None for o in review["opinions"])
        context["records"] = sorted(review.get("records", {}).values(), key=lambda r: r["interval"])
        context["verdict"] = verdict_badge(
            review["action"], review["meets_target"], review["alert"], review.get("basis")
        )
    return context


def before_and_after(result: Json, interval: float | None) -> list[Json]:
    """The yearly figures at the present interval, and at another."""
    review = result["review"]
    if not review:
        return []
    wanted = dict.fromkeys([review["policy"]["interval"], interval])
    rungs = {rung["interval"]: rung for rung in result["yearly"]["rungs"]}
    return [rungs[age] for age in wanted if age in rungs]


def _ranked_fits(result: Json) -> list[dict[str, Any]]:
    """The fits by AICc, best first, each with how far it is behind the best."""
    unit = result["unit"]
    fits = [
        {**fit, "name": name, "parameters": parameters(name, fit["params"], unit)}
        for name in FAMILIES
        if (fit := result["fits"].get(name))
    ]
    fits.sort(key=lambda fit: (fit["status"] != "ok", fit["aicc"] is None, fit["aicc"] or 0))
    lowest = fits[0]["aicc"]
    for fit in fits:
        fit["behind"] = None if None in (fit["aicc"], lowest) else fit["aicc"] - lowest
    return fits


def _fit_to_show(fits: list[dict[str, Any]], selected: str | None) -> dict[str, Any] | None:
    """The selected fit, or else one that has bounds although it has no estimate."""
    for fit in fits:
        if fit["name"] == selected:
            return fit
    return next((fit for fit in fits if fit["b_life"] and fit["status"] != "ok"), None)
