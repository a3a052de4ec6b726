"""Rank regression: a least-squares line through the probability plot."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from ..common import Array, NoEstimate
from ..families import Family
from ..families.distribution import Distribution
from ..families.location_scale import LocationScale
from ..lives import Lives
from .likelihood import loglik
from .mle import NO_FAILURES, NO_MAXIMUM, Fit
from .nonparametric import Steps

TOO_FEW = (
    "A line needs failures at two or more different ages on the plot. Use maximum likelihood, "
    "or give a known Weibull shape (Weibayes)."
)
UNANCHORED = (
    "No unit was watched from new, so the plot cannot be placed without a maximum-likelihood "
    "fit, and none exists for this family. Use another family."
)


def plotted(points: Steps, anchor: Distribution | None) -> tuple[Array, Array]:
    """Ages and shares failed. If no life began at 0, `anchor` says how many fail unseen."""
    if not points.start:
        return points.age, points.failed
    if anchor is None:
        raise NoEstimate(UNANCHORED)
    failed = points.anchored(float(anchor.cdf(points.start)))
    return points.age[failed < 1], failed[failed < 1]


@np.errstate(all="ignore")
def correlation(distribution: Distribution, age: Array, failed: Array) -> float:
    """How straight the points lie on the distribution's probability paper."""
    x, y = distribution.on_paper(age), distribution.on_paper(distribution.quantile(failed))
    if age.size < 2 or np.ptp(x) == 0 or np.ptp(failed) < 1e-12:
        return np.nan
    return float(np.corrcoef(x, y)[0, 1])


@np.errstate(all="ignore")
def line(family: Family, age: Array, failed: Array, method: str, lives: Lives) -> Distribution:
    """`rrx` minimises the misfit in age, `rry` the misfit in probability."""
    if not lives.failures:
        raise NoEstimate(NO_FAILURES)
    distinct = min(np.unique(age).size, np.unique(failed.round(9)).size)
    if distinct < family.size:
        raise NoEstimate(TOO_FEW)
    cumhaz = -np.log1p(-failed)
    if isinstance(family, LocationScale):
        x, z = np.log(age) if family.log_ages else age, family.link(cumhaz)
        dx, dz = x - x.mean(), z - z.mean()
        scale = dx @ dz / (dz @ dz) if method == "rrx" else dx @ dx / (dx @ dz)
        return Distribution(*family.at(float(x.mean() - scale * z.mean()), float(scale)))
    if family.name == "exponential":
        scale = age @ cumhaz / (cumhaz @ cumhaz) if method == "rrx" else age @ age / (age @ cumhaz)
        return Distribution.of("exponential", scale=float(scale))

    # No paper makes the other families straight, so their curve is fitted on Weibull paper.
    family = family.scaled_to(lives)
    x = family.axis(age)

    def misfit(theta: Array) -> Array:
        if method == "rrx":
            return family.invert(theta, cumhaz) - x
        return np.log(family.cumhaz(theta, x) / cumhaz)

    result = least_squares(misfit, family.starts(lives)[:, 0], xtol=1e-13, ftol=1e-13, gtol=1e-13)
    if not result.success:
        raise NoEstimate(NO_MAXIMUM)
    return Distribution(family, result.x)


def rank_regression(
    family: Family,
    lives: Lives,
    points: Steps,
    method: str,
    basis: Fit | None,
    threshold: float | None = None,
) -> Fit:
    age, failed = plotted(points, basis.distribution if basis else None)
    origin = threshold or 0.0
    fitted = line(family, age - origin, failed, method, lives.shifted(origin))
    fitted = replace(fitted, threshold=threshold)
    return Fit(fitted, lives, loglik(fitted, lives), family.size, method, basis=basis)
