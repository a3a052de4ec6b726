"""How clearly lives show wear-out or early failure, for screening many parts at once."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from scipy.special import ndtr

from ..estimation.mle import maximum_likelihood
from ..families import FAMILIES, KnownShape
from ..lives import Lives

# A shape within this factor of 1 counts as a steady rate. With hundreds of failures, slight
# faults in the records would otherwise be enough to show a trend.
STEADY_WITHIN = 1.1
ONE_SIDED_95 = 1.645
# The search for a bound ends this far from the estimate, as a factor.
FURTHEST = 20.0


class Ageing(NamedTuple):
    """A Weibull shape with its 90% bounds, and the two-sided p of its being steady.

    A bound that the lives do not give is 0 or infinite.
    """

    shape: float
    lower: float
    upper: float
    p: float


def ageing(lives: Lives) -> Ageing:
    """Return the shape by profile likelihood. Raises Unfittable if the lives give none."""
    lives = lives.informative().merged()
    best = maximum_likelihood(FAMILIES["weibull"], lives)
    shape = best.params["shape"]

    def root_at(factor: float) -> float:
        pinned = maximum_likelihood(KnownShape(spread=1 / (shape * factor)), lives)
        return math.sqrt(max(0.0, 2 * (best.loglik - pinned.loglik)))

    nearest_steady = min(max(shape, 1 / STEADY_WITHIN), STEADY_WITHIN)
    p = float(2 * ndtr(-root_at(nearest_steady / shape)))
    first_step = 1.3 / math.sqrt(lives.failures)
    down = _reach(lambda step: root_at(math.exp(-step)), first_step)
    up = _reach(lambda step: root_at(math.exp(step)), first_step)
    return Ageing(shape, shape * math.exp(-down), shape * math.exp(up), p)


def least_clear(first: Ageing, second: Ageing) -> Ageing:
    """Return the first's shape, with only as much certainty as both readings allow."""
    agree = (first.shape > 1) == (second.shape > 1)
    return Ageing(
        first.shape,
        min(first.lower, second.lower),
        max(first.upper, second.upper),
        max(first.p, second.p) if agree else 1.0,
    )


def _reach(root: Callable[[float], float], step: float) -> float:
    """Return the step in log shape at which the signed root reaches a bound, or infinity.

    The root is nearly proportional to the step, so scaling the step settles in a few rounds.
    """
    for _ in range(30):
        reached = root(step)
        if abs(reached - ONE_SIDED_95) < 1e-3:
            return step
        step *= min(ONE_SIDED_95 / max(reached, 1e-9), 3.0)
        if step > math.log(FURTHEST):
            break
    return math.inf
