"""Log-logistic: R(t) = 1 / (1 + (t / scale)^shape). The scale is the median life."""

from collections.abc import Mapping

import numpy as np

from ..common import Array
from .location_scale import ShapeScale, Slopes


class LogLogistic(ShapeScale):
    name = "loglogistic"
    label = "Log-logistic"

    def link(self, cumhaz: Array) -> Array:
        return cumhaz + np.log(-np.expm1(-cumhaz))

    def unlink(self, z: Array) -> Array:
        return np.maximum(z, 0) + np.log1p(np.exp(-np.abs(z)))

    def standard_cumhaz(self, z: Array) -> Slopes:
        value = self.unlink(z)
        failed = np.exp(z - value)
        return value, failed, failed * (1 - failed)

    def standard_logpdf(self, z: Array) -> Slopes:
        value, slope, bend = self.standard_cumhaz(z)
        return z - 2 * value, 1 - 2 * slope, -2 * bend

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        shape, scale = params["shape"], params["scale"]
        first = 1 / np.sinc(1 / shape) if shape > 1 else np.inf
        variance = 1 / np.sinc(2 / shape) - first**2 if shape > 2 else np.inf
        return scale * first, scale * np.sqrt(variance)
