"""Families built from Weibulls: two populations, two causes, or a share that alone can fail.

Each Weibull has two working parameters, the log of its shape b and an offset a, and the cumulative
hazard exp(b x - a). A share comes before them, as its log odds. Jets stop at first derivatives.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Self

import numpy as np
from scipy.special import expit, log_expit, logit

from ..common import Array
from ..lives import Lives
from .base import Family, Jet
from .weibull import Weibull

# The likelihood has a spike wherever one Weibull closes in on a few failures, so shapes are held.
LEAST_SHAPE, MOST_SHAPE = 0.05, 20.0
MOST_LOG_ODDS, MOST_OFFSET = 18.0, 150.0
# Stands for an infinite log cumulative hazard, so that a weight of 0 still cancels it.
CEILING = 200.0
LEVELS = np.geomspace(1e-12, 40, 200)

# A shape, a share of the failures and a cumulative hazard to the parameters of a Weibull.
Through = Callable[[float, float, float], list[float]]


class Compound(Family):
    regular = False

    @property
    def jet_size(self) -> int:
        return 1 + self.size

    @property
    def shared(self) -> int:
        """1 if the first parameter is a share, or else 0."""
        return self.size % 2

    @property
    def box(self) -> Array:
        """The least (row 0) and greatest (row 1) working parameters that a search may try."""
        weibull = [np.log([LEAST_SHAPE, MOST_SHAPE]), [-MOST_OFFSET, MOST_OFFSET]]
        share = [[-MOST_LOG_ODDS, MOST_LOG_ODDS]]
        return np.array(share * self.shared + weibull * (self.size // 2)).T

    def scaled_to(self, lives: Lives) -> Self:
        centre = np.average(np.log(lives.midpoints), weights=lives.count * lives.failed)
        return replace(self, centre=float(centre))

    def weibulls(self, theta: Array) -> list[tuple[Array, Array]]:
        """The log shape and the offset of each Weibull."""
        return [(theta[i], theta[i + 1]) for i in range(self.shared, self.size, 2)]

    def landmarks(self, theta: Array) -> Array:
        """Ages that follow each Weibull from its first failures to its last."""
        return self.age(np.concatenate(self._reached(theta, LEVELS)))

    def ordered(self, theta: Array) -> Array:
        """The same curve, with the lower shape first."""
        if self.size < 4 or theta[-4] <= theta[-2]:
            return theta
        return np.concatenate([-theta[: self.shared], theta[-2:], theta[-4:-2]])

    def params(self, theta: Array) -> dict[str, float]:
        values = [expit(theta[0])] * self.shared
        for log_shape, offset in self.weibulls(theta):
            values += [np.exp(log_shape), self.age(offset / np.exp(log_shape))]
        return dict(zip(self.parameters, map(float, values), strict=True))

    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]:
        values = [params[name] for name in self.parameters]
        centre = float(np.log(values[-1]))
        theta = [logit(values[0])] * self.shared
        for shape, scale in self.weibulls(np.array(values)):
            theta += [np.log(shape), shape * (np.log(scale) - centre)]
        return replace(self, centre=centre), np.array(theta)

    def invert(self, theta: Array, cumhaz: Array) -> Array:
        # Newton's method on log H, which bisects whenever it would leave its bracket.
        low, high = self._bracket(theta, cumhaz)
        found = np.array((low + high) / 2).ravel()
        columns = (low, high, cumhaz, *theta)
        live = np.flatnonzero(np.isfinite(found))
        low, high, level, *rows = (part.ravel()[live] for part in np.broadcast_arrays(*columns))
        x, each = found[live], np.array(rows)
        for turn in range(200):
            value, *slopes = self.cumhaz_jet(each, x)
            miss = np.log(value / level)
            low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
            guess = x - miss * value / self.slope(each, slopes)
            trusted = (guess >= low) & (guess <= high) & (turn < 12 or turn % 2 == 0)
            found[live] = guess = np.where(trusted, guess, (low + high) / 2)
            on = np.abs(guess - x) > 1e-12 * (1 + np.abs(x))
            if not on.any():
                break
            live, x, low, high, level, each = (
                part[..., on] for part in (live, guess, low, high, level, each)
            )
        return found.reshape(np.broadcast_shapes(np.shape(cumhaz), np.shape(theta[0])))

    def slope(self, theta: Array, slopes: Jet) -> Array:
        """A value's derivative in `x`, from its derivatives in the offsets."""
        offsets = range(self.shared + 1, self.size, 2)
        return -np.sum([np.exp(theta[i - 1]) * slopes[i] for i in offsets], axis=0)

    def pin(self, x: Array, cumhaz: Array, nuisance: Array) -> Array:
        raise TypeError("One point leaves a compound curve more than one freedom.")

    def nuisance(self, theta: Array, x: Array) -> Array:
        raise TypeError("One point leaves a compound curve more than one freedom.")

    def _bracket(self, theta: Array, cumhaz: Array) -> tuple[Array, Array]:
        """An `x` on each side of the one at which the cumulative hazard is reached."""
        reached = self._reached(theta, cumhaz)
        return np.min(reached, axis=0), np.max(reached, axis=0)

    def _reached(self, theta: Array, cumhaz: Array) -> list[Array]:
        """The `x` at which each Weibull by itself reaches the cumulative hazard."""
        return [(np.log(cumhaz) + a) / np.exp(s) for s, a in self.weibulls(theta)]

    def _parts(self, theta: Array, x: Array) -> list[tuple[Array, Array, Array]]:
        """For each Weibull: b x, the cumulative hazard and the log hazard."""
        parts = []
        for log_shape, offset in self.weibulls(theta):
            lever = np.exp(log_shape) * x
            z = np.minimum(lever - offset, CEILING)
            parts.append((lever, np.exp(z), z + log_shape))
        return parts

    def starts(self, lives: Lives) -> Array:
        failed = lives.where(lives.failed)
        order = np.argsort(failed.midpoints)
        x, so_far = self.axis(failed.midpoints[order]), failed.count[order].cumsum()

        def spot(share: float) -> float:
            return float(x[np.searchsorted(so_far, share * so_far[-1])])

        def weibull(shape: float, share: float, cumhaz: float) -> list[float]:
            """Through this cumulative hazard, where this share of the failures is past."""
            return [np.log(shape), shape * spot(share) - np.log(cumhaz)]

        spread = max(spot(0.84) - spot(0.16), 0.1)
        shape = float(np.clip(2.3 / spread, 0.3, 8))
        guesses = self._guesses(weibull, shape, min(lives.failures / lives.units, 0.97))
        return np.clip(guesses, *(0.98 * self.box)).T

    @abstractmethod
    def _guesses(self, weibull: Through, shape: float, failed: float) -> list[list[float]]:
        """Starting points, given a rough shape for all the failures and the share that failed."""


class Mixture(Compound):
    """R = share R1 + (1 - share) R2: each unit belongs to one of two populations."""

    name = "weibull_mixture"
    label = "Weibull mixture"
    parameters = ("share", "shape_1", "scale_1", "shape_2", "scale_2")
    size = 5

    def cumhaz(self, theta: Array, x: Array) -> Array:
        (_, one, _), (_, two, _) = self._parts(theta, x)
        return np.where(np.isposinf(x), np.inf, _mixed(theta[0], one, two))

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        (lever_1, one, _), (lever_2, two, _) = self._parts(theta, x)
        odds = theta[0] + (two - one)
        first = expit(odds)
        by_1, by_2 = first * one, expit(-odds) * two
        value = _mixed(theta[0], one, two)
        return value, expit(theta[0]) - first, by_1 * lever_1, -by_1, by_2 * lever_2, -by_2

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        (lever_1, one, log_1), (lever_2, two, log_2) = self._parts(theta, x)
        log_1, log_2 = log_expit(theta[0]) + log_1 - one, log_expit(-theta[0]) + log_2 - two
        value, first, second = _log_sum(log_1, log_2)
        by_1, by_2 = first * (1 - one), second * (1 - two)
        by_share = first - expit(theta[0])
        return value, by_share, first + by_1 * lever_1, -by_1, second + by_2 * lever_2, -by_2

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        shares = np.array([params["share"], 1 - params["share"]])
        parts = [{key: params[f"{key}_{i}"] for key in ("shape", "scale")} for i in (1, 2)]
        means, sds = np.array([Weibull().moments(part) for part in parts]).T
        mean = shares @ means
        return mean, np.sqrt(shares @ (sds**2 + (means - mean) ** 2))

    def _guesses(self, weibull: Through, shape: float, failed: float) -> list[list[float]]:
        guesses = []
        for early in (0.03, 0.12, 0.3, 0.5, 0.75, 0.93):
            share = early * failed
            level = -np.log1p(-(failed - share) / (1 - share) / 2)
            for first, second in ((0.6, 2), (2, 1.5), (3, 0.6)):
                weak = weibull(first * shape, early / 2, 0.7)
                rest = weibull(second * shape, (1 + early) / 2, level)
                guesses.append([logit(share), *weak, *rest])
        # A narrow population inside a broad one.
        broad = weibull(0.8 * shape, 0.5, -np.log1p(-failed / 2))
        for middle in (0.2, 0.4, 0.6, 0.8):
            guesses.append([logit(failed / 4), *weibull(4 * shape, middle, 0.7), *broad])
        return guesses


class Competing(Compound):
    """R = R1 R2: every unit is open to two causes, and fails by whichever comes first."""

    name = "weibull_competing"
    label = "Competing Weibulls"
    parameters = ("shape_1", "scale_1", "shape_2", "scale_2")
    size = 4

    def cumhaz(self, theta: Array, x: Array) -> Array:
        (_, one, _), (_, two, _) = self._parts(theta, x)
        return np.where(np.isposinf(x), np.inf, one + two)

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        (lever_1, one, _), (lever_2, two, _) = self._parts(theta, x)
        return one + two, one * lever_1, -one, two * lever_2, -two

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        (lever_1, one, log_1), (lever_2, two, log_2) = self._parts(theta, x)
        value, first, second = _log_sum(log_1, log_2)
        by_1, by_2 = first - one, second - two
        return value - one - two, first + by_1 * lever_1, -by_1, second + by_2 * lever_2, -by_2

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        family, theta = self.from_params(params)
        ends = family.invert(theta, np.array([1e-14, 200.0]))
        x = np.linspace(ends[0], ends[1], 20_001)
        age, mass = family.age(x), np.exp(family.logpdf_jet(theta, x)[0]) * (x[1] - x[0])
        mean = mass @ age
        return mean, np.sqrt(mass @ (age - mean) ** 2)

    def _bracket(self, theta: Array, cumhaz: Array) -> tuple[Array, Array]:
        low, high = (np.min(self._reached(theta, level), axis=0) for level in (cumhaz / 2, cumhaz))
        return low - 1e-6, high + 1e-6

    def _guesses(self, weibull: Through, shape: float, failed: float) -> list[list[float]]:
        guesses = []
        for early in (0.05, 0.3, 0.6, 0.9):
            late = (1 + early) / 2
            levels = -np.log1p(-failed * np.array([early, late]))
            for first, second in ((0.25, 1.3), (0.8, 4)):
                slow = weibull(first * shape, early, levels[0])
                guesses.append([*slow, *weibull(second * shape, late, levels[1] - levels[0])])
        return guesses


class Limited(Compound):
    """F = share F1: only a share of the units can fail at all."""

    name = "weibull_limited"
    label = "Limited-population Weibull"
    parameters = ("share", "shape", "scale")
    size = 3

    def cumhaz(self, theta: Array, x: Array) -> Array:
        ((_, weak, _),) = self._parts(theta, x)
        return _mixed(theta[0], weak, np.zeros(()))

    def cumhaz_jet(self, theta: Array, x: Array) -> Jet:
        ((lever, weak, _),) = self._parts(theta, x)
        left = expit(theta[0] - weak)
        by_share = -expit(theta[0]) * np.expm1(-weak) * expit(weak - theta[0])
        return _mixed(theta[0], weak, np.zeros(())), by_share, left * weak * lever, -left * weak

    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        ((lever, weak, log_hazard),) = self._parts(theta, x)
        value = log_expit(theta[0]) + log_hazard - weak
        return value, expit(-theta[0]) + np.zeros_like(weak), 1 + (1 - weak) * lever, weak - 1

    def invert(self, theta: Array, cumhaz: Array) -> Array:
        among_weak = np.minimum(-np.expm1(-cumhaz) / expit(theta[0]), 1)
        return self._reached(theta, -np.log1p(-among_weak))[0]

    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        return np.inf, np.inf

    def _guesses(self, weibull: Through, shape: float, failed: float) -> list[list[float]]:
        return [
            [logit(share), *weibull(steeper * shape, 0.5, -np.log1p(-failed / share / 2))]
            for share in (failed, failed**0.7, failed**0.3)
            for steeper in (0.7, 1.5)
        ]


def _mixed(log_odds: Array, one: Array, two: Array) -> Array:
    """The cumulative hazard of two populations together, to full precision at both ends."""
    failed = -expit(log_odds) * np.expm1(-one) - expit(-log_odds) * np.expm1(-two)
    late = -_log_sum(log_expit(log_odds) - one, log_expit(-log_odds) - two)[0]
    return np.where(failed < 0.5, -np.log1p(-failed), late)


def _log_sum(one: Array, two: Array) -> tuple[Array, Array, Array]:
    """log(exp(one) + exp(two)), and each term's share of that sum."""
    top = np.maximum(one, two)
    first, second = np.exp(np.maximum(one - top, -700)), np.exp(np.maximum(two - top, -700))
    total = first + second
    return top + np.log(total), first / total, second / total
