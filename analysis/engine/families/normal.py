"""Normal and lognormal: the age, or its logarithm, is normal with mean mu and deviation sigma."""

from collections.abc import Mapping

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ..common import Array
from .base import Family
from .location_scale import LocationScale, Slopes

LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


class Normal(LocationScale):
    name = "normal"
    label = "Normal"
    parameters = ("mu", "sigma")
    log_ages = False

    def link(self, cumhaz: Array) -> Array:
        return -ndtri_exp(-cumhaz)

    def unlink(self, z: Array) -> Array:
        return -log_ndtr(-z)

    def standard_cumhaz(self, z: Array) -> Slopes:
        value = self.unlink(z)
        hazard = np.exp(value - 0.5 * z * z - LOG_ROOT_2PI)
        return value, hazard, hazard * (hazard - z)

    def standard_logpdf(self, z: Array) -> Slopes:
        return -0.5 * z * z - LOG_ROOT_2PI, -z, np.full_like(z, -1.0)

    def params(self, theta: Array) -> dict[str, float]:
        return dict(zip(self.parameters, self.location_scale(theta), strict=True))

    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]:
        return self.at(params["mu"], params["sigma"])

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        return params["mu"], params["sigma"]


class Lognormal(Normal):
    name = "lognormal"
    label = "Lognormal"
    log_ages = True

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        variance = params["sigma"] ** 2
        mean = np.exp(params["mu"] + variance / 2)
        return mean, mean * np.sqrt(np.expm1(variance))
