"""Goodness of fit: Kolmogorov-Smirnov and Anderson-Darling, judged by parametric bootstrap.

Without censoring the statistics are the textbook ones. With it, the gap to Kaplan-Meier is ruled
by the last few units at risk and sees little; the gap used here weighs each age by its evidence.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, bdtrc

from ..common import MIN_FAILURES, SIGNIFICANCE, Array
from ..estimation.mle import Fit
from ..estimation.nonparametric import Steps
from ..families import Family
from ..families.compound import Compound
from ..families.distribution import Distribution
from ..lives import Lives
from ..uncertainty.bootstrap import CensoringScheme, Copies, refit
from .large_samples import binned_copies

# The bootstrap looks at its count after each round, and stops once the answer is this clear.
ROUNDS = (30, 70, 100, 200, 599)
DOUBT, FEWEST = 0.004, 20
# A statistic this many standard deviations above its copies' mean needs no more of them. Its p is
# given as the least that 200 copies could show.
GROSS, LEAST_P = 6.0, 1 / 201
THRESHOLD_SHARES = (0.0, 0.3, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99)


@dataclass(frozen=True)
class FitTest:
    """Bootstrap p-values from `copies` simulated samples; NaN if too few could be refitted."""

    ks_p: float
    ad: float
    ad_p: float
    copies: int


@np.errstate(all="ignore")
def ks_distance(distribution: Distribution, lives: Lives, steps: Steps) -> float:
    """The largest gap between the fitted curve and the nonparametric estimate."""
    if not steps.age.size:
        return np.nan
    unseen = distribution.cumhaz(steps.start) if steps.start else 0.0

    def fitted(ages: Array) -> Array:
        return -np.expm1(unseen - distribution.cumhaz(ages))

    at_end = fitted(steps.age)
    at_start = at_end if steps.since is steps.age else fitted(steps.since)
    before = np.abs(at_start - np.append(0, steps.failed[:-1]))[steps.since > 0]
    after = np.abs(at_end - steps.failed)[steps.age > 0]
    last = np.abs(fitted(np.array([max(lives.oldest, steps.age[-1])])) - steps.failed[-1])
    return float(np.max([before.max(initial=0), after.max(initial=0), last[0]]))


@np.errstate(all="ignore")
def fit_test(fit: Fit, scheme: CensoringScheme, seed: int) -> FitTest:
    """How often lives simulated from the fit, watched the same way and refitted, fit as badly."""
    truth, lives = fit.distribution, fit.lives
    real = Copies(lives.entry[None], lives.lower[None], lives.upper[None])
    real = real.shifted(truth.origin) if truth.origin else real
    observed = _statistics(truth.family, truth.theta[:, None], real, lives.count)
    bar = observed * (1 - 1e-6)
    binned = binned_copies(fit)
    rng = np.random.default_rng(seed)
    seen, gross = np.empty((2, 0)), np.zeros(2, bool)
    # Compound refits are slow, so they stop at 200 copies.
    for total in ROUNDS[:3] if isinstance(truth.family, Compound) else ROUNDS:
        values = binned.statistics(total, rng) if binned else _simulated(fit, scheme, total, rng)
        seen = np.hstack([seen, values[:, ~np.isnan(values[0])]])
        worse, copies = (seen >= bar).sum(axis=1), seen.shape[1]
        if copies >= FEWEST and lives.failures >= MIN_FAILURES:
            gross = (worse == 0) & (bar[:, 0] > seen.mean(axis=1) + GROSS * seen.std(axis=1))
        k = int(worse[0])
        clear = copies and min(bdtr(k, copies, SIGNIFICANCE), _at_least(k, copies)) < DOUBT
        if gross[0] or (clear and copies >= FEWEST) or (not copies and total > ROUNDS[0]):
            break
    if copies < FEWEST or not np.isfinite(observed[0, 0]):
        return FitTest(np.nan, float(observed[1, 0]), np.nan, copies)
    p = (worse + 1) / (copies + 1)
    ks_p, ad_p = np.where(gross, np.minimum(p, LEAST_P), p)
    return FitTest(float(ks_p), float(observed[1, 0]), float(ad_p), copies)


def _at_least(k: int, copies: int) -> float:
    return float(bdtrc(k - 1, copies, SIGNIFICANCE)) if k else 1.0


def _simulated(fit: Fit, scheme: CensoringScheme, copies: int, rng: np.random.Generator) -> Array:
    """Return D and A-squared for copies that are drawn unit by unit and refitted."""
    truth, values = fit.distribution, [np.empty((2, 0))]
    for size in scheme.batches(copies):
        theta, drawn = _refitted(fit, scheme.draw(truth, size, rng))
        if theta.size:
            values.append(_statistics(truth.family, theta, drawn, np.ones(scheme.size)))
    # D shrinks as the root of the sample's size, and the copies may be smaller than the sample.
    return np.hstack(values) * np.array([[np.sqrt(scheme.share)], [1]])


def _refitted(fit: Fit, copies: Copies) -> tuple[Array, Copies]:
    """Each copy's own parameters, and its ages from its own threshold. Failed refits drop out."""
    truth = fit.distribution
    if not fit.estimated:
        return np.repeat(truth.theta[:, None], len(copies.lower), 1), copies.shifted(truth.origin)
    if fit.estimated == truth.family.size:
        copies = copies.shifted(truth.origin) if truth.origin else copies
        maxima = refit(truth, copies)
        return maxima.theta[:, maxima.found], copies.where(maxima.found)
    first = np.nan_to_num(copies.upper.min(axis=1, keepdims=True), posinf=0)
    searches = [refit(truth, copies.shifted(share * first)) for share in THRESHOLD_SHARES]
    heights = np.array([np.where(s.found, s.jet[0], -np.inf) for s in searches])
    best, found = heights.argmax(axis=0), np.isfinite(heights.max(axis=0))
    theta = np.array([maxima.theta for maxima in searches])[best, :, np.arange(best.size)].T
    shift = np.array(THRESHOLD_SHARES)[best, None] * first
    return theta[:, found], copies.shifted(shift).where(found)


def _statistics(family: Family, theta: Array, ages: Copies, count: Array) -> Array:
    """D and A-squared for each row, scaled by the share failed so that copies compare fairly."""
    knots, gap, slope = _gaps(family, theta, ages, count / count.sum())
    width = np.diff(knots, axis=1)
    start, end = knots[:, :-1], knots[:, 1:]
    distance = np.maximum(np.abs(gap), np.abs(gap + slope * width)).max(axis=1)
    # On each piece the gap is a + b u, and (a + b u)^2 / (u (1 - u)) integrates in closed form.
    at_0, at_1 = gap - slope * start, gap + slope * (1 - start)
    area = (
        at_0**2 * np.log1p(width / np.maximum(start, 1e-300))
        + at_1**2 * np.log1p(width / np.maximum(1 - end, 1e-16))
        - slope**2 * width
    )
    share = np.maximum((ages.upper < np.inf) @ count, 1) / count.sum()
    return np.array([distance / np.sqrt(share), count.sum() * area.sum(axis=1) / share])


def _gaps(family: Family, theta: Array, ages: Copies, weight: Array) -> tuple[Array, Array, Array]:
    """The lives' distribution minus the fit's, as straight pieces over u = F(age).

    Each life is spread over the ages it may have ended at, as the fit would spread it, and the
    same life spread from its entry is taken away. Returns knots, and each piece's gap and slope.
    """

    def share_failed(age: Array) -> Array:
        cumhaz = family.cumhaz(theta[:, :, None], family.axis(age))
        return np.where(age == 0, 0, -np.expm1(-cumhaz))

    lower = share_failed(ages.lower)
    failed = ages.upper < np.inf
    windowed = (failed & (ages.upper > ages.lower)).any()
    upper = np.where(failed, share_failed(ages.upper) if windowed else lower, 1)
    narrow = upper - lower < 1e-6
    rate = np.where(narrow, 0, weight / (upper - lower))
    late = ages.entry.any(axis=0)
    edge = np.ones((len(lower), 1))
    # Rows of: where, the jump there, and the change of slope there.
    marks = [(0 * edge, 0 * edge, -weight[~late].sum() * edge), (lower, narrow * weight, rate)]
    if windowed:
        marks.append((upper, 0 * rate, -rate))
    if late.any():
        entry = share_failed(ages.entry[:, late])
        spent = 1 - entry < 1e-6
        marks.append((entry, spent * -weight[late], np.where(spent, 0, weight[late] / (entry - 1))))
    knot, jump, bend = (np.hstack(column) for column in zip(*marks, strict=True))
    if (knot[:, 1:] < knot[:, :-1]).any():
        order = np.argsort(knot, axis=1) + knot.shape[1] * np.arange(len(knot))[:, None]
        knot, jump, bend = (column.ravel()[order] for column in (knot, jump, bend))
    knot = np.hstack([knot, edge])
    width, slope = np.diff(knot, axis=1), bend.cumsum(axis=1)
    rise = slope * width
    gap = (jump + rise).cumsum(axis=1) - rise
    return knot, np.where(width > 0, gap, 0), slope
