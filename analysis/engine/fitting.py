"""The public way to fit one family."""

from __future__ import annotations

from .common import Unfittable
from .estimation.fitting import estimate_family
from .estimation.mle import Fit, Method
from .estimation.nonparametric import Steps
from .lives import Lives
from .wording.fits import why_no_estimate


class NoEstimate(Exception):
    """The lives do not determine the distribution. The message says why, and what to do."""


def fit(
    lives: Lives,
    family: str = "weibull",
    *,
    method: str = Method.MLE,
    shape: float | None = None,
    threshold: float | None = None,
    points: Steps | None = None,
) -> Fit:
    """A family fitted to lives. Raises NoEstimate, with the reason, where no fit exists.

    `shape` fixes the Weibull shape (Weibayes). `threshold` fixes an age before which nothing
    fails; `weibull3` searches for one if it is not given. `points` saves recomputing the plot.
    """
    try:
        return estimate_family(
            lives, family, method=method, shape=shape, threshold=threshold, points=points
        )
    except Unfittable as error:
        raise NoEstimate(why_no_estimate(error.obstacle, error.ages)) from None
