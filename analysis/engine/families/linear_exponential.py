"""Linear-exponential: the hazard is a + b t, random failures plus steady wear.

The working parameters are the square roots of a and b. That keeps both at 0 or above, and turns
a maximum on the edge into an ordinary one.
"""

from collections.abc import Mapping

import numpy as np

from ..common import Array
from ..lives import Lives
from .base import Family, Jet


class LinearExponential(Family):
    name = "linear_exponential"
    label = "Linear-exponential"
    parameters = ("a", "b")
    collapses = False
    regular = False

    def cumhaz(self, theta: Array, x: Array) -> Array:
        t = np.exp(x)
        return np.where(np.isinf(t), np.inf, t * (theta[0] ** 2 + theta[1] ** 2 * t / 2))

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        p, q = theta
        t = np.exp(x)
        value = t * (p * p + q * q * t / 2)
        zero = np.zeros_like(value)
        return value, 2 * p * t, q * t * t, zero + 2 * t, zero, zero + t * t

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        p, q = theta
        t = np.exp(x)
        hazard = p * p + q * q * t
        by_p, by_q = 2 * p / hazard, 2 * q * t / hazard
        return (
            np.log(hazard) + x - t * (p * p + q * q * t / 2),
            by_p - 2 * p * t,
            by_q - q * t * t,
            2 / hazard - by_p**2 - 2 * t,
            -by_p * by_q,
            2 * t / hazard - by_q**2 - t * t,
        )

    def invert(self, theta: Array, cumhaz: Array) -> Array:
        a, b = theta[0] ** 2, theta[1] ** 2
        x = np.log(2 * cumhaz / (a + np.sqrt(a * a + 2 * b * cumhaz)))
        return np.where(np.isinf(cumhaz), np.inf, np.where(cumhaz == 0, -np.inf, x))

    def pin(self, x: Array, cumhaz: Array, nuisance: Array) -> Array:
        t = np.exp(x)
        return np.array(
            [np.sqrt(cumhaz / t) * np.cos(nuisance), np.sqrt(2 * cumhaz) / t * np.sin(nuisance)]
        )

    def nuisance(self, theta: Array, x: Array) -> Array:
        angle = np.arctan2(np.abs(theta[1]) * np.sqrt(np.exp(x) / 2), np.abs(theta[0]))
        # The ends are always stationary, so a search must not start on them.
        return np.clip(angle, 0.05, np.pi / 2 - 0.05)

    def nuisance_at(self, theta: Array, position: Array) -> Array:
        return position * np.pi / 2

    def starts(self, lives: Lives) -> Array:
        rate = lives.failures / lives.exposure * np.exp(self.centre)
        return np.full((2, 1), np.sqrt(rate / 2))

    def params(self, theta: Array) -> dict[str, float]:
        unit = np.exp(self.centre)
        a, b = np.where(np.abs(theta) > 1e-7 * np.abs(theta).max(), theta**2, 0.0)
        return {"a": float(a / unit), "b": float(b / unit**2)}

    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]:
        return LinearExponential(), np.sqrt([params["a"], params["b"]])

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        unit = 1 / (params["a"] + np.sqrt(params["b"]))
        a, b = params["a"] * unit, params["b"] * unit**2
        from scipy.integrate import quad  # Slow to load, so only when it is needed.

        mean = quad(lambda t: np.exp(-a * t - b * t * t / 2), 0, np.inf)[0]
        square = quad(lambda t: 2 * t * np.exp(-a * t - b * t * t / 2), 0, np.inf)[0]
        return mean * unit, np.sqrt(square - mean**2) * unit
