"""Rank regression: a least-squares line through the probability plot."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..common import Array, Obstacle, Unfittable
from ..families import Family
from ..families.distribution import Distribution
from ..families.location_scale import LocationScale
from ..lives import Lives
from .condensing import runs
from .likelihood import loglik
from .mle import Fit, Method
from .nonparametric import Steps

# From this many points, the correlation is taken over the means of short runs of them.
MANY_POINTS, POINT_RUNS = 10_000, 1_000


def plotted(points: Steps, anchor: Distribution | None) -> tuple[Array, Array]:
    """Ages and shares failed. If no life began at 0, `anchor` says how many fail unseen."""
    if not points.start:
        return points.age, points.failed
    if anchor is None:
        raise Unfittable(Obstacle.UNANCHORED)
    failed = points.anchored(float(anchor.cdf(points.start)))
    return points.age[failed < 1], failed[failed < 1]


@np.errstate(all="ignore")
def correlation(distribution: Distribution, age: Array, failed: Array) -> float:
    """How straight the points lie on the distribution's probability paper."""
    sizes = None
    if age.size >= MANY_POINTS:
        starts = runs(age, POINT_RUNS)
        sizes = np.diff(starts, append=age.size)
        # Rounding must not set equal ages apart.
        age = (np.add.reduceat(age, starts) / sizes).clip(age[0], age[-1])
        failed = np.add.reduceat(failed, starts) / sizes
    x, y = distribution.on_paper(age), distribution.on_paper(distribution.quantile(failed))
    if age.size < 2 or np.ptp(x) == 0 or np.ptp(failed) < 1e-12:
        return np.nan
    (xx, xy), (_, yy) = np.cov(x, y, fweights=sizes)
    return float(np.clip(xy / np.sqrt(xx) / np.sqrt(yy), -1, 1))


@np.errstate(all="ignore")
def line(family: Family, age: Array, failed: Array, method: str, lives: Lives) -> Distribution:
    """The closest curve through the plot: in age for `rrx`, in probability for `rry`."""
    if not lives.failures:
        raise Unfittable(Obstacle.NO_FAILURES)
    if not age.size or (family.size > 1 and not (np.ptp(age) and np.ptp(failed.round(9)))):
        raise Unfittable(Obstacle.TOO_FEW_POINTS)
    cumhaz = -np.log1p(-failed)
    if isinstance(family, LocationScale):
        x, z = np.log(age) if family.log_ages else age, family.link(cumhaz)
        dx, dz = x - x.mean(), z - z.mean()
        scale = dx @ dz / (dz @ dz) if method == Method.RRX else dx @ dx / (dx @ dz)
        return Distribution(*family.at(float(x.mean() - scale * z.mean()), float(scale)))
    if family.name == "exponential":
        scale = (
            age @ cumhaz / (cumhaz @ cumhaz) if method == Method.RRX else age @ age / (age @ cumhaz)
        )
        return Distribution.of("exponential", scale=float(scale))

    # No paper makes the other families straight, so their curve is fitted on Weibull paper.
    family = family.scaled_to(lives)
    x = family.axis(age)

    start = family.starts(lives)[:, 0]

    # SciPy's first step is as long as its start, so a start next to 0 would never be left.
    def misfit(move: Array) -> Array:
        theta = start + move
        if method == Method.RRX:
            return family.invert(theta, cumhaz) - x
        return np.log(family.cumhaz(theta, x) / cumhaz)

    if not np.isfinite(misfit(0 * start)).all():
        raise Unfittable(Obstacle.NO_BEST_LINE)
    from scipy.optimize import least_squares  # Slow to load, so only when it is needed.

    result = least_squares(misfit, 0 * start, xtol=1e-13, ftol=1e-13, gtol=1e-13)
    # SciPy also calls it a success when the steps have shrunk to nothing on a slope.
    slope = np.abs(result.grad) * (1 + np.abs(result.x))
    if not (result.success and slope.max() < 1e-3 * (1 + result.cost)):
        raise Unfittable(Obstacle.NO_BEST_LINE)
    return Distribution(family, start + result.x)


def rank_regression(
    family: Family,
    lives: Lives,
    points: Steps,
    method: str,
    basis: Fit | None,
    threshold: float | None = None,
) -> Fit:
    """The fit by rank regression. `basis` lends it bounds and a fit test."""
    if not points.settled:
        raise Unfittable(Obstacle.UNSETTLED_PLOT)
    age, failed = plotted(points, basis.distribution if basis else None)
    origin = threshold or 0.0
    fitted = line(family, age - origin, failed, method, lives.shifted(origin))
    fitted = replace(fitted, threshold=threshold)
    return Fit(fitted, lives, loglik(fitted, lives), family.size, method, basis=basis)
