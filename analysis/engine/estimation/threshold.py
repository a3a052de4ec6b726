"""The three-parameter Weibull: no unit can fail before a threshold age."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..common import Array, Obstacle, Unfittable
from ..families import FAMILIES, Family
from ..lives import Lives
from .condensing import FAITHFUL, condensed_lives
from .mle import Fit, Method, maximum_likelihood
from .nonparametric import Steps
from .rank_regression import correlation, line, plotted

# Thresholds to try, as shares of the first failure age; they crowd where the curve turns fastest.
SHARES = np.concatenate([np.linspace(0, 0.8, 9), 1 - np.geomspace(0.15, 1e-6, 18)])
# Rival thresholds cover every confidence level up to 99.9%.
RIVAL_DROP = 5.5


def at_threshold(family: Family, lives: Lives, threshold: float) -> Fit:
    """The maximum-likelihood fit to ages counted from a given threshold."""
    first = lives.upper.min(initial=np.inf)
    if threshold >= first:
        raise Unfittable(Obstacle.THRESHOLD_TOO_LATE, (float(first), threshold))
    fit = maximum_likelihood(family, lives.shifted(threshold))
    return replace(fit, lives=lives, distribution=replace(fit.distribution, threshold=threshold))


def most_likely(lives: Lives) -> Fit:
    """The fit at the likelihood's highest interior peak over thresholds.

    Near the first failure the likelihood may rise without limit, which is an artefact of exact
    ages and no estimate.
    """
    weibull = FAMILIES["weibull"]
    whole = maximum_likelihood(weibull, lives)
    fewer = condensed_lives(lives)
    if fewer is not lives and _agree(whole, maximum_likelihood(weibull, fewer)):
        near = _searched(fewer)
        exact = at_threshold(weibull, lives, near.distribution.origin)
        if _agree(exact, near):
            return replace(
                exact, estimated=3, rivals=near.rivals, rivals_missing=near.rivals_missing
            )
    return _searched(lives)


def _agree(exact: Fit, near: Fit) -> bool:
    return abs(exact.loglik - near.loglik) < FAITHFUL


def _searched(lives: Lives) -> Fit:
    """Return the fit at the best threshold, with its rivals."""
    weibull = FAMILIES["weibull"]
    fits: dict[float, Fit] = {}

    def height(threshold: float) -> float:
        try:
            fits[threshold] = at_threshold(weibull, lives, threshold)
        except Unfittable:
            return np.nan
        return fits[threshold].loglik

    grid = SHARES * lives.upper.min()
    heights = np.array([height(float(threshold)) for threshold in grid])
    found = _peak(height, grid, heights)
    if found is None:
        raise Unfittable(Obstacle.NO_PEAK)
    best = fits[found]
    # Rivals span the stretch around the peak that the lives cannot rule out.
    out = grid[~(heights > best.loglik - RIVAL_DROP)]
    low, high = out[out < found].max(initial=0), out[out > found].min(initial=grid[-1])
    tried = [height(float(threshold)) for threshold in np.linspace(low, high, 11)]
    near = {*np.linspace(low, high, 11), *grid[(grid > low) & (grid < high)][::2]}
    rivals = tuple(fit for threshold, fit in fits.items() if threshold in near)
    return replace(best, estimated=3, rivals=rivals, rivals_missing=bool(np.isnan(tried).any()))


def straightest(age: Array, failed: Array, limit: float) -> float:
    """The threshold, from 0 up to `limit`, at which the Weibull plot has the best correlation."""
    if np.unique(age).size < 4 or np.ptp(failed) < 1e-9:
        raise Unfittable(Obstacle.NO_STRAIGHTEST)
    z = np.log(-np.log1p(-failed))

    def height(threshold: float) -> float:
        return float(np.corrcoef(np.log(age - threshold), z)[0, 1])

    grid = SHARES * limit
    heights = np.array([height(threshold) for threshold in grid])
    found = _peak(height, grid, heights)
    if found is not None and height(found) >= heights[0]:
        return found
    if heights.argmax() == 0:
        return 0.0
    raise Unfittable(Obstacle.NO_STRAIGHTEST)


def table_by_threshold(
    lives: Lives, points: Steps, fit: Fit | None, method: str
) -> list[dict[str, float]]:
    """How the regression line's shape, scale and r move with the threshold."""
    method = Method.RRY if method == Method.MLE else method
    try:
        age, failed = plotted(points, fit.distribution if fit else None)
        limit = min(lives.upper.min(initial=np.inf), age.min(initial=np.inf))
        if not np.isfinite(limit):
            return []
        decade = 10 ** np.floor(np.log10(limit / 6))
        step = decade * max(size for size in (1, 2, 5) if size * decade <= limit / 6)
        chosen = [fit.distribution.origin] if fit and fit.distribution.origin < limit else []
        rows = []
        for threshold in np.union1d(np.arange(0, limit * 0.9999, step), chosen).tolist():
            drawn = line(FAMILIES["weibull"], age - threshold, failed, method, lives)
            r = correlation(drawn, age - threshold, failed)
            rows.append({"threshold": threshold, **drawn.params, "r": r})
    except Unfittable:
        return []
    return rows


def _peak(height: Callable[[float], float], grid: Array, heights: Array) -> float | None:
    """Where the highest strict local maximum lies inside the grid's range."""
    padded = np.append(-np.inf, heights)
    rises = padded[1:-1] > padded[:-2]
    peaks = []
    from scipy.optimize import minimize_scalar  # Slow to load, so only when it is needed.

    for i in np.flatnonzero(rises & (padded[1:-1] > padded[2:] + 1e-10)).tolist():
        result = minimize_scalar(
            lambda threshold: -np.nan_to_num(height(float(threshold)), nan=-1e300),
            bounds=(grid[max(i - 1, 0)], grid[i + 1]),
            method="bounded",
            options={"xatol": 1e-8 * grid[-1]},
        )
        # A refinement that lost its way leaves the grid's own point.
        top, at = max((-result.fun, float(result.x)), (heights[i], float(grid[i])))
        if at > 1e-4 * grid[-1]:
            peaks.append((top, at))
    return max(peaks)[1] if peaks else None
