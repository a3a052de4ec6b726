"""Confidence bounds on reliability and on B-lives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtri

from ..common import Array, Code
from ..estimation.mle import Fit
from ..estimation.newton import covariance
from ..families import Family, KnownShape
from ..families.compound import Compound, Limited
from ..families.linear_exponential import LinearExponential
from ..lives import Lives
from .bootstrap import CensoringScheme, refit
from .profile import Profile
from .region import Region, region


class Kind(Code):
    CORRECTED = "corrected"
    LIKELIHOOD_RATIO = "lr"
    FISHER = "fisher"
    BOOTSTRAP = "bootstrap"


class Gap(Code):
    """Why some of a band's bounds are missing, or as wide as they can be."""

    NO_LIKELIHOOD = "no_likelihood"
    FEW_REFITS = "few_refits"
    THRESHOLD_OPEN = "threshold_open"
    NOT_COMPUTED = "not_computed"
    UNLIMITED = "unlimited"
    NEVER_REACHED = "never_reached"


class NoBounds(Exception):
    def __init__(self, gap: Gap) -> None:
        self.gap = gap


KINDS: dict[str, str] = {
    Kind.CORRECTED: "Likelihood ratio, corrected for few failures",
    Kind.LIKELIHOOD_RATIO: "Likelihood ratio",
    Kind.FISHER: "Fisher matrix",
    Kind.BOOTSTRAP: "Bootstrap",
}
BOOTSTRAP_COPIES = 2000
# Cumulative hazards past which a reliability is 1 or 0 for every purpose.
NEGLIGIBLE, CERTAIN = 1e-100, 600.0

# Parameters and their covariance to an estimate and its standard error.
Quantity = Callable[[Array, Array], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class Band:
    """Estimates with their bounds. NaN stands where there is none, and `gap` says why."""

    value: Array
    lower: Array
    upper: Array
    gap: Gap | None = None


@dataclass(frozen=True)
class Bounds:
    """Two-sided bounds: at `confidence` 0.9, each side is a one-sided 95% bound."""

    confidence: float = 0.9
    kind: str = Kind.LIKELIHOOD_RATIO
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
        """The share of units that outlive each age."""
        age = np.atleast_1d(np.asarray(ages, float))
        value = fit.distribution.reliability(age)
        try:
            low, high = self._limits(fit, age, False, -ndtri(self.tail))
        except NoBounds as error:
            return _without_bounds(value, error.gap)
        # Next to 0 or 1, a bound at the very end of the scale says nothing about the search.
        inner = (value > 1e-6) & (value < 1 - 1e-6)
        unlimited = inner & ((low == 0) | np.isposinf(high))
        return _enclosing(value, np.exp(-high), np.exp(-low), bool(unlimited.any()))

    @np.errstate(all="ignore")
    def life(self, fit: Fit, fractions: ArrayLike) -> Band:
        """The ages by which these fractions have failed."""
        cumhaz = -np.log1p(-np.atleast_1d(np.asarray(fractions, float)))
        value = fit.distribution.age_at(cumhaz)
        try:
            low, high = self._limits(fit, cumhaz, True, -ndtri(self.tail))
        except NoBounds as error:
            return _without_bounds(value, error.gap)
        never = np.isposinf(high) & isinstance(fit.distribution.family, Limited)
        unlimited = (low == 0) | (~never & (np.isinf(low) | np.isinf(high)))
        band = _enclosing(value, low, high, bool(unlimited.any()))
        return replace(band, gap=Gap.NEVER_REACHED) if never.any() and not band.gap else band

    @np.errstate(all="ignore")
    def conditional(self, fit: Fit, starts: Array, ends: Array) -> Band:
        """The chance that a unit sound at each start is still sound at the end.

        The bounds are bootstrap-t whatever `kind` says, unless the family allows better.
        """
        value = np.exp(fit.distribution.cumhaz(starts) - fit.distribution.cumhaz(ends))
        try:
            upper, lower = np.exp(-self._gain_limits(fit.basis or fit, starts, ends))
        except NoBounds as error:
            return _without_bounds(value, error.gap)
        return _enclosing(value, lower, upper, False)

    def _gain_limits(self, basis: Fit, starts: Array, ends: Array) -> Array:
        """Low and high values of the cumulative hazard gained from each start to its end."""
        if basis.covariance is None:
            raise NoBounds(Gap.NO_LIKELIHOOD)
        truth = basis.distribution
        if isinstance(truth.family, Compound):
            early, late = np.broadcast_arrays(truth.axis(starts), truth.axis(ends))
            limits = self._region(basis).gains(early.ravel(), late.ravel())
            return limits.reshape(2, *late.shape)
        if isinstance(truth.family, LinearExponential):
            # A straight hazard has the same mean over the window as from new to start + end.
            limits = self._limits(basis, starts + ends, False, -ndtri(self.tail))
            return limits * (ends - starts) / (starts + ends)
        family, early, late = truth.family, truth.axis(starts), truth.axis(ends)

        def quantity(theta: Array, matrix: Array) -> tuple[Array, Array]:
            before = np.where(starts > truth.origin, family.cumhaz_jet(theta, early), 0)
            gain = np.array(family.cumhaz_jet(theta, late)) - before
            return np.log(gain[0]), _error(gain[1 : 1 + family.size] / gain[0], matrix)

        if family.size == 1 and not basis.lives.windowed.any():
            moves = _poisson_moves(basis.lives.failures, self.tail, False)
        else:
            moves = self._studentised(basis, quantity)
        return np.exp(quantity(truth.theta, basis.covariance)[0] + moves)

    @np.errstate(all="ignore")
    def without_failures(self, lives: Lives, shape: float) -> float:
        """The lower bound on the Weibull scale, by Weibayes with no failure."""
        family = KnownShape(spread=1 / shape).scaled_to(lives)
        return float(family.age(np.log(family.exposure(lives) / -np.log(self.tail))))

    def _limits(self, fit: Fit, asked: Array, in_age: bool, z: float) -> Array:
        """Low and high ages for cumulative hazards, or the reverse."""
        if fit.basis:
            return self._limits(fit.basis, asked, in_age, z)
        if not asked.size:
            return np.empty((2, 0))
        if fit.covariance is None:
            raise NoBounds(Gap.NO_LIKELIHOOD)
        if fit.rivals_missing:
            raise NoBounds(Gap.THRESHOLD_OPEN)
        if fit.rivals:
            return self._over_thresholds(fit, asked, in_age, z)

        distribution = fit.distribution
        family, theta = distribution.family, distribution.theta
        if isinstance(family, Compound):
            if in_age:
                return family.age(self._region(fit).places(asked))
            low, high = self._gain_limits(fit, np.zeros_like(asked), asked)
            # Where a search failed, the bound at a later age still holds, or at an earlier one.
            later = asked >= asked[:, None]
            low = np.where(low == 0, np.where(later.T, low, 0).max(axis=1), low)
            high = np.where(np.isinf(high), np.where(later, high, np.inf).min(axis=1), high)
            return np.array([low, high])

        def point(theta: Array) -> tuple[Array, Array]:
            if in_age:
                return family.invert(theta, asked), asked
            x = distribution.axis(asked)
            return x, np.clip(family.cumhaz(theta, x), NEGLIGIBLE, CERTAIN)

        def quantity(theta: Array, matrix: Array) -> tuple[Array, Array]:
            return _estimate(family, theta, matrix, *point(theta), in_age)

        x, cumhaz = point(theta)
        centre, error = quantity(theta, fit.covariance)
        if self.kind == Kind.CORRECTED and family.size == 1 and not fit.lives.windowed.any():
            moves = _poisson_moves(fit.lives.failures, self.tail, in_age)
        elif self.kind == Kind.FISHER:
            moves = z * error * np.array([[-1], [1]])
        elif self.kind == Kind.BOOTSTRAP:
            moves = self._studentised(fit, quantity)
        else:
            if self.kind == Kind.CORRECTED and not family.regular:
                # r* fails near an edge, where the plain ratio misses up to twice as often as told.
                z = -ndtri(self.tail / 2)
            moves = self._profiled(fit, x, cumhaz, centre, error, in_age, z)
        if in_age:
            return family.age(centre + moves) + distribution.origin
        return np.where(np.isneginf(x), 0.0, family.unlink(centre + moves))

    def _region(self, fit: Fit) -> Region:
        """The curves that bound a compound fit.

        Neither r*, Fisher's matrix nor the bootstrap can be trusted with one, so every kind but
        the plain likelihood ratio is that ratio at half the tail.
        """
        tail = self.tail if self.kind == Kind.LIKELIHOOD_RATIO else self.tail / 2
        return region(fit, float(-ndtri(tail)))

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
        wanted = np.isfinite(x) & (room > 0)
        distance = np.full(unit.size, np.inf)
        profile = Profile(fit, self.kind == Kind.CORRECTED)
        # Where even the bound is 0 or 1 for every purpose, there is nothing to search for.
        extreme = np.flatnonzero(wanted & ((cumhaz <= NEGLIGIBLE) | (cumhaz >= CERTAIN)))
        if extreme.size:
            extreme = extreme[profile.rules_out(x[extreme], cumhaz[extreme], z)]
            distance[extreme], wanted[extreme] = 0, False
        asked = np.flatnonzero(wanted)

        def path(distance: Array, which: Array) -> tuple[Array, Array]:
            rows = asked[which]
            moved = centre[rows] + distance * unit[rows]
            return (moved, cumhaz[rows]) if in_age else (x[rows], family.unlink(moved))

        if asked.size:
            distance[asked] = profile.reach(path, z, (room / np.abs(unit))[asked])
        return (distance * unit).reshape(2, -1)

    def _studentised(self, fit: Fit, quantity: Quantity) -> Array:
        """How far below and above its estimate the quantity may lie, by bootstrap-t."""
        truth, rng = fit.distribution, np.random.default_rng(self.seed)
        assert fit.covariance is not None
        centre, error = quantity(truth.theta, fit.covariance)
        scheme, pivots = CensoringScheme(fit.lives), []
        for size in scheme.batches(BOOTSTRAP_COPIES):
            maxima = refit(truth, scheme.draw(truth, size, rng).shifted(truth.origin))
            theta, jet = maxima.theta[:, maxima.found, None], maxima.jet[:, maxima.found, None]
            estimate, its_error = quantity(theta, covariance(jet))
            pivots.append((centre - estimate) / its_error)
        pivot = np.concatenate(pivots)
        # Copies with no estimate are the extreme ones, so each counts in both tails.
        lost = BOOTSTRAP_COPIES - len(pivot)
        if lost >= BOOTSTRAP_COPIES * self.tail:
            raise NoBounds(Gap.FEW_REFITS)
        tail = (BOOTSTRAP_COPIES * self.tail - lost) / len(pivot)
        low, high = np.quantile(pivot, [tail, 1 - tail], axis=0)
        # Strong bias can put both on one side of the estimate, so each keeps a share of the width.
        least = (high - low) / 10
        return np.array([np.minimum(low, -least), np.maximum(high, least)]) * error

    def _over_thresholds(self, fit: Fit, asked: Array, in_age: bool, z: float) -> Array:
        """The limits joined over every threshold that the lives do not rule out."""
        plain, limits = replace(self, kind=Kind.LIKELIHOOD_RATIO), []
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
    """The moves to the exact bounds with a known shape: chi-square on 2r and 2r + 2 degrees."""
    moves = np.log(gammaincinv([failures, failures + 1], [tail, 1 - tail]) / failures)
    return (-moves[::-1] if in_age else moves)[:, None]


def _enclosing(value: Array, lower: Array, upper: Array, unlimited: bool) -> Band:
    gap = Gap.UNLIMITED if unlimited else None
    if np.isnan(lower).any() or np.isnan(upper).any():
        gap = Gap.NOT_COMPUTED
    # A regression line may stray outside the likelihood's bounds; they then widen to hold it.
    return Band(value, np.minimum(lower, value), np.maximum(upper, value), gap)


def _without_bounds(value: Array, gap: Gap) -> Band:
    return Band(value, np.full_like(value, np.nan), np.full_like(value, np.nan), gap)
