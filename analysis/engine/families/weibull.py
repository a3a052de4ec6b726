"""Weibull: R(t) = exp(-(t / scale)^shape). A shape above 1 means wear-out."""

from collections.abc import Mapping

import numpy as np
from scipy.special import gammaln

from ..common import Array
from .location_scale import ShapeScale, Slopes


class Weibull(ShapeScale):
    name = "weibull"
    label = "Weibull"

    def standard_cumhaz(self, z: Array) -> Slopes:
        value = np.exp(z)
        return value, value, value

    def standard_logpdf(self, z: Array) -> Slopes:
        value = np.exp(z)
        return z - value, 1 - value, -value

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        first, second = gammaln(1 + np.array([1, 2]) / params["shape"])
        mean = params["scale"] * np.exp(first)
        return mean, mean * np.sqrt(np.expm1(second - 2 * first))
