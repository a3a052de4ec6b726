"""A review, in a planner's sentences."""

from __future__ import annotations

import math

from ..common import MIN_FAILURES
from ..decisions.review import REACH, Action, Cause, Review
from ..lives import Lives
from .fits import family_name
from .numbers import amount, figure, probability, rung_name


def headline(review: Review, unit: str) -> str:
    """The verdict in one sentence."""
    present, new = rung_name(review.policy.interval, unit), rung_name(review.interval, unit)
    if review.action == Action.INSUFFICIENT_DATA:
        lack = (
            "No fit to judge" if review.cause == Cause.NO_ESTIMATE else "Too few failures to judge"
        )
        ending = ", but it misses its target" if review.alert else ""
        return f"{lack} the {present} interval{ending}."
    if review.action != Action.KEEP and new == present and review.first_interval:
        move = "bring {} forward" if review.action == Action.SHORTEN else "delay {}"
        first, now = (rung_name(a, unit) for a in (review.first_interval, review.policy.first_due))
        return f"The records say: {move.format('the first inspection')} to {first}, from {now}."
    if review.action == Action.KEEP:
        missed = "" if review.meets_target else ", the shortest rung, though it misses its target"
        return f"Keep the interval at {present}{missed}."
    return f"The records say: {review.action} to {new}, from {present}."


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
    if present and review.action != Action.INSUFFICIENT_DATA and math.isfinite(present.value):
        side = "meets" if present.value >= policy.target else "misses"
        value = _apart(present.value, policy.target)
        sentences.append(f"{measure} {at(policy.interval)} is {value}, which {side} {target}.")
    elif present and review.action != Action.INSUFFICIENT_DATA:
        sentences.append(
            f"With no failure and the shape assumed, reliability at {at(policy.interval)} is at "
            f"least {probability(present.lower)}, which meets {target}."
        )

    match review.cause:
        case Cause.BELOW_TARGET if chosen:
            sentences.append(
                f"{at(review.interval)} is the longest rung that meets it "
                f"(R {_apart(chosen.value, policy.target)})."
            )
        case Cause.NO_RUNG_MEETS if chosen:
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
        case Cause.PROVEN if longer:
            lowest = min([longer.lower, *(opinion.next_lower for opinion in review.opinions)])
            sentences.append(
                f"At {at(review.interval)} the one-sided 95% lower bound is at least "
                f"{_apart(lowest, policy.target)} for every plausible fit."
            )
        case Cause.NEXT_RUNG_MISSES if longer:
            value = _apart(longer.value, policy.target)
            sentences.append(f"{next_rung} would miss it (R {value}).")
        case Cause.EVIDENCE_LACKING:
            sentences.append(
                f"{next_rung} may meet it too, but the one-sided 95% "
                "lower bound there does not yet for every plausible fit."
            )
        case Cause.FAMILIES_DISAGREE:
            against = [o.family for o in review.opinions if not o.next_value >= policy.target]
            sentences.append(
                f"{next_rung} misses it under "
                f"{_listed(against)}, which the records fit about as well."
            )
        case Cause.BEYOND_DATA:
            sentences.append(
                f"{next_rung} is more than {REACH} times the oldest "
                f"age seen ({amount(lives.oldest, unit)})."
            )
        case Cause.MANDATORY_LIMIT:
            sentences.append(f"The mandatory limit of {at(policy.limit)} rules out a longer rung.")
        case Cause.TOP_OF_LADDER:
            sentences.append("The ladder has no longer rung.")
        case Cause.NO_FIT_ACCEPTED:
            sentences.append("No family passes the fit test, so none can support an extension.")
        case Cause.NO_BOUNDS:
            sentences.append(
                "A given distribution has no bounds, so it cannot support an extension."
            )
        case Cause.FEW_FAILURES:
            sentences.append(
                f"A verdict needs {MIN_FAILURES} failures in service and the records hold "
                f"{lives.failures}. To go on now, give a Weibull shape and its source (Weibayes)."
            )
        case Cause.FIRST_TOO_LATE:
            sentences.append(
                "That interval is not extended while the first inspection comes too late."
            )
        case Cause.NO_ESTIMATE:
            sentences.append("No distribution could be estimated from these lives.")
        case Cause.UNPROVEN | Cause.FIRST_UNPROVEN:
            weak = present if review.cause == Cause.UNPROVEN else review.first
            assert weak
            sentences.append(
                f"No unit has failed, but the use so far only proves a reliability of "
                f"{_apart(weak.lower, policy.target)} at {at(weak.interval)}, under {target}."
            )

    judged = [rung for rung in (present, review.first) if rung]
    if review.alert and review.action == Action.INSUFFICIENT_DATA:
        worst = min(judged, key=lambda rung: rung.upper)
        sentences.insert(
            0,
            f"Even the upper bound on reliability at {at(worst.interval)}, "
            f"{_apart(worst.upper, policy.target)}, misses {target}. Do not wait for more data.",
        )
    worried = [o.family for o in review.opinions if o.present < policy.target]
    if worried and review.action == Action.KEEP and review.meets_target:
        sentences.append(f"Take care: under {_listed(worried)} the present interval misses it.")
    stricter = [o.family for o in review.opinions if o.interval < review.interval]
    if stricter and review.action == Action.SHORTEN:
        new = at(review.interval)
        sentences.append(f"Take care: under {_listed(stricter)} even {new} misses it.")
    if review.evidence:
        units, age = review.evidence.units, amount(review.evidence.age, unit)
        if review.cause in (Cause.FEW_FAILURES, Cause.NO_ESTIMATE):
            sentences.append(
                f"Or, with no further failure before {age}, {units:,} units in all reaching that "
                "age would prove it."
            )
        else:
            more = "1 more unit" if units == 1 else f"About {units:,} more units"
            sentences.append(f"{more} reaching {age} unfailed would supply the evidence.")
    first = _first_inspection(review, unit)
    only_first_moves = review.action != Action.KEEP and review.interval == policy.interval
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
    delayed = review.first_interval > first.interval
    proof = ", where the 95% lower bound meets it too" if delayed else ""
    hedge = "" if estimated else "at least "
    return [
        f"From new, reliability at the first inspection, {now}, is {hedge}"
        f"{_apart(value, target)}, which {'meets' if value >= target else 'misses'} the target.",
        f"Inspect first at {start}{proof}, then every {repeat}.",
    ]


def _apart(value: float, target: float) -> str:
    """A reliability with enough decimals that rounding cannot carry it across the target."""
    text = probability(value)
    if not text[0].isdigit():
        return text
    decimals = len(text) - 2
    while decimals < 10 and (round(value, decimals) >= target) != (value >= target):
        decimals += 1
    return f"{value:.{decimals}f}"


def _listed(families: list[str]) -> str:
    *others, last = map(family_name, families)
    return f"the {', '.join(others)} and {last}" if others else f"the {last}"
