"""A cheap look at whether a compound model could do much better than a simple fit."""

from __future__ import annotations

import numpy as np
from scipy.special import xlogy

from ..common import Array
from ..estimation.mle import Fit
from ..estimation.nonparametric import weight_from
from .selection import Assessment

# benchmarks/compound.py measures what these let through, and what they miss.
SUSPECT_MISFIT, SUSPECT_P = 9.0, 0.1
RANKS = 2.0 ** np.arange(20)


def worth_trying(best: Assessment) -> bool:
    """Whether the best simple fit leaves enough unexplained for a compound one to be sought."""
    assert best.fit
    if not worst_stretch(best.fit) < SUSPECT_MISFIT:
        return True
    # Windows are spread as the fit would spread them, which hides some of its misfit.
    blurred = best.fit.lives.windowed.any()
    return bool(blurred and best.test and min(best.test.ks_p, best.test.ad_p) < SUSPECT_P)


@np.errstate(all="ignore")
def worst_stretch(fit: Fit) -> float:
    """The greatest likelihood-ratio statistic for one stretch of ages having its own hazard level.

    Stretches are shortest among the first and last failures, where a fit test sees least.
    """
    lives, count = fit.lives, fit.lives.count
    entry, lower, upper = (
        np.where(ages > 0, fit.distribution.cumhaz(ages), 0)
        for ages in (lives.entry, lives.lower, lives.last_seen)
    )
    order = np.argsort(upper[lives.failed])
    so_far, total = count[lives.failed][order].cumsum(), lives.failures
    tails = RANKS[total / 8 > RANKS]
    ranks = np.concatenate([tails, total * np.arange(1, 13) / 12, total - tails])
    cuts = np.unique(upper[lives.failed][order][np.searchsorted(so_far, ranks)])
    cuts = np.concatenate([[0], cuts, [upper.max()]])

    windowed = lives.windowed & (upper > lower)
    exact = lives.failed & ~windowed
    seen = count[exact].sum() - weight_from(upper[exact], count[exact], np.nextafter(cuts, np.inf))
    expected = _run_up(lower, count, cuts) - _run_up(entry, count, cuts)
    if windowed.any():
        width = (upper - lower)[windowed]
        into = np.clip(cuts[:, None] - lower[windowed], 0, width)
        failed = np.expm1(-into) / np.expm1(-width)
        seen = seen + failed @ count[windowed]
        expected += (failed - into / np.expm1(width)) @ count[windowed]

    def fitted(failures: Array, hazard: Array) -> Array:
        return xlogy(failures.clip(0), failures.clip(0) / np.maximum(hazard, 1e-300))

    start, end = np.triu_indices(cuts.size, 1)
    inside, due = seen[end] - seen[start], expected[end] - expected[start]
    apart = fitted(inside, due) + fitted(seen[-1] - inside, expected[-1] - due + 1e-9)
    return float(2 * (apart.max() - fitted(seen[-1], expected[-1])))


def _run_up(cumhaz: Array, count: Array, cuts: Array) -> Array:
    """For each cut, the sum over units of their cumulative hazard up to it."""
    slot = np.searchsorted(cuts, cumhaz)
    below = np.bincount(slot, count * cumhaz, cuts.size + 1).cumsum()[:-1]
    return below + cuts * (count.sum() - np.bincount(slot, count, cuts.size + 1).cumsum()[:-1])
