"""Confidence bounds on reliability and on B-lives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtri

from ..common import Array
from ..estimation.mle import Fit
from ..estimation.newton import covariance
from ..families import Family, KnownShape
from ..families.linear_exponential import LinearExponential
from ..lives import Lives
from .bootstrap import Design, refit
from .profile import Profile

KINDS = {
    "corrected": "Likelihood ratio, corrected for few failures",
    "lr": "Likelihood ratio",
    "fisher": "Fisher matrix",
    "bootstrap": "Bootstrap",
}
BOOTSTRAP_COPIES = 2000
# Cumulative hazards past which a reliability is 1 or 0 for every purpose.
NEGLIGIBLE, CERTAIN = 1e-100, 600.0

# Parameters and their covariance to an estimate and its standard error.
Quantity = Callable[[Array, Array], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class Band:
    """Estimates with their bounds. NaN stands where there is none."""

    value: Array
    lower: Array
    upper: Array


@dataclass(frozen=True)
class Bounds:
    """Two-sided bounds: at `confidence` 0.9, each side is a one-sided 95% bound."""

    confidence: float = 0.9
    kind: str = "lr"
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0.5 <= self.confidence <= 0.999:
            raise ValueError("The confidence must lie between 0.5 and 0.999.")
        if self.kind not in KINDS:
            raise ValueError(f"Bounds are one of {', '.join(KINDS)}, not {self.kind!r}.")

    @property
    def tail(self) -> float:
        return (1 - self.confidence) / 2

    @np.errstate(all="ignore")
    def reliability(self, fit: Fit, ages: ArrayLike) -> Band:
        age = np.atleast_1d(np.asarray(ages, float))
        low, high = self._limits(fit, age, False, -ndtri(self.tail))
        return _enclosing(fit.distribution.reliability(age), np.exp(-high), np.exp(-low))

    @np.errstate(all="ignore")
    def life(self, fit: Fit, fractions: ArrayLike) -> Band:
        """The ages by which these fractions have failed."""
        cumhaz = -np.log1p(-np.atleast_1d(np.asarray(fractions, float)))
        low, high = self._limits(fit, cumhaz, True, -ndtri(self.tail))
        return _enclosing(fit.distribution.age_at(cumhaz), low, high)

    @np.errstate(all="ignore")
    def conditional(self, fit: Fit, starts: Array, ends: Array) -> Band:
        """The chance that a unit sound at each start is still sound at the end.

        The bounds are bootstrap-t whatever `kind` says, unless the family allows better.
        """
        value = np.exp(fit.distribution.cumhaz(starts) - fit.distribution.cumhaz(ends))
        basis = fit.basis or fit
        if basis.covariance is None:
            return _enclosing(value, value * np.nan, value * np.nan)
        truth = basis.distribution
        if isinstance(truth.family, LinearExponential):
            # A straight hazard has the same mean over the window as from new to start + end.
            limits = self._limits(basis, starts + ends, False, -ndtri(self.tail))
            upper, lower = np.exp(-limits * (ends - starts) / (starts + ends))
            return _enclosing(value, lower, upper)
        family, early, late = truth.family, truth.axis(starts), truth.axis(ends)

        def quantity(theta: Array, matrix: Array) -> tuple[Array, Array]:
            before = np.where(starts > truth.origin, family.cumhaz_jet(theta, early), 0)
            gain = np.array(family.cumhaz_jet(theta, late)) - before
            return np.log(gain[0]), _error(gain[1 : 1 + family.size] / gain[0], matrix)

        if family.size == 1 and not basis.lives.windowed.any():
            moves = _poisson_moves(basis.lives.failures, self.tail, False)
        else:
            moves = self._studentised(basis, quantity)
        upper, lower = np.exp(-np.exp(quantity(truth.theta, basis.covariance)[0] + moves))
        return _enclosing(value, lower, upper)

    @np.errstate(all="ignore")
    def without_failures(self, lives: Lives, shape: float) -> float:
        """Weibayes with no failure: the lower bound on the Weibull scale."""
        family = KnownShape(spread=1 / shape).scaled_to(lives)
        return float(family.age(np.log(family.exposure(lives) / -np.log(self.tail))))

    def _limits(self, fit: Fit, asked: Array, in_age: bool, z: float) -> Array:
        """Low and high ages for cumulative hazards, or the reverse."""
        if fit.basis:
            return self._limits(fit.basis, asked, in_age, z)
        if fit.covariance is None or not asked.size:
            return np.full((2, asked.size), np.nan)
        if fit.rivals:
            return self._over_thresholds(fit, asked, in_age, z)

        distribution = fit.distribution
        family, theta = distribution.family, distribution.theta

        def point(theta: Array) -> tuple[Array, Array]:
            if in_age:
                return family.invert(theta, asked), asked
            x = distribution.axis(asked)
            return x, np.clip(family.cumhaz(theta, x), NEGLIGIBLE, CERTAIN)

        def quantity(theta: Array, matrix: Array) -> tuple[Array, Array]:
            return _estimate(family, theta, matrix, *point(theta), in_age)

        x, cumhaz = point(theta)
        centre, error = quantity(theta, fit.covariance)
        if self.kind == "corrected" and family.size == 1 and not fit.lives.windowed.any():
            moves = _poisson_moves(fit.lives.failures, self.tail, in_age)
        elif self.kind == "fisher":
            moves = z * error * np.array([[-1], [1]])
        elif self.kind == "bootstrap":
            moves = self._studentised(fit, quantity)
        else:
            if self.kind == "corrected" and not family.regular:
                # r* fails near an edge, where the plain ratio misses up to twice as often as told.
                z = -ndtri(self.tail / 2)
            moves = self._profiled(fit, x, cumhaz, centre, error, in_age, z)
        if in_age:
            return family.age(centre + moves) + distribution.origin
        return np.where(np.isneginf(x), 0.0, family.unlink(centre + moves))

    def _profiled(
        self, fit: Fit, x: Array, cumhaz: Array, centre: Array, error: Array, in_age: bool, z: float
    ) -> Array:
        family = fit.distribution.family
        # The error only sets the search's first step, so any will do where it is undefined.
        error = np.where(np.isfinite(error) & (error > 0), error, 1.0)
        unit = np.concatenate([-error, error])
        x, cumhaz, centre = (np.tile(part, 2) for part in (x, cumhaz, centre))
        if in_age:
            room = np.full(unit.size, 300 / family.spread if family.log_ages else 1e9)
        else:
            room = np.abs(family.link(np.where(unit < 0, NEGLIGIBLE, CERTAIN)) - centre)
        asked = np.flatnonzero(np.isfinite(x) & (room > 0))

        def path(distance: Array, which: Array) -> tuple[Array, Array]:
            rows = asked[which]
            moved = centre[rows] + distance * unit[rows]
            return (moved, cumhaz[rows]) if in_age else (x[rows], family.unlink(moved))

        distance = np.full(unit.size, np.inf)
        if asked.size:
            profile = Profile(fit, self.kind == "corrected")
            distance[asked] = profile.reach(path, z, (room / np.abs(unit))[asked])
        return (distance * unit).reshape(2, -1)

    def _studentised(self, fit: Fit, quantity: Quantity) -> Array:
        """Bootstrap-t: how far below and above its estimate the quantity may lie."""
        truth, rng = fit.distribution, np.random.default_rng(self.seed)
        assert fit.covariance is not None
        centre, error = quantity(truth.theta, fit.covariance)
        design, pivots = Design(fit.lives), []
        for size in design.batches(BOOTSTRAP_COPIES):
            summit = refit(truth, design.draw(truth, size, rng).shifted(truth.origin))
            theta, jet = summit.theta[:, summit.found, None], summit.jet[:, summit.found, None]
            estimate, its_error = quantity(theta, covariance(jet))
            pivots.append((centre - estimate) / its_error)
        pivot = np.concatenate(pivots)
        # Copies with no estimate are the extreme ones; too many, and the tails are unknown.
        if len(pivot) < BOOTSTRAP_COPIES * (1 - self.tail):
            return np.full((2, centre.size), np.nan)
        return np.quantile(pivot, [self.tail, 1 - self.tail], axis=0) * error

    def _over_thresholds(self, fit: Fit, asked: Array, in_age: bool, z: float) -> Array:
        """A searched threshold is uncertain too: join the bounds of every one not ruled out."""
        plain, limits = replace(self, kind="lr"), []
        for rival in (replace(fit, rivals=()), *fit.rivals):
            room = z * z - 2 * max(fit.loglik - rival.loglik, 0)
            if room > 1e-4:
                limits.append(plain._limits(rival, asked, in_age, np.sqrt(room)))
        low, high = np.array(limits).swapaxes(0, 1)
        return np.array([low.min(axis=0), high.max(axis=0)])


def _estimate(
    family: Family, theta: Array, matrix: Array, x: Array, cumhaz: Array, in_age: bool
) -> tuple[Array, Array]:
    """A point of the curve on the axis asked for, and its delta-method standard error."""
    relative = _error(np.array(family.cumhaz_jet(theta, x)[1 : 1 + family.size]) / cumhaz, matrix)
    if in_age:
        return x, relative * cumhaz / np.exp(family.logpdf_jet(theta, x)[0] + cumhaz)
    slope = (family.link(cumhaz * np.exp(1e-5)) - family.link(cumhaz * np.exp(-1e-5))) / 2e-5
    return family.link(cumhaz), relative * slope


def _error(gradient: Array, matrix: Array) -> Array:
    pairs = np.ndindex(len(matrix), len(matrix))
    return np.sqrt(sum(matrix[i, j] * gradient[i] * gradient[j] for i, j in pairs))


def _poisson_moves(failures: int, tail: float, in_age: bool) -> Array:
    """With the shape known, the chi-square bounds on 2r and 2r + 2 degrees of freedom."""
    moves = np.log(gammaincinv([failures, failures + 1], [tail, 1 - tail]) / failures)
    return (-moves[::-1] if in_age else moves)[:, None]


def _enclosing(value: Array, lower: Array, upper: Array) -> Band:
    # A regression line may stray outside the likelihood's bounds; they then widen to hold it.
    return Band(value, np.minimum(lower, value), np.maximum(upper, value))
