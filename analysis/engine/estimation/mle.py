"""Maximum likelihood for one family, with the check that a maximum exists."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ..common import Array, Code, Obstacle, Unfittable
from ..families import Family
from ..families.compound import Compound
from ..families.distribution import Distribution
from ..families.weibull import Weibull
from ..lives import Lives
from .compound import best_peak
from .condensing import condensed_lives
from .likelihood import Likelihood
from .newton import covariance, maximise

# Late entry can give the likelihood a second peak, but only while failures are few.
MANY_STARTS_BELOW = 200


class Method(Code):
    """Where a fit's parameters came from."""

    MLE = "mle"
    RRX = "rrx"
    RRY = "rry"
    GIVEN = "given"


@dataclass(frozen=True, eq=False)
class Fit:
    """A distribution, and how it came from the lives."""

    distribution: Distribution
    lives: Lives
    loglik: float
    estimated: int
    method: str = Method.MLE
    # Of the working parameters; only a maximum-likelihood fit has one.
    covariance: Array | None = None
    # The maximum-likelihood fit that lends its bounds and its fit test to a regression line.
    basis: Fit | None = None
    # Fits at other thresholds that the lives also allow.
    rivals: tuple[Fit, ...] = field(default=(), repr=False)
    # Whether the lives also allow thresholds at which no fit exists, so that rivals are missing.
    rivals_missing: bool = field(default=False, repr=False)
    # Where each search for a compound fit ended, one a column. Its bounds must take them in.
    summits: Array | None = field(default=None, repr=False)

    @property
    def params(self) -> dict[str, float]:
        return self.distribution.params

    @property
    def aicc(self) -> float:
        """Akaike's criterion with the small-sample term; lower is better."""
        k, spare = self.estimated, self.lives.units - self.estimated - 1
        return 2 * k - 2 * self.loglik + (2 * k * (k + 1) / spare if spare > 0 else math.inf)


@np.errstate(all="ignore")
def maximum_likelihood(family: Family, lives: Lives) -> Fit:
    """The fit to lives that are all informative. Raises Unfittable if no maximum exists."""
    if not len(lives) or (first_failure := lives.upper.min()) == np.inf:
        raise Unfittable(Obstacle.NO_FAILURES)
    sound = lives.lower.max(where=lives.lower > lives.entry, initial=0)
    if not sound:
        raise Unfittable(Obstacle.NONE_SOUND)
    if family.collapses and sound <= first_failure:
        raise Unfittable(Obstacle.ONE_AGE)
    if isinstance(family, Compound):
        return compound_fit(family, lives)
    late = lives.entry.any()
    plain_weibull = type(family) is Weibull and not late and not lives.windowed.any()
    if plain_weibull and (quick := _censored_weibull(lives)):
        return quick

    family = family.scaled_to(lives)
    likelihood, starts = Likelihood.of(family, lives), family.starts(lives)
    thorough = late and lives.failures < MANY_STARTS_BELOW
    start = starts if thorough else starts[:, :1]
    if not thorough and (fewer := condensed_lives(lives)) is not lives:
        near = maximise(Likelihood.of(family, fewer), start)
        start = near.theta if near.found[0] else start
    maxima = maximise(likelihood, start)
    if not (thorough or maxima.found.any()):
        maxima = maximise(likelihood, starts)
    heights = np.nan_to_num(maxima.jet[0], nan=-np.inf)
    best = int(np.where(maxima.found, heights, -np.inf).argmax())
    distribution = Distribution(family, maxima.theta[:, best])
    highest = maxima.found[best] and heights[best] >= heights.max() - 1e-6
    if not (highest and np.isfinite(list(distribution.params.values())).all()):
        no_trend = lives.one_shot and age_trend(lives) <= 0
        raise Unfittable(Obstacle.NO_TREND if no_trend else Obstacle.NO_MAXIMUM)
    value = float(heights[best] - likelihood.stretch[0])
    return Fit(distribution, lives, value, family.size, covariance=covariance(maxima.jet[:, best]))


def compound_fit(family: Compound, lives: Lives, floor: float | None = None) -> Fit:
    """The best interior maximum above the log-likelihood `floor`. Raises Unfittable if none.

    By default it must beat the one Weibull that every compound family holds at its edge.
    """
    if floor is None:
        try:
            floor = maximum_likelihood(Weibull(), lives).loglik + 1e-4
        except Unfittable:
            floor = -math.inf
    family = family.scaled_to(lives)
    peak = best_peak(family, lives, floor)
    curve = Distribution(family, peak.theta)
    return Fit(
        curve, lives, peak.loglik, family.size, covariance=peak.covariance, summits=peak.others
    )


def age_trend(lives: Lives) -> float:
    """Cochran and Armitage's z for one-shot findings: are older units found failed more often?"""
    age = lives.last_seen - np.average(lives.last_seen, weights=lives.count)
    share = lives.failures / lives.units
    variance = share * (1 - share) * (lives.count @ age**2)
    return float((lives.count * lives.failed) @ age / np.sqrt(variance)) if variance else 0.0


def _censored_weibull(lives: Lives) -> Fit | None:
    """The commonest fit by a short cut, or None where that does not converge.

    The scale has a closed form, which leaves one equation in the shape b:

    1 / b + (mean of y over failures) = sum(y exp(b y)) / sum(exp(b y)), with y = log age.
    """
    y = np.log(lives.lower)
    top = float(y.max())
    y -= top
    powers = np.empty((3, y.size))
    powers[0] = lives.count
    np.multiply(powers[0], y, out=powers[1])
    np.multiply(powers[1], y, out=powers[2])
    failures, first, second = (powers @ lives.exact.astype(float)).tolist()
    mean = first / failures
    if not mean < 0:
        return None
    # The root is above -1 / mean. Start from the complete-sample moment estimate.
    low, high = -1 / mean, math.inf
    shape = max(low, 1.28 / math.sqrt(max(second / failures - mean * mean, mean * mean / 9)))
    for _ in range(100):
        total, first, second = (powers @ np.exp(shape * y)).tolist()
        centre = first / total
        variance = second / total - centre * centre
        score = 1 / shape + mean - centre
        step = score / (1 / shape + shape * variance)
        if abs(step) < 1e-9:
            break
        low, high = (shape, high) if score > 0 else (low, shape)
        shape *= math.exp(max(-1.0, min(1.0, step)))
        if not low < shape < high:
            shape = math.sqrt(low * high)
    else:
        return None
    offset = math.log(total / failures)
    z = shape * centre - offset
    curve = 1 + shape * shape * variance
    matrix = np.array([[curve + z * z, z], [z, 1.0]]) / (failures * curve)
    value = failures * (math.log(shape) + (shape - 1) * mean - top - offset - 1)
    if top + offset / shape > 700:
        return None
    family = Weibull(top + offset / shape, 1 / shape)
    return Fit(Distribution(family, np.array([0.0, 1.0])), lives, value, 2, covariance=matrix)
