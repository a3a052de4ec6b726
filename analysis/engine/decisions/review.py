"""The interval review: shorten on the estimate, extend only on the evidence."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..common import MIN_FAILURES, Array, Code, Unfittable
from ..estimation.mle import Fit, Method, maximum_likelihood
from ..families.distribution import Distribution
from ..lives import Lives
from ..uncertainty.bounds import Band, Bounds
from .policy import Policy

# How far past the oldest age seen an extension may reach.
REACH = 1.25


class Action(Code):
    SHORTEN = "shorten"
    KEEP = "keep"
    EXTEND = "extend"
    INSUFFICIENT_DATA = "insufficient_data"


class Cause(Code):
    """The rule that decided a review."""

    BELOW_TARGET = "below_target"
    NO_RUNG_MEETS = "no_rung_meets"
    PROVEN = "proven"
    NEXT_RUNG_MISSES = "next_rung_misses"
    EVIDENCE_LACKING = "evidence_lacking"
    FAMILIES_DISAGREE = "families_disagree"
    BEYOND_DATA = "beyond_data"
    MANDATORY_LIMIT = "mandatory_limit"
    TOP_OF_LADDER = "top_of_ladder"
    NO_FIT_ACCEPTED = "no_fit_accepted"
    NO_BOUNDS = "no_bounds"
    FEW_FAILURES = "few_failures"
    NO_ESTIMATE = "no_estimate"
    UNPROVEN = "unproven"
    FIRST_UNPROVEN = "first_unproven"
    FIRST_TOO_LATE = "first_too_late"


@dataclass(frozen=True)
class Rung:
    interval: float
    value: float
    lower: float
    upper: float
    failures_per_1000: float
    planned_per_1000: float


@dataclass(frozen=True)
class Opinion:
    """One plausible family's view of the present interval and of the next rung."""

    family: str
    present: float
    next_value: float
    next_lower: float
    action: Action
    interval: float


@dataclass(frozen=True)
class Evidence:
    """So many more units must reach this age unfailed."""

    units: int
    age: float


@dataclass(frozen=True)
class Review:
    """`cause` names the rule that decided; `explain` in `wording` puts it into sentences.

    For an inspection that does not restore, `first` is the reliability from new at the first
    inspection in force, and `first_interval` is the age advised for it.
    """

    action: Action
    interval: float
    meets_target: bool | None
    cause: Cause | None
    policy: Policy
    rungs: tuple[Rung, ...] = ()
    alert: bool = False
    age_at_target: float | None = None
    point_action: Action | None = None
    point_interval: float | None = None
    opinions: tuple[Opinion, ...] = ()
    evidence: Evidence | None = None
    first: Rung | None = None
    first_interval: float | None = None

    def rung(self, interval: float) -> Rung | None:
        return next((rung for rung in self.rungs if rung.interval == interval), None)

    @property
    def next_rung(self) -> float | None:
        return _above(self.policy)


def review(
    policy: Policy,
    lives: Lives,
    fit: Fit | None,
    plausible: Mapping[str, Fit],
    *,
    shape: float | None = None,
    seed: int = 0,
) -> Review:
    """The verdict on an interval, judged on `fit`.

    An extension must also hold for every `plausible` fit, so an empty mapping allows none. `shape`
    says that the planner has gone on with Weibayes.
    """
    repeat = _review(policy, lives, fit, plausible, shape, seed)
    if policy.restores:
        return repeat
    ladder = tuple(policy.rungs.tolist())
    from_new = Policy(policy.target, policy.first_due, ladder, limit=policy.limit)
    return _joined(repeat, _review(from_new, lives, fit, plausible, shape, seed))


def _joined(repeat: Review, first: Review) -> Review:
    """One verdict for both intervals. Neither is extended while the other falls short."""
    policy = repeat.policy
    both = replace(repeat, first=first.rung(policy.first_due), alert=repeat.alert or first.alert)
    if repeat.action == Action.INSUFFICIENT_DATA:
        return both
    held = replace(both, interval=min(repeat.interval, policy.interval))
    if first.action == Action.INSUFFICIENT_DATA:
        unproven = replace(held, action=first.action, meets_target=None, cause=Cause.FIRST_UNPROVEN)
        return replace(unproven, evidence=first.evidence)
    if first.action == Action.SHORTEN:
        cause = Cause.FIRST_TOO_LATE if repeat.action == Action.EXTEND else repeat.cause
        return replace(held, action=Action.SHORTEN, cause=cause, first_interval=first.interval)
    if repeat.action == Action.SHORTEN or not repeat.meets_target:
        return replace(both, first_interval=policy.first_due)
    # The riskiest stretch between inspections is never safer than the one from new.
    start = max(first.interval, repeat.interval if policy.first_due == policy.interval else 0)
    action = Action.EXTEND if start > policy.first_due else repeat.action
    return replace(both, action=action, first_interval=start)


def _review(
    policy: Policy,
    lives: Lives,
    fit: Fit | None,
    plausible: Mapping[str, Fit],
    shape: float | None,
    seed: int,
) -> Review:
    if fit is None:
        if shape is not None and len(lives) and not lives.failures:
            return _without_failures(policy, lives, shape)
        cause = Cause.FEW_FAILURES if lives.failures < MIN_FAILURES else Cause.NO_ESTIMATE
        return _unsettled(
            Review(Action.INSUFFICIENT_DATA, policy.interval, None, cause, policy), lives
        )

    band = policy.band(fit, policy.rungs, seed)
    columns = (band.value, band.lower, band.upper, *policy.rates(fit.distribution, policy.rungs))
    rungs = tuple(Rung(*map(float, row)) for row in zip(policy.rungs, *columns, strict=True))
    action, interval = _point_rule(policy, band.value)
    result = Review(
        Action.KEEP,
        policy.interval,
        True,
        None,
        policy,
        rungs,
        alert=bool(band.upper[policy.rungs == policy.interval][0] < policy.target),
        age_at_target=policy.longest(fit.distribution, lives.oldest),
        point_action=action,
        point_interval=interval,
    )
    if lives.failures < MIN_FAILURES and shape is None:
        few = replace(
            result, action=Action.INSUFFICIENT_DATA, meets_target=None, cause=Cause.FEW_FAILURES
        )
        return _unsettled(few, lives)
    return _decide(result, lives, fit, band, plausible, seed)


def _decide(
    result: Review, lives: Lives, fit: Fit, band: Band, plausible: Mapping[str, Fit], seed: int
) -> Review:
    policy, longer = result.policy, result.next_rung
    meets = dict(zip(policy.rungs.tolist(), band.value >= policy.target, strict=True))
    bar = _bar(policy, lives)
    at_stake = longer is not None and bool(meets[longer]) and not bar
    opinions = tuple(
        _opinion(name, other, policy, band if other is fit else None, at_stake, seed)
        for name, other in plausible.items()
    )
    result = replace(result, opinions=opinions)
    if not meets[policy.interval]:
        assert result.point_action is not None and result.point_interval is not None
        enough = bool(meets[result.point_interval])
        return replace(
            result,
            action=result.point_action,
            interval=result.point_interval,
            meets_target=enough,
            cause=Cause.BELOW_TARGET if enough else Cause.NO_RUNG_MEETS,
        )
    if longer is None or bar == Cause.MANDATORY_LIMIT:
        return replace(result, cause=bar)
    if not meets[longer]:
        return replace(result, cause=Cause.NEXT_RUNG_MISSES)
    if fit.method == Method.GIVEN:
        return replace(result, cause=Cause.NO_BOUNDS)
    if not plausible:
        return replace(result, cause=Cause.NO_FIT_ACCEPTED)
    fits = [fit, *(other for other in plausible.values() if other is not fit)]
    own_lower = band.lower[policy.rungs == longer][0]
    if not bar and own_lower >= policy.target and all(o.action == Action.EXTEND for o in opinions):
        return replace(result, action=Action.EXTEND, interval=longer, cause=Cause.PROVEN)
    if not all(opinion.next_value >= policy.target for opinion in opinions):
        return replace(result, cause=Cause.FAMILIES_DISAGREE)
    evidence = _evidence(policy, lives, fits, longer, seed)
    return replace(result, cause=bar or Cause.EVIDENCE_LACKING, evidence=evidence)


def _above(policy: Policy) -> float | None:
    return min((float(rung) for rung in policy.ladder if rung > policy.interval), default=None)


def _bar(policy: Policy, lives: Lives) -> Cause | None:
    """What forbids an extension whatever the fit says, if anything does."""
    longer = _above(policy)
    if policy.limit is not None and (longer or math.inf) > policy.limit:
        return Cause.MANDATORY_LIMIT
    if longer is None:
        return Cause.TOP_OF_LADDER
    return Cause.BEYOND_DATA if longer > REACH * lives.oldest else None


def _point_rule(policy: Policy, values: Array) -> tuple[Action, float]:
    """The action and interval by Ko's rule, which trusts the estimate in both directions."""
    rungs, meets = policy.rungs, values >= policy.target
    if not meets[rungs == policy.interval][0]:
        shorter = float(rungs[meets & (rungs < policy.interval)].max(initial=rungs[0]))
        return Action.SHORTEN if shorter < policy.interval else Action.KEEP, shorter
    longer = _above(policy)
    if longer and meets[rungs == longer][0] and longer <= (policy.limit or math.inf):
        return Action.EXTEND, longer
    return Action.KEEP, policy.interval


def _opinion(
    name: str, fit: Fit, policy: Policy, band: Band | None, at_stake: bool, seed: int
) -> Opinion:
    longer = _above(policy) or math.nan
    values = policy.reliability(fit.distribution, policy.rungs, fit.lives.oldest)
    by_rung = dict(zip(policy.rungs.tolist(), values.tolist(), strict=True))
    lower = math.nan
    if at_stake and band:
        lower = float(band.lower[policy.rungs == longer][0])
    elif at_stake:
        lower = float(policy.band(fit, np.array([longer]), seed).lower[0])
    action, interval = _point_rule(policy, values)
    if action == Action.EXTEND and not lower >= policy.target:
        action, interval = Action.KEEP, policy.interval
    present, beyond = by_rung[policy.interval], by_rung.get(longer, math.nan)
    return Opinion(name, present, beyond, lower, action, interval)


def _unsettled(result: Review, lives: Lives) -> Review:
    """The review, with the number of units that would prove the present interval.

    Whatever the distribution, n units that outlive the interval beside k that did not prove the
    target once the binomial chance of k or fewer failures, I_target(n, k + 1), is 5%.
    """
    policy = result.policy
    if not policy.restores:
        return result
    early = lives.count[lives.failed & (lives.lower <= policy.interval)].sum()
    units = math.ceil(special.btdtria(0.05, early + 1, policy.target))
    return replace(result, evidence=Evidence(units, policy.interval))


def _without_failures(policy: Policy, lives: Lives, shape: float) -> Review:
    scale = Bounds().without_failures(lives, shape)
    worst = Distribution.of("weibull", shape=shape, scale=scale)
    lower = policy.reliability(worst, policy.rungs, lives.oldest)
    nothing = math.nan
    rungs = tuple(
        Rung(float(age), nothing, float(bound), 1.0, nothing, 1000 / age)
        for age, bound in zip(policy.rungs, lower, strict=True)
    )
    bound = {rung.interval: rung.lower for rung in rungs}
    result = Review(Action.KEEP, policy.interval, True, _bar(policy, lives), policy, rungs)

    def needed(age: float) -> Evidence:
        # The bound's cumulative hazard falls in proportion to the sum of age^shape.
        shortfall = math.log(max(bound[age], 1e-300)) / math.log(policy.target) - 1
        units = shortfall * -math.log(0.05) * (scale / age) ** shape
        return Evidence(max(1, math.ceil(units)), age)

    longer = result.next_rung
    if bound[policy.interval] < policy.target:
        unproven = replace(
            result, action=Action.INSUFFICIENT_DATA, meets_target=None, cause=Cause.UNPROVEN
        )
        return replace(unproven, evidence=needed(policy.interval))
    if longer is None or result.cause == Cause.MANDATORY_LIMIT:
        return result
    if bound[longer] >= policy.target and not result.cause:
        return replace(result, action=Action.EXTEND, interval=longer, cause=Cause.PROVEN)
    return replace(result, cause=result.cause or Cause.EVIDENCE_LACKING, evidence=needed(longer))


def _evidence(
    policy: Policy, lives: Lives, fits: list[Fit], longer: float, seed: int
) -> Evidence | None:
    """About how many more survivors would lift every plausible lower bound to the target."""
    age, asked = longer if policy.restores else max(lives.oldest, longer), np.array([longer])
    if not policy.restores:
        # Bootstrap bounds are too slow to search with; their width falls as 1 / sqrt(units).
        bands = [policy.band(fit, asked, seed) for fit in fits]
        levels = np.log(-np.log([[band.value[0], band.lower[0]] for band in bands]))
        room = math.log(-math.log(policy.target)) - levels[:, 0]
        growth = (((levels[:, 1] - levels[:, 0]) / room) ** 2).max()
        more = lives.units * (growth - 1)
        return Evidence(max(1, math.ceil(more)), age) if np.isfinite(more) else None

    def suffices(fit: Fit, units: int) -> bool:
        more = Lives.of(
            np.append(lives.lower, age),
            np.append(lives.upper, np.inf),
            entry=np.append(lives.entry, 0),
            count=np.append(lives.count, units),
        ).shifted(fit.distribution.origin)
        try:
            better = maximum_likelihood(fit.distribution.family, more)
        except Unfittable:
            return False
        return bool(
            policy.band(better, asked - fit.distribution.origin, seed).lower >= policy.target
        )

    enough = 1
    for fit in fits:
        too_few = enough - 1
        while not suffices(fit, enough):
            too_few, enough = enough, enough * 8
            if enough > 1e7:
                return None
        while enough > max(too_few * 1.15, too_few + 1):
            middle = max(too_few + 1, round(math.sqrt(too_few * enough)))
            too_few, enough = (too_few, middle) if suffices(fit, middle) else (middle, enough)
    return Evidence(enough, age)
