"""What fitted curves alone would advise. These are shown beside the verdict."""

from __future__ import annotations

import math

from ..common import Array
from ..estimation.mle import Fit
from .policy import Policy
from .verdict import Action, Opinion


def point_rule(policy: Policy, values: Array) -> tuple[Action, float]:
    """The action and interval by Ko's rule, which trusts the estimate in both directions."""
    rungs, meets = policy.rungs, values >= policy.target
    if not meets[rungs == policy.interval][0]:
        shorter = float(rungs[meets & (rungs < policy.interval)].max(initial=rungs[0]))
        return Action.SHORTEN if shorter < policy.interval else Action.KEEP, shorter
    longer = policy.next_rung
    if longer and meets[rungs == longer][0] and longer <= (policy.limit or math.inf):
        return Action.EXTEND, longer
    return Action.KEEP, policy.interval


def opinion(name: str, fit: Fit, policy: Policy, lower: float) -> Opinion:
    """One family's advice. `lower` is its bound at the next rung, or NaN if none is at stake."""
    longer = policy.next_rung or math.nan
    values = policy.reliability(fit.distribution, policy.rungs, fit.lives.oldest)
    by_rung = dict(zip(policy.rungs.tolist(), values.tolist(), strict=True))
    action, interval = point_rule(policy, values)
    if action == Action.EXTEND and not lower >= policy.target:
        action, interval = Action.KEEP, policy.interval
    present, beyond = by_rung[policy.interval], by_rung.get(longer, math.nan)
    return Opinion(name, present, beyond, lower, action, interval)
