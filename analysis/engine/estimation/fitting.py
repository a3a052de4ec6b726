"""One entry point for every family and method."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..common import Obstacle, Unfittable
from ..families import COMPOUND, Family, KnownShape, family_named
from ..families.distribution import SHIFTABLE, Distribution
from ..lives import Lives
from .likelihood import loglik
from .mle import Fit, Method, maximum_likelihood
from .nonparametric import Steps, plotting_positions
from .rank_regression import plotted, rank_regression
from .threshold import at_threshold, most_likely, straightest

METHODS: dict[str, str] = {
    Method.MLE: "Maximum likelihood",
    Method.RRX: "Rank regression, age on probability",
    Method.RRY: "Rank regression, probability on age",
}


def estimate_family(
    lives: Lives,
    family: str = "weibull",
    *,
    method: str = Method.MLE,
    shape: float | None = None,
    threshold: float | None = None,
    points: Steps | None = None,
) -> Fit:
    """As the engine's `fit`, but raises Unfittable, which holds no sentence."""
    chosen = resolve(family, method, shape, threshold)
    lives = lives.informative()
    searched = family == "weibull3" and threshold is None
    if method == Method.MLE:
        return _likeliest(chosen, lives, threshold, searched)

    if not lives.failures:
        raise Unfittable(Obstacle.NO_FAILURES)
    points = points or plotting_positions(lives)
    try:
        basis = _likeliest(chosen, lives, threshold, searched)
    except Unfittable:
        if threshold is not None and threshold >= lives.upper.min():
            raise
        basis = None
    if searched:
        age, failed = plotted(points, basis.distribution if basis else None)
        threshold = straightest(age, failed, min(lives.upper.min(), age.min(initial=np.inf)))
    result = rank_regression(chosen, lives, points, method, basis, threshold)
    return replace(result, estimated=result.estimated + int(searched))


def given(lives: Lives, distribution: Distribution) -> Fit:
    """A distribution from elsewhere, set against the lives."""
    return Fit(distribution, lives.informative(), loglik(distribution, lives), 0, Method.GIVEN)


def resolve(family: str, method: str, shape: float | None, threshold: float | None) -> Family:
    """The family to fit. Raises ValueError if the choices do not go together."""
    chosen = family_named(family)
    if method not in METHODS:
        raise ValueError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if family in COMPOUND and method != Method.MLE:
        raise ValueError("A compound model is fitted by maximum likelihood only.")
    if threshold is not None and not 0 <= threshold < np.inf:
        raise ValueError("The threshold must be 0 or above.")
    if threshold is not None and family not in SHIFTABLE:
        raise ValueError(f"A threshold goes with one of {', '.join(SHIFTABLE)}.")
    if shape is None:
        return chosen
    if not 0.05 <= shape <= 100:
        raise ValueError("The shape must lie between 0.05 and 100.")
    if not (family == "weibull" or (family == "weibull3" and threshold is not None)):
        raise ValueError("A known shape goes with weibull, or with weibull3 and a threshold.")
    return KnownShape(spread=1 / shape)


def _likeliest(family: Family, lives: Lives, threshold: float | None, searched: bool) -> Fit:
    if searched:
        return most_likely(lives)
    if threshold is None:
        return maximum_likelihood(family, lives)
    return at_threshold(family, lives, threshold)
