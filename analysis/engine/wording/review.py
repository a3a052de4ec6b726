"""A review and a hazard, in a planner's sentences."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ..common import MIN_FAILURES
from ..decisions.review import REACH, Review
from ..families import LABELS
from ..families.distribution import Distribution
from ..lives import Lives
from .numbers import amount, figure, probability, rung_name

if TYPE_CHECKING:
    from ..study import Study


def headline(review: Review, unit: str) -> str:
    present, new = rung_name(review.policy.interval, unit), rung_name(review.interval, unit)
    if review.action == "insufficient_data":
        lack = "No fit to judge" if review.cause == "no_estimate" else "Too few failures to judge"
        return f"{lack} the {present} interval" + (
            ", but it misses its target." * review.alert or "."
        )
    if review.action != "keep" and new == present and review.first_interval:
        move = "bring {} forward" if review.action == "shorten" else "delay {}"
        first, now = (rung_name(a, unit) for a in (review.first_interval, review.policy.first_due))
        return f"The records say: {move.format('the first inspection')} to {first}, from {now}."
    if review.action == "keep":
        missed = "" if review.meets_target else ", the shortest rung, though it misses its target"
        return f"Keep the interval at {present}{missed}."
    return f"The records say: {review.action} to {new}, from {present}."


def summary(study: Study) -> str:
    """The conclusion of a study that has no interval to review."""
    best, unit = study.best, study.settings.unit
    if not (best and best.fit):
        reason = best.reason if best else study.candidates["weibull"].reason
        return reason if best and best.b_life else f"No estimate exists. {reason}"
    b10, median = best.fit.distribution.quantile([0.1, 0.5])
    source = "given" if best.fit.method == "given" else "rejected" if best.rejected else "fitted"
    early = (
        f"10% of units fail by {amount(b10, unit)} and half"
        if b10 > 0
        else "half of all units fail"
    )
    return f"On the {source} {family_name(best.name)}, {early} by {amount(median, unit)}."


def explain(review: Review, lives: Lives, unit: str) -> list[str]:
    """Why the review came out as it did, most important first."""
    policy, sentences = review.policy, []
    target = f"the {policy.target:g} target"
    present, chosen = review.rung(policy.interval), review.rung(review.interval)
    longer = review.rung(review.next_rung or math.nan)

    def at(age: float | None) -> str:
        return rung_name(age or math.nan, unit)

    between = "" if policy.restores else " between inspections"
    next_rung = f"The next rung, {at(review.next_rung)}{between},"
    measure = "Reliability at" if policy.restores else "Reliability between inspections every"
    if present and review.action != "insufficient_data" and math.isfinite(present.value):
        side = "meets" if present.value >= policy.target else "misses"
        value = _apart(present.value, policy.target)
        sentences.append(f"{measure} {at(policy.interval)} is {value}, which {side} {target}.")
    elif present and review.action != "insufficient_data":
        sentences.append(
            f"With no failure and the shape assumed, reliability at {at(policy.interval)} is at "
            f"least {probability(present.lower)}, which meets {target}."
        )

    match review.cause:
        case "below_target" if chosen:
            sentences.append(
                f"{at(review.interval)} is the longest rung that meets it "
                f"(R {_apart(chosen.value, policy.target)})."
            )
        case "no_rung_meets" if chosen:
            enough = (
                f"Only an interval of about {figure(review.age_at_target, 3)} {unit}".strip()
                + " would meet it"
                if review.age_at_target
                else "No interval would meet it"
            )
            sentences.append(
                f"Even {at(review.interval)} (R {_apart(chosen.value, policy.target)}) misses "
                f"{target}. {enough}, so the part needs engineering action."
            )
        case "proven" if longer:
            lowest = min([longer.lower, *(opinion.next_lower for opinion in review.opinions)])
            sentences.append(
                f"At {at(review.interval)} the one-sided 95% lower bound is at least "
                f"{_apart(lowest, policy.target)} for every plausible fit."
            )
        case "next_rung_misses" if longer:
            value = _apart(longer.value, policy.target)
            sentences.append(f"{next_rung} would miss it (R {value}).")
        case "evidence_lacking":
            sentences.append(
                f"{next_rung} may meet it too, but the one-sided 95% "
                "lower bound there does not yet for every plausible fit."
            )
        case "families_disagree":
            against = [o.family for o in review.opinions if not o.next_value >= policy.target]
            sentences.append(
                f"{next_rung} misses it under "
                f"{_listed(against)}, which the records fit about as well."
            )
        case "beyond_data":
            sentences.append(
                f"{next_rung} is more than {REACH} times the oldest "
                f"age seen ({amount(lives.oldest, unit)})."
            )
        case "mandatory_limit":
            sentences.append(f"The mandatory limit of {at(policy.limit)} rules out a longer rung.")
        case "top_of_ladder":
            sentences.append("The ladder has no longer rung.")
        case "no_fit_accepted":
            sentences.append("No family passes the fit test, so none can support an extension.")
        case "no_bounds":
            sentences.append(
                "A given distribution has no bounds, so it cannot support an extension."
            )
        case "few_failures":
            sentences.append(
                f"A verdict needs {MIN_FAILURES} failures in service and the records hold "
                f"{lives.failures}. To go on now, give a Weibull shape and its source (Weibayes)."
            )
        case "first_too_late":
            sentences.append(
                "That interval is not extended while the first inspection comes too late."
            )
        case "no_estimate":
            sentences.append("No distribution could be estimated from these lives.")
        case "unproven" | "first_unproven":
            weak = present if review.cause == "unproven" else review.first
            assert weak
            sentences.append(
                f"No unit has failed, but the use so far only proves a reliability of "
                f"{_apart(weak.lower, policy.target)} at {at(weak.interval)}, under {target}."
            )

    judged = [rung for rung in (present, review.first) if rung]
    if review.alert and review.action == "insufficient_data":
        worst = min(judged, key=lambda rung: rung.upper)
        sentences.insert(
            0,
            f"Even the upper bound on reliability at {at(worst.interval)}, "
            f"{_apart(worst.upper, policy.target)}, misses {target}. Do not wait for more data.",
        )
    worried = [o.family for o in review.opinions if o.present < policy.target]
    if worried and review.action == "keep" and review.meets_target:
        sentences.append(f"Take care: under {_listed(worried)} the present interval misses it.")
    stricter = [o.family for o in review.opinions if o.interval < review.interval]
    if stricter and review.action == "shorten":
        new = at(review.interval)
        sentences.append(f"Take care: under {_listed(stricter)} even {new} misses it.")
    if review.evidence:
        units, age = review.evidence.units, amount(review.evidence.age, unit)
        if review.cause in ("few_failures", "no_estimate"):
            sentences.append(
                f"Or, with no further failure before {age}, {units:,} units in all reaching that "
                "age would prove it."
            )
        else:
            more = "1 more unit" if units == 1 else f"About {units:,} more units"
            sentences.append(f"{more} reaching {age} unfailed would supply the evidence.")
    first = _first_inspection(review, unit)
    only_first_moves = review.action != "keep" and review.interval == policy.interval
    if only_first_moves and review.meets_target:
        return first[:1] + sentences + first[1:]
    return sentences + first


def _first_inspection(review: Review, unit: str) -> list[str]:
    first, target = review.first, review.policy.target
    if not (first and review.first_interval):
        return []
    estimated = math.isfinite(first.value)
    value = first.value if estimated else first.lower
    now, start, repeat = (
        rung_name(age, unit) for age in (first.interval, review.first_interval, review.interval)
    )
    proof = ", where the 95% lower bound meets it too" * (review.first_interval > first.interval)
    return [
        f"From new, reliability at the first inspection, {now}, is {'at least ' * (not estimated)}"
        f"{_apart(value, target)}, which {'meets' if value >= target else 'misses'} the target.",
        f"Inspect first at {start}{proof}, then every {repeat}.",
    ]


def hazard_meaning(distribution: Distribution, lives: Lives, trend: str, unit: str) -> str:
    """`trend` is the Weibull's significant direction: "rising", "falling" or "level"."""
    if trend == "level":
        return (
            "Random failures: the records do not show that age changes the chance of failing, "
            "so replacing sound units may prevent nothing."
        )
    if trend == "falling":
        return (
            "Early failures: the chance of failing falls with age. Look at build, overhaul and "
            "installation quality; replacing sound units would add failures."
        )
    ages = np.linspace(0, lives.last_seen.max(), 101)[1:]
    hazard = np.nan_to_num(distribution.hazard(ages))
    peak = int(hazard.argmax())
    if peak and hazard[-1] < 0.8 * hazard[peak]:
        return (
            f"Wear-out, up to a point: the chance of failing rises until about "
            f"{figure(ages[peak], 2)} {unit}".strip()
            + ", and on this fit it eases after that."
        )
    return "Wear-out: the chance of failing rises with age, so renewal in time prevents failures."


def _apart(value: float, target: float) -> str:
    """A reliability with enough decimals that rounding cannot carry it across the target."""
    text = probability(value)
    if not text[0].isdigit():
        return text
    decimals = len(text) - 2
    while decimals < 10 and (round(value, decimals) >= target) != (value >= target):
        decimals += 1
    return f"{value:.{decimals}f}"


def family_name(name: str) -> str:
    """A family as it reads inside a sentence."""
    return LABELS[name].lower().replace("weibull", "Weibull")


def _listed(families: list[str]) -> str:
    *others, last = map(family_name, families)
    return f"the {', '.join(others)} and {last}" if others else f"the {last}"
