"""The Weibull with a known shape (Weibayes), and its best-known case, the exponential."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..common import Array
from ..lives import Lives
from .base import Family, Jet
from .weibull import Weibull


@dataclass(frozen=True)
class KnownShape(Family):
    """H = exp(x - theta), where the axis `x` already holds the shape as 1 / spread."""

    name = "weibull"
    label = "Weibull"
    parameters = ("shape", "scale")
    size = 1
    collapses = False

    def scaled_to(self, lives: Lives) -> Self:
        return replace(self, centre=float(np.log(lives.last_seen.max())))

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        value = np.exp(x - theta[0])
        return value, -value, value

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        z = x - theta[0]
        value = np.exp(z)
        return z - value, value - 1, -value

    def invert(self, theta: Array, cumhaz: Array) -> Array:
        return np.log(cumhaz) + theta[0]

    def pin(self, x: Array, cumhaz: Array, nuisance: Array) -> Array:
        return np.array([x - np.log(cumhaz)])

    def nuisance(self, theta: Array, x: Array) -> Array:
        return np.zeros_like(x)

    def exposure(self, lives: Lives) -> float:
        """The sum of t^shape over the time at risk, on this family's axis."""
        gained = np.exp(self.axis(lives.midpoints)) - np.exp(self.axis(lives.entry))
        return float(lives.count @ gained)

    def starts(self, lives: Lives) -> Array:
        return np.log([[self.exposure(lives) / lives.failures]])

    def params(self, theta: Array) -> dict[str, float]:
        return {"shape": 1 / self.spread, "scale": float(self.age(theta[0]))}

    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]:
        return replace(self, centre=float(np.log(params["scale"]))), np.zeros(1)

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        return Weibull().moments({"shape": 1 / self.spread, "scale": params["scale"]})


class Exponential(KnownShape):
    """R(t) = exp(-t / scale): age makes no difference."""

    name = "exponential"
    label = "Exponential"
    parameters = ("scale",)  # type: ignore[assignment]

    def params(self, theta: Array) -> dict[str, float]:
        return {"scale": super().params(theta)["scale"]}
