"""A study's stored choices and facts, as the engine's settings and as sentences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..engine import Policy, Settings
from ..engine.estimation.fitting import METHODS
from ..engine.families import LABELS
from ..engine.settings import PERCENTS

# Beside these, choices may hold: shape_source, date_from, date_to, exclusions {key: reason},
# cost_ratio, and for a life table target, interval, ladder and yearly_use.
PASSED_ON = (
    "family",
    "method",
    "shape",
    "threshold",
    "given",
    "mode",
    "group",
    "confidence",
    "seed",
)
COST_RATIOS = (2.0, 4.0, 6.0, 8.0, 10.0)


def cost_ratio(choices: Mapping[str, Any], facts: Mapping[str, Any]) -> float | None:
    """A failure's cost over a planned task's: as chosen, or else from the part's costs."""
    if chosen := choices.get("cost_ratio"):
        return chosen
    failure, planned = facts.get("failure_cost"), facts.get("planned_cost")
    return failure / planned if failure and planned else None


def policy_of(choices: Mapping[str, Any], facts: Mapping[str, Any]) -> Policy | None:
    """The policy to review: the part's, or else the one chosen for a life table."""
    if stated := facts.get("policy"):
        return Policy(**{**stated, "ladder": tuple(stated["ladder"])})
    if choices.get("target") and choices.get("interval"):
        return Policy(choices["target"], choices["interval"], tuple(choices.get("ladder", ())))
    return None


def removals_missing(facts: Mapping[str, Any]) -> bool:
    """Whether the part's units are aged through a time for which removals may not be on record."""
    codes = {warning["code"] for warning in facts.get("warnings", ())}
    return bool(codes & {"removals_stop", "aircraft_unseen"})


def settings_of(
    choices: Mapping[str, Any], facts: Mapping[str, Any], brief: bool = False
) -> Settings:
    """The engine's settings. Raises ValueError if the choices do not go together."""
    policy, ratio = policy_of(choices, facts), cost_ratio(choices, facts)
    ratios = set() if brief else set(COST_RATIOS)
    if ratio:
        ratios.add(ratio)
    return Settings(
        **{name: choices[name] for name in PASSED_ON if name in choices},
        # Pages show the same bounds that the review uses, unless the planner asks for others.
        bounds=choices.get("bounds", "corrected"),
        inspection_ages=tuple(choices.get("inspection_ages", ())),
        ages=(policy.first_due,) if policy else (),
        percents=(0.1, *PERCENTS),
        cost_ratios=tuple(sorted(ratios)),
        policy=policy,
        unit=facts.get("unit", ""),
        compare=True,
        removals_missing=removals_missing(facts),
        brief=brief,
    )


def narrowing(choices: Mapping[str, Any]) -> list[str]:
    """A sentence for each choice that changes which lives count, or assumes in their place."""
    given = ", ".join(f"{key} {value:g}" for key, value in choices.get("given", {}).items())
    ages = ", ".join(f"{age:g}" for age in choices.get("inspection_ages", ()))
    sentences = {
        "mode": "Only the failure mode “{mode}” counts as a failure.",
        "group": "Only the group “{group}” is studied.",
        "date_from": "Records before {date_from} are left out.",
        "date_to": "Records after {date_to} are left out.",
        "shape": "The Weibull shape is assumed to be {shape:g} (source: {shape_source}).",
        "threshold": "No failure is assumed possible before {threshold:g}.",
        "given": f"The distribution is given, not fitted: {given}.",
        "inspection_ages": f"Failures just before {ages} are taken as found at an inspection.",
        "exclusions": f"Lives excluded by the planner: {len(choices.get('exclusions', ()))}.",
    }
    values = {"shape_source": "not stated", **choices}
    return [text.format_map(values) for key, text in sentences.items() if choices.get(key)]


def described(choices: Mapping[str, Any]) -> list[str]:
    """A sentence for each choice that differs from the defaults and bears on the fit."""
    sentences = narrowing(choices)
    if choices.get("method", "mle") != "mle":
        sentences.insert(0, f"Method: {METHODS[choices['method']].lower()}.")
    if choices.get("family"):
        sentences.insert(0, f"Family chosen by the planner: {LABELS[choices['family']]}.")
    return sentences
