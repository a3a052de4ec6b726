"""A review, in a planner's sentences."""

from __future__ import annotations

import math

from ..common import MIN_FAILURES
from ..decisions.records.bound import unwatched
from ..decisions.verdict import Action, Basis, Cause, Judge, Record, Review
from ..lives import Lives
from .fits import family_name
from .numbers import amount, apart, counted, figure, listed, probability, rung_name

ASSUMED = "This rests on the planner's assumption about the distribution, not on the records alone."
NOT_IMPROVING = "This assumes only that the part does not improve with age."
LOOK_INTO = "Look into the supplier, the shop and the installation."


def headline(review: Review, unit: str) -> str:
    """Return the verdict in one sentence."""
    present, new = rung_name(review.policy.interval, unit), rung_name(review.interval, unit)
    if review.action == Action.INSUFFICIENT_DATA:
        ending = ", but it may well miss its target" if review.alert else ""
        what = f"the {present} interval"
        if review.cause == Cause.FIRST_UNPROVEN:
            what = f"the first inspection, at {rung_name(review.policy.first_due, unit)}"
        return f"Too little evidence to judge {what}{ending}."
    assumed = review.basis == Basis.ASSUMED
    says = "On an assumed distribution" if assumed else "The records say"
    if review.action != Action.KEEP and new == present and review.first_interval:
        move = "bring {} forward" if review.action == Action.SHORTEN else "delay {}"
        first, now = (rung_name(a, unit) for a in (review.first_interval, review.policy.first_due))
        return f"{says}: {move.format('the first inspection')} to {first}, from {now}."
    if review.action != Action.KEEP:
        return f"{says}: {review.action} to {new}, from {present}."
    if review.cause == Cause.NO_INTERVAL_HELPS:
        return f"Keep the interval at {present}: it misses its target, but no interval helps."
    if review.cause == Cause.GROUP_MISSES:
        return f"The {present} interval misses its target for {_named(review.unproven_groups)}."
    if review.meets_target:
        return f"Keep the interval at {present}{', on an assumed distribution' * assumed}."
    return f"Keep the interval at {present}, the shortest rung, though it misses its target."


def explain(review: Review, lives: Lives, unit: str, failed_on_fit: int = 0) -> list[str]:
    """Return why the review came out as it did: the counts, then the rule, then what else."""
    sentences = [
        " ".join(filter(None, [_counts(review, lives, unit), _standing(review, lives, unit)])),
        _rule(review, lives, unit),
        _evidence(review, unit),
        *_first_inspection(review, unit),
        *_cares(review, unit),
    ]
    if failed_on_fit:
        sentences.append(f"Not counted here: {counted(failed_on_fit, 'failure')} on fit.")
    return [sentence for sentence in sentences if sentence]


def _counts(review: Review, lives: Lives, unit: str) -> str:
    """Return what the records hold at the rung that the verdict is about."""
    record = review.record(max(review.interval, review.policy.interval))
    assert record
    age = rung_name(record.interval, unit)
    passed = f"{counted(record.passed, 'unit')} {'has' if record.passed == 1 else 'have'}"
    failed = f"{record.failed:,}" if record.failed else "none"
    if lives.count[lives.upper <= record.interval].sum() < record.failed:
        failed = f"up to {failed}"
    return (
        f"{passed if record.passed else 'No unit has'} passed {age}, and {failed} failed before it."
    )


def _standing(review: Review, lives: Lives, unit: str) -> str:
    """Return how the present interval stands against the target."""
    policy = review.policy
    rung, record = review.rung(policy.interval), review.record(policy.interval)
    assert rung and record
    if review.action == Action.INSUFFICIENT_DATA or review.interval > policy.interval:
        return ""
    measure = "reliability at" if policy.restores else "reliability between inspections every"
    what = f"{measure} {rung_name(policy.interval, unit)}"
    value, hedge = (rung.value if review.judge == Judge.FIT else record.value), ""
    thin = math.isnan(value) or lives.failures < MIN_FAILURES
    source = "By the fit" if review.judge == Judge.FIT else "By the records alone"
    if review.basis == Basis.ASSUMED and review.judge != Judge.FIT:
        source, value, hedge = "With the shape assumed", rung.lower, "at least "
    elif review.judge != Judge.FIT and record.upper < policy.target and thin:
        value, hedge = record.upper, "at most "
    elif review.judge != Judge.FIT and value == 1:
        # With no failure the estimate is 1, however few the units. Only the bound says anything.
        if record.lower < policy.target:
            return ""
        value, hedge = record.lower, "at least "
    elif math.isnan(value):
        return ""
    side = "meets" if value >= policy.target else "misses"
    shown = f"{hedge}{apart(value, policy.target)}"
    return f"{source}, {what} is {shown}, which {side} the {policy.target:g} target."


def _rule(review: Review, lives: Lives, unit: str) -> str:
    """Return what the rule that decided has to say."""
    policy = review.policy
    new, longer = (rung_name(age or 0, unit) for age in (review.interval, review.next_rung))
    next_rung = f"The next rung, {longer}{'' if policy.restores else ' between inspections'},"
    match review.cause:
        case Cause.PROVEN:
            return _proof(review, unit)
        case Cause.BELOW_TARGET if review.meets_target:
            return f"{new} is the longest rung that is estimated to meet it."
        case Cause.BELOW_TARGET:
            return f"{new} is the longest rung that may meet it; the records cannot yet show that."
        case Cause.NO_RUNG_MEETS:
            missed = f"Even {new}{_estimate(review)} misses the {policy.target:g} target."
            return f"{missed} {_enough(review, unit)}"
        case Cause.NO_INTERVAL_HELPS:
            return (
                "No shorter rung is shown to cut the failures. Where they come early in life or at "
                f"random, renewing sooner prevents none, and may add some. {LOOK_INTO}"
            )
        case Cause.GROUP_MISSES:
            return (
                f"Units of {_named(review.unproven_groups)} fail sooner than the rest, and even "
                "their upper bound misses the target. Study that group by itself."
            )
        case Cause.NEXT_RUNG_MISSES:
            return f"{next_rung} would miss it."
        case Cause.EVIDENCE_LACKING:
            record = review.record(review.next_rung or 0)
            return f"{next_rung} is not proven: {_bound(record, review)}."
        case Cause.OLDEST_IN_DOUBT:
            what = "It" if review.action == Action.INSUFFICIENT_DATA else next_rung
            return (
                f"{what} is not proven for the oldest units: few have reached those ages, "
                "and the records do not rule out wear-out there."
            )
        case Cause.BEYOND_DATA:
            return f"{next_rung} is not proven: no unit has been watched to that age."
        case Cause.CONTRADICTED:
            return f"{next_rung} meets it only on an assumption that the records contradict."
        case Cause.GROUP_UNPROVEN:
            return _groups(review, longer)
        case Cause.FAILURES_SET_ASIDE:
            return (
                f"{next_rung} is proven only without the failures that were set aside. Mend the "
                f"records of {listed(sorted(set(review.set_aside)))}."
            )
        case Cause.REMOVALS_MISSING:
            return (
                f"{next_rung} is not proven, because the latest removals may be missing. Import "
                "them, or end the study on the day of the last removal."
            )
        case Cause.MANDATORY_LIMIT:
            limit = rung_name(policy.limit or 0, unit)
            return f"The mandatory limit of {limit} rules out a longer rung."
        case Cause.TOP_OF_LADDER:
            return "The ladder has no longer rung."
        case Cause.FIRST_TOO_LATE:
            return "That interval is not extended while the first inspection comes too late."
    return _lack(review, lives, unit)


def _proof(review: Review, unit: str) -> str:
    if review.bound is None:
        return ""
    target = review.policy.target
    at = "at" if review.policy.restores else "between inspections every"
    bound = (
        f"reliability {at} {rung_name(review.interval, unit)} is at least "
        f"{apart(review.bound, target)} with 95% confidence, which meets the {target:g} target"
    )
    if review.basis == Basis.RISING_HAZARD:
        return f"Older units show that {bound}. {NOT_IMPROVING}"
    if review.basis == Basis.ASSUMED:
        if len(review.opinions) > 1:
            return f"For every plausible family, {bound}."
        return f"On the assumed distribution, {bound}."
    if review.pooled_from:
        return (
            f"With no distribution assumed, {bound}. Past an age of "
            f"{amount(review.pooled_from, unit)} few units were watched, so there it is an average."
        )
    return f"With no distribution assumed, {bound}."


def _bound(record: Record | None, review: Review) -> str:
    assert record
    target = review.policy.target
    lower = apart(record.lower, target)
    return f"the records' 95% lower bound is {lower}, under the {target:g} target"


def _estimate(review: Review) -> str:
    """Return the reliability at the advised rung, in brackets, if it is known to miss."""
    at = (review.rung if review.judge == Judge.FIT else review.record)(review.interval)
    target = review.policy.target
    return f" (R {apart(at.value, target)})" if at and at.value < target else ""


def _enough(review: Review, unit: str) -> str:
    age = review.age_at_target
    if not age or age >= review.interval:
        return "The part needs engineering action."
    about = f"{figure(age, 3)} {unit}".strip()
    return f"Only an interval of about {about} would meet it, so the part needs engineering action."


def _named(groups: tuple[str, ...]) -> str:
    return listed([f"“{name}”" if name else "no named group" for name in groups])


def _groups(review: Review, longer: str) -> str:
    sentence = (
        f"The fleet as a whole meets it at {longer}, but units of {_named(review.unproven_groups)} "
        "fail sooner than the rest, and are not proven by themselves."
    )
    if review.proven_groups:
        sentence += f" Those of {_named(review.proven_groups)} could be extended alone."
    return sentence


def _lack(review: Review, lives: Lives, unit: str) -> str:
    """Return why nothing shows whether the interval meets its target."""
    first = review.cause == Cause.FIRST_UNPROVEN
    record = review.first_record if first else review.record(review.policy.interval)
    assert record
    age = rung_name(record.interval, unit)
    if review.cause == Cause.AGES_UNWATCHED:
        gaps = [gap for gap in unwatched(lives) if gap[0] < record.interval]
        start, end = max(gaps, key=lambda gap: gap[1] - gap[0], default=(lives.oldest, math.inf))
        span = f"from {figure(start)} to {amount(min(end, record.interval), unit)}"
        if start >= record.interval or not review.policy.restores:
            span = f"for {age} at a stretch"
        return f"No unit was watched {span}, so any verdict would be an extrapolation."
    why = f"An estimate needs {MIN_FAILURES} failures, and the records hold {lives.failures}."
    if lives.failures >= MIN_FAILURES:
        why = "They do not show whether the failures came before that age or after it."
    return f"At {age}{' from new' * first}, {_bound(record, review)}. {why}"


def _evidence(review: Review, unit: str) -> str:
    evidence = review.evidence
    if not evidence:
        return ""
    whose = ""
    if evidence.groups:
        whose = f" in {'each of ' * (len(evidence.groups) > 1)}{_named(evidence.groups)}"
    sentence = (
        f"{counted(evidence.units, 'more unit')}{whose}, watched from "
        f"new to {rung_name(evidence.age, unit)} without a failure, would prove it."
    )
    if review.cause == Cause.BEYOND_DATA and review.policy.restores:
        sentence += " Under a hard time none gets there, unless some may fly on as a trial."
    return sentence


def _first_inspection(review: Review, unit: str) -> list[str]:
    first, record, target = review.first, review.first_record, review.policy.target
    if not (first and record and review.first_interval):
        return []
    now, start, repeat = (
        rung_name(age, unit) for age in (first.interval, review.first_interval, review.interval)
    )
    proof = ", which is proven too" if review.first_interval > first.interval else ""
    return [
        f"From new, the records put reliability at the first inspection, {now}, between "
        f"{apart(record.lower, target)} and {probability(record.upper).removeprefix('above ')}.",
        f"Inspect first at {start}{proof}, then every {repeat}.",
    ]


def _cares(review: Review, unit: str) -> list[str]:
    """Return what should give a reader pause, whatever the verdict."""
    policy, found = review.policy, []
    present = review.rung(policy.interval)
    if review.basis == Basis.ASSUMED:
        found.append(ASSUMED)
    judged = [rung for rung in (present, review.first) if rung and rung.upper < policy.target]
    if judged and review.action == Action.INSUFFICIENT_DATA:
        found.append(
            f"Take care: even the fit's upper bound on reliability at "
            f"{rung_name(judged[0].interval, unit)} misses the target."
        )
    worried = [family_name(o.family) for o in review.opinions if o.present < policy.target]
    if worried and review.action == Action.KEEP and review.meets_target:
        found.append(f"Take care: under the {listed(worried)} the present interval misses it.")
    stricter = [family_name(o.family) for o in review.opinions if o.interval < review.interval]
    if stricter and review.action == Action.SHORTEN:
        new = rung_name(review.interval, unit)
        found.append(f"Take care: under the {listed(stricter)} even {new} misses it.")
    return found
