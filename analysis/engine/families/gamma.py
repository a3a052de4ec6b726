"""Gamma: the age of the shape-th random shock. Its hazard levels off at 1 / scale.

The working parameters are log mean and log shape, which are nearly uncorrelated.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import special

from ..common import Array
from ..lives import Lives
from .base import Family, Jet

# The incomplete gamma function has no closed derivative in its shape.
STEP = 2e-4
# Beyond this the incomplete gamma function is slow and the normal serves as well.
MAX_LOG_SHAPE = 20.0
# From this many values of one shape, they are inverted from a table with so many entries.
MANY, TABLE = 1000, 300


class Gamma(Family):
    name = "gamma"
    label = "Gamma"
    parameters = ("shape", "scale")

    def cumhaz(self, theta: Array, x: Array) -> Array:
        shape = _shape(theta[1])
        return _cumhaz(shape, shape * np.exp(x - theta[0]))

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        offset = x - theta[0]
        ratio = np.exp(offset)
        shapes = [_shape(theta[1] + step) for step in (-STEP, 0.0, STEP)]
        less, value, more = (_cumhaz(shape, shape * ratio) for shape in shapes)
        logpdf, by_mean, by_shape = self.logpdf_jet(theta, x)[:3]
        hazard = np.exp(logpdf + value)
        slope = (more - less) / (2 * STEP)
        return (
            value,
            -hazard,
            slope,
            hazard * (hazard - by_mean),
            -hazard * (by_shape + slope),
            (more - 2 * value + less) / STEP**2,
        )

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        shape, offset = _shape(theta[1]), x - theta[0]
        by_mean = shape * np.expm1(offset)
        kernel = shape * offset - by_mean
        by_shape = kernel + shape * (theta[1] - special.digamma(shape))
        return (
            kernel + (shape * (theta[1] - 1) - special.gammaln(shape)),
            by_mean,
            by_shape,
            -by_mean - shape,
            by_mean,
            by_shape + shape * (1 - shape * special.zeta(2, shape)),
        )

    def invert(self, theta: Array, cumhaz: Array) -> Array:
        shape = _shape(theta[1])
        many = np.size(cumhaz) >= MANY and not shape.ndim
        u = _invert_many(shape, cumhaz) if many else _invert(shape, cumhaz)
        return theta[0] + np.log(u / shape)

    def pin(self, x: Array, cumhaz: Array, nuisance: Array) -> Array:
        shape = _shape(nuisance)
        return np.array([x - np.log(_invert(shape, cumhaz) / shape), nuisance])

    def nuisance(self, theta: Array, x: Array) -> Array:
        return theta[1] + 0 * x

    def nuisance_at(self, theta: Array, position: Array) -> Array:
        return np.interp(position, [0, 0.1, 0.8, 1], [-MAX_LOG_SHAPE + 1, -6, 6, MAX_LOG_SHAPE - 1])

    def starts(self, lives: Lives) -> Array:
        mean = np.log(lives.exposure / lives.failures) - self.centre
        return np.array([[mean, mean, 0.0], [0.0, -1.5, 2.0]])

    def params(self, theta: Array) -> dict[str, float]:
        return {"shape": float(np.exp(theta[1])), "scale": float(self.age(theta[0] - theta[1]))}

    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]:
        centre = float(np.log(params["shape"] * params["scale"]))
        return replace(self, centre=centre), np.array([0.0, np.log(params["shape"])])

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        return params["shape"] * params["scale"], np.sqrt(params["shape"]) * params["scale"]


def _shape(log_shape: Array) -> Array:
    return np.exp(np.where(np.abs(log_shape) < MAX_LOG_SHAPE, log_shape, np.nan))


def _cumhaz(shape: Array, u: Array) -> Array:
    """-log Q(shape, u), precise in both tails."""
    shape, u = np.broadcast_arrays(shape, u)
    failed = special.gammainc(shape, u)
    value = np.asarray(-np.log1p(-failed))
    far = failed > 0.999
    if far.any():
        k, v = shape[far], u[far]
        tail = -np.log(special.gammaincc(k, v))
        # Past underflow, the first convergent of the continued fraction is exact enough.
        beyond = v - k * np.log(v) + special.gammaln(k) + np.log(v + 1 - k)
        value[far] = np.where((tail < 690) | np.isinf(v), tail, beyond)
    return value


@np.errstate(all="ignore")
def _invert_many(shape: Array, cumhaz: Array) -> Array:
    """As `_invert` for one shape, but quicker: a table's value and one step of Halley's method."""
    levels = np.geomspace(1e-4, 7, TABLE)
    logs = np.log(_invert(shape, levels))
    place = (np.log(cumhaz / levels[0]) / np.log(levels[1] / levels[0])).clip(0, TABLE - 1)
    entry = np.nan_to_num(place).astype(int).clip(0, TABLE - 2)
    x = logs[entry] + (place - entry) * np.diff(logs)[entry]
    u = np.exp(x)
    density = np.exp(shape * x - u - special.gammaln(shape))
    miss = (special.gammainc(shape, u) + np.expm1(-cumhaz)) / density
    u *= np.exp(-miss / (1 - miss * (shape - u) / 2))
    # The step leaves about the cube of the miss, so a large miss goes the slow way.
    rough = ~(np.abs(miss) * (1 + np.abs(shape - u)) < 3e-4) | ~(cumhaz < levels[-1])
    u[rough] = _invert(shape, cumhaz[rough])
    return u


def _invert(shape: Array, cumhaz: Array) -> Array:
    shape, cumhaz = np.broadcast_arrays(shape, cumhaz)
    u = np.asarray(special.gammaincinv(shape, -np.expm1(-cumhaz)))
    far = cumhaz > 7
    if far.any():
        k, target = shape[far], cumhaz[far]
        v = special.gammainccinv(k, np.exp(-np.minimum(target, 690)))
        beyond = (target > 690) & np.isfinite(target)
        for _ in range(8 if beyond.any() else 0):
            v = np.where(beyond, v + (target - _cumhaz(k, v)) / (1 - (k - 1) / v), v)
        u[far] = np.where(np.isinf(target), np.inf, v)
    return u
