"""Parameter sets that the lives allow, each as often as the lives support it."""

from __future__ import annotations

import numpy as np
from scipy.special import log_expit

from ..common import Array
from ..estimation.likelihood import Likelihood
from ..estimation.mle import Fit
from ..families.compound import Compound
from ..families.location_scale import LocationScale
from .region import Curves

PROPOSALS, DEGREES = 4000, 5
# Past this many failures the likelihood is as good as normal.
NORMAL_FROM = 400
WALKERS, STEPS = 128, 160


@np.errstate(all="ignore")
def parameter_draws(fit: Fit, size: int, rng: np.random.Generator) -> Array | None:
    """Columns of working parameters for the family of `fit.basis or fit`, or None if it has no
    likelihood to draw from. They follow the posterior under a flat prior, by importance resampling.
    """
    fit = fit.basis or fit
    if fit.covariance is None:
        return None
    if isinstance(fit.distribution.family, Compound):
        return _walked(fit, size, rng)
    family, centre = fit.distribution.family, fit.distribution.theta[:, None]
    root = np.linalg.cholesky(fit.covariance)
    if fit.lives.failures >= NORMAL_FROM and family.regular:
        return centre + root @ rng.standard_normal((family.size, size))
    # Heavy tails make sure that the proposals cover a skewed likelihood.
    z = rng.standard_normal((family.size, PROPOSALS)) / np.sqrt(
        rng.chisquare(DEGREES, PROPOSALS) / DEGREES
    )
    theta = centre + 1.2 * root @ z
    likelihood = Likelihood.of(family, fit.lives.shifted(fit.distribution.origin))
    weight = likelihood(theta, np.zeros(PROPOSALS, int))[0]
    weight += (DEGREES + family.size) / 2 * np.log1p((z * z).sum(axis=0) / DEGREES)
    if isinstance(family, LocationScale):
        weight -= np.log(theta[1])
    weight = np.nan_to_num(weight, nan=-np.inf, posinf=-np.inf)
    weight = np.exp(weight - weight.max())
    return theta[:, rng.choice(PROPOSALS, size, p=weight / weight.sum())]


def _walked(fit: Fit, size: int, rng: np.random.Generator) -> Array:
    """Draws by Metropolis walks, since a compound likelihood is too far from normal to resample."""
    curves = Curves(fit)

    def density(theta: Array) -> Array:
        # The prior is flat in the share itself, not in its log odds.
        prior = log_expit(theta[0]) + log_expit(-theta[0]) if curves.family.shared else 0.0
        return curves.rise(theta) + prior

    path = curves.walk(density, np.repeat(curves.theta[:, None], WALKERS, axis=1), STEPS, rng)
    settled = np.hstack(list(path[STEPS // 2 :]))
    return settled[:, rng.integers(settled.shape[1], size=size)]
