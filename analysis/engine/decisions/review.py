"""The interval review: the records prove an extension, and the fit explains it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..diagnosis.trend import Trend
from ..lives import Lives
from . import proof
from .case import NEARLY, Case, enough_units
from .opinions import opinion, point_rule
from .policy import Policy
from .records import bound
from .records.inspections import between
from .verdict import Action, Basis, Cause, Judge, Review

# A rule gives the verdict, or None to leave it to the next. It starts from a draft that keeps.
Rule = Callable[[Case, Review], Review | None]
# A shorter interval must leave less than this share of the failures to count as a cut.
WORTHWHILE = 0.99


def review(case: Case) -> Review:
    """Return the verdict on an interval, and on the first inspection where that is apart."""
    policy = case.policy
    if policy.restores:
        return _decide(case, RULES)
    # An earlier inspection cannot add failures, as an earlier replacement can.
    rules = [rule for rule in RULES if rule is not keep_if_no_interval_helps]
    from_new = Policy(
        policy.target, policy.first_due, tuple(policy.rungs.tolist()), limit=policy.limit
    )
    return _joined(_decide(case, rules), _decide(replace(case, policy=from_new), rules))


def extend_if_proven(case: Case, draft: Review) -> Review | None:
    """Go up one rung if it is proven for the fleet, for each lagging group, and with any failures
    that were set aside. Survivors prove nothing if their removals may be missing.
    """
    longer = _allowed_rung(case.policy)
    if not longer or not (found := proof.proof(case, longer)):
        return None
    if not case.policy.restores and case.misses(longer):
        return None
    basis = found.basis if found.basis == Basis.ASSUMED else None
    if case.removals_missing:
        return replace(draft, cause=Cause.REMOVALS_MISSING, basis=basis)
    if unproven := proof.unproven_groups(case, longer):
        if _groups_missing(case, case.policy.interval):
            return None
        alone = [name for name, own in case.groups.items() if proof.by_records(case, own, longer)]
        return replace(
            draft,
            cause=Cause.GROUP_UNPROVEN,
            basis=basis,
            unproven_groups=tuple(unproven),
            proven_groups=tuple(alone),
            evidence=None if _groups_missing(case, longer) else proof.evidence(case, longer),
        )
    if not proof.survives_set_aside(case, longer, found):
        return replace(draft, cause=Cause.FAILURES_SET_ASIDE, basis=basis)
    return replace(
        draft,
        action=Action.EXTEND,
        interval=longer,
        cause=Cause.PROVEN,
        basis=found.basis,
        bound=found.lower,
        pooled_from=proof.pooled_from(case, case.lives, longer),
        in_force_proven=True,
    )


def keep_if_no_interval_helps(case: Case, draft: Review) -> Review | None:
    """Where new units fail the most, replacing sooner only adds failures."""
    interval = case.policy.interval
    if not case.misses(interval):
        return None
    shorter = [age for age in case.shown if age < interval] or [interval / 2]
    if not all(_adds_failures(case, age) for age in shorter):
        return None
    return replace(_missing(case, draft), meets_target=False, cause=Cause.NO_INTERVAL_HELPS)


def shorten_if_it_misses(case: Case, draft: Review) -> Review | None:
    """Go down to the longest rung that meets the target, or else to the shortest that helps."""
    interval = case.policy.interval
    if not case.misses(interval):
        return None
    shorter = [age for age in case.shown if age < interval]
    helpful = [age for age in shorter if not _adds_failures(case, age)] or shorter or [interval]
    meeting = [age for age in helpful if not case.seems_to_miss(age)]
    new = max(meeting, default=helpful[0])
    return replace(
        _missing(case, draft),
        action=Action.SHORTEN if new < interval else Action.KEEP,
        interval=new,
        meets_target=(_shown_to_meet(case, new) or None) if meeting else False,
        cause=Cause.BELOW_TARGET if meeting else Cause.NO_RUNG_MEETS,
    )


def warn_if_a_group_misses(case: Case, draft: Review) -> Review | None:
    """The fleet's figure must not hide a group whose own records miss the target."""
    missing = _groups_missing(case, case.policy.interval)
    if not missing:
        return None
    return replace(
        draft,
        meets_target=False,
        cause=Cause.GROUP_MISSES,
        misses=True,
        alert=True,
        unproven_groups=tuple(missing),
    )


def say_if_nothing_shows(case: Case, draft: Review) -> Review | None:
    """Give no verdict where neither the fit nor the records can judge the present interval."""
    interval, target = case.policy.interval, case.policy.target
    if _shown_to_meet(case, interval):
        return None
    cause = Cause.FEW_FAILURES if case.lives.failures else Cause.UNPROVEN
    reached = NEARLY * interval <= case.lives.oldest
    if len(case.lives) and not (case.covers(interval) and reached):
        cause = Cause.AGES_UNWATCHED
    elif case.record(interval).lower >= target:
        cause = Cause.OLDEST_IN_DOUBT
    return replace(
        draft,
        action=Action.INSUFFICIENT_DATA,
        meets_target=None,
        cause=cause,
        judge=None,
        basis=None,
        alert=case.fitted[interval][2] < target,
        evidence=proof.evidence(case, interval),
    )


def keep_otherwise(case: Case, draft: Review) -> Review:
    """Say what stands between the interval and the next rung."""
    policy, longer = case.policy, _allowed_rung(case.policy)
    if not longer:
        limited = policy.limit is not None and (policy.next_rung or math.inf) > policy.limit
        return replace(draft, cause=Cause.MANDATORY_LIMIT if limited else Cause.TOP_OF_LADDER)
    assumed_to_meet = proof.could_assume(case) and case.fitted[longer][1] >= policy.target
    if assumed_to_meet and proof.contradicts(case, longer):
        return replace(draft, cause=Cause.CONTRADICTED)
    if case.misses(longer):
        return replace(draft, cause=Cause.NEXT_RUNG_MISSES)
    cause = Cause.EVIDENCE_LACKING if case.record(longer).passed else Cause.BEYOND_DATA
    if case.record(longer).lower >= policy.target:
        cause = Cause.OLDEST_IN_DOUBT
    return replace(draft, cause=cause, evidence=proof.evidence(case, longer))


RULES: list[Rule] = [
    extend_if_proven,
    keep_if_no_interval_helps,
    shorten_if_it_misses,
    warn_if_a_group_misses,
    say_if_nothing_shows,
    keep_otherwise,
]


def _decide(case: Case, rules: list[Rule]) -> Review:
    draft = _draft(case)
    return next(verdict for rule in rules if (verdict := rule(case, draft)))


def _draft(case: Case) -> Review:
    """Return a verdict of keep, with the figures that every verdict shows."""
    policy, fit, band = case.policy, case.fit, case.band
    interval = policy.interval
    by_records = proof.by_records(case, case.lives, interval)
    on_assumption = case.worst or (case.assumed and case.judge(interval) == Judge.FIT)
    draft = Review(
        Action.KEEP,
        interval,
        True,
        None,
        policy,
        case.rungs,
        basis=Basis.ASSUMED if on_assumption and not by_records else None,
        records=tuple(map(case.record, case.shown)),
        judge=case.judge(interval),
        in_force_proven=proof.is_proven(case, interval),
        set_aside=case.set_aside,
    )
    if not (fit and band):
        return draft
    longer = _allowed_rung(policy)
    at_stake = longer if longer and case.fitted[longer][0] >= policy.target else None
    action, advised = point_rule(policy, band.value)
    return replace(
        draft,
        age_at_target=policy.longest(fit.distribution, case.lives.oldest),
        point_action=action,
        point_interval=advised,
        opinions=tuple(
            opinion(name, other, policy, case.rival_lower(name, at_stake) if at_stake else math.nan)
            for name, other in case.plausible.items()
        ),
    )


def _missing(case: Case, draft: Review) -> Review:
    """Return the draft for an interval that misses its target."""
    interval, by_fit = case.policy.interval, draft.judge == Judge.FIT
    upper = (case.fitted if by_fit else case.shown)[interval][2]
    return replace(
        draft,
        misses=True,
        in_force_proven=False,
        alert=upper < case.policy.target,
        age_at_target=draft.age_at_target if by_fit else _last_age_meeting(case),
    )


def _last_age_meeting(case: Case) -> float | None:
    """Return the age at which the records' own estimate first misses the target."""
    beyond = case.steps.since[case.steps.failed > 1 - case.policy.target]
    return float(beyond[0]) or None if case.policy.restores and beyond.size else None


def _allowed_rung(policy: Policy) -> float | None:
    """Return the next rung, unless a mandatory limit rules it out."""
    longer = policy.next_rung
    return longer if longer and longer <= (policy.limit or math.inf) else None


def _shown_to_meet(case: Case, age: float) -> bool:
    """Return whether a rung that is not shown to miss the target is shown to meet it."""
    by_fit = case.judge(age) == Judge.FIT and case.covers(age)
    estimated = by_fit or case.record(age).value >= case.policy.target
    return (case.many_failures and estimated) or proof.proof(case, age) is not None


def _adds_failures(case: Case, age: float) -> bool:
    """Return whether renewing at this age is known not to cut the failures per unit of use."""
    # Failures found at one inspection age say nothing of when they happened.
    blind = case.trend == Trend.UNKNOWN and case.lives.windowed.any()
    if blind or not case.policy.restores:
        return False
    (then, now), _ = case.rates(np.array([age, case.policy.interval]))
    return bool(then >= WORTHWHILE * now)


def _groups_missing(case: Case, age: float) -> list[str]:
    """Return the lagging groups whose own upper bound misses the target at a rung."""
    policy = case.policy

    def upper(lives: Lives) -> float:
        if policy.restores:
            return bound.upper_bound(lives, age)
        return between(lives, age, enough_units(policy))[2]

    return [name for name in case.lagging if upper(case.groups[name]) < policy.target]


def _joined(repeat: Review, first: Review) -> Review:
    """One verdict for both intervals. Neither is extended while the other falls short."""
    policy = repeat.policy
    both = replace(
        repeat,
        first=first.rung(policy.first_due),
        first_record=first.record(policy.first_due),
        alert=repeat.alert or first.alert,
        misses=repeat.misses or first.misses,
        in_force_proven=repeat.in_force_proven and first.in_force_proven,
    )
    held = both
    if repeat.action == Action.EXTEND:
        held = replace(both, interval=policy.interval, basis=None, bound=None)
    if repeat.evidence and first.evidence and first.action == Action.INSUFFICIENT_DATA:
        units = max(repeat.evidence.units, first.evidence.units)
        age = max(repeat.evidence.age, first.evidence.age)
        both = replace(both, evidence=replace(repeat.evidence, units=units, age=age))
    if repeat.action == Action.INSUFFICIENT_DATA and first.action != Action.SHORTEN:
        return both
    if first.action == Action.INSUFFICIENT_DATA and not repeat.misses:
        unproven = replace(held, action=first.action, meets_target=None, cause=Cause.FIRST_UNPROVEN)
        return replace(unproven, basis=None, evidence=first.evidence)
    if first.action == Action.SHORTEN:
        cause = Cause.FIRST_TOO_LATE if repeat.action == Action.EXTEND else repeat.cause
        return replace(held, action=Action.SHORTEN, cause=cause, first_interval=first.interval)
    if repeat.misses:
        return replace(both, first_interval=policy.first_due)
    if first.misses:
        missed = replace(held, action=Action.KEEP, meets_target=False, cause=Cause.FIRST_TOO_LATE)
        if first.cause == Cause.GROUP_MISSES:
            missed = replace(missed, cause=first.cause, unproven_groups=first.unproven_groups)
        return replace(missed, first_interval=policy.first_due)
    # The riskiest stretch between inspections is never safer than the one from new.
    start = max(first.interval, repeat.interval if policy.first_due == policy.interval else 0)
    action = Action.EXTEND if start > policy.first_due else repeat.action
    bases = [basis for basis in Basis if basis in (repeat.basis, first.basis)]
    # The verdict is labelled with the weaker of its two bases.
    return replace(both, action=action, first_interval=start, basis=bases[-1] if bases else None)
