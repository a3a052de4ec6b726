"""Families that are a straight line, z = b x - a, on their own probability paper.

In `(a, b)` the log-likelihood is concave unless lives enter late.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Self

import numpy as np

from ..common import Array
from ..lives import Lives
from .base import Family, Jet

Slopes = tuple[Array, Array, Array]


class LocationScale(Family):
    @abstractmethod
    def standard_cumhaz(self, z: Array) -> Slopes:
        """H(z) and its first two derivatives."""

    @abstractmethod
    def standard_logpdf(self, z: Array) -> Slopes:
        """log f(z) and its first two derivatives."""

    def scaled_to(self, lives: Lives) -> Self:
        y = np.log(lives.midpoints) if self.log_ages else lives.midpoints
        weight = lives.count * lives.failed
        centre = float(weight @ y / weight.sum())
        y = y - centre
        # Old survivors widen the scale, or the first guess would call them impossible.
        spread = max(float(np.sqrt(weight @ y**2 / weight.sum())), float(y.max()) / 3)
        if spread <= 1e-12 * abs(centre):
            spread = 1.0 if self.log_ages else centre
        return replace(self, centre=centre, spread=spread)

    def cumhaz(self, theta: Array, x: Array) -> Array:
        return self.unlink(theta[1] * x - theta[0])

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        # One-shot findings would otherwise fit a line along which old units fail less.
        b = np.where(theta[1] > 0, theta[1], np.nan)
        value, slope, bend = self.standard_cumhaz(b * x - theta[0])
        cross = bend * x
        return value, -slope, slope * x, bend, -cross, cross * x

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        a, b = theta
        value, slope, bend = self.standard_logpdf(b * x - a)
        cross = bend * x
        return value + np.log(b), -slope, slope * x + 1 / b, bend, -cross, cross * x - 1 / b**2

    def invert(self, theta: Array, cumhaz: Array) -> Array:
        return (self.link(cumhaz) + theta[0]) / theta[1]

    def pin(self, x: Array, cumhaz: Array, nuisance: Array) -> Array:
        return np.array([nuisance * x - self.link(cumhaz), nuisance])

    def nuisance(self, theta: Array, x: Array) -> Array:
        return theta[1] + 0 * x

    def starts(self, lives: Lives) -> Array:
        share = lives.failures / lives.units
        z = float(self.link(-np.log1p(np.array(-share / 2))))
        return np.array([[-z, -z, -z, 2.0 - z, -2.0 - z], [1.0, 0.2, 4.0, 1.0, 0.5]])

    def location_scale(self, theta: Array) -> tuple[float, float]:
        a, b = map(float, theta)
        return self.centre + self.spread * a / b, self.spread / b

    def at(self, location: float, scale: float) -> tuple[Family, Array]:
        return replace(self, centre=location, spread=scale), np.array([0.0, 1.0])


class ShapeScale(LocationScale):
    """A log-location-scale family that is usually quoted by shape and scale."""

    parameters = ("shape", "scale")

    def params(self, theta: Array) -> dict[str, float]:
        location, scale = self.location_scale(theta)
        return {"shape": 1 / scale, "scale": float(np.exp(location))}

    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]:
        return self.at(float(np.log(params["scale"])), 1 / params["shape"])
