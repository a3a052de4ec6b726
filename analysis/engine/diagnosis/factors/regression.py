"""Weibull regression of the log of the scale on factors that are fitted together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri

from ...common import Array, Code, Unfittable
from ...estimation.regression import Peak, Surface, determined, open_sides
from ...lives import Lives
from .factor import Factor

MOST_TERMS = 200
# Rows times terms. Past this the table of columns would not fit in a small machine's memory.
MOST_CELLS = 30_000_000
# Rows times terms cubed. Past this, profiling every coefficient would take minutes.
MOST_PROFILE_WORK = 3e7
# No bound is sought further out than this on the log of the ratio.
FURTHEST = 25.0


class Standing(Code):
    """What the lives say of one coefficient."""

    ESTIMATED = "estimated"
    REFERENCE = "reference"
    ONLY_LOWER_BOUND = "only_lower_bound"
    ONLY_UPPER_BOUND = "only_upper_bound"
    UNDETERMINED = "undetermined"
    CONSTANT = "constant"
    COLLINEAR = "collinear"


@dataclass(frozen=True)
class Term:
    """The change in log scale for one more of a number, or for a level against the reference.

    `p` is Wald's, or the likelihood ratio's where the coefficient is infinite.
    """

    factor: str
    level: str | None
    standing: Standing
    units: int
    failures: int
    coefficient: float | None = None
    se: float | None = None
    p: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Regression:
    """`intercept` is the log scale with every number at 0 and every name at its reference."""

    terms: tuple[Term, ...]
    shape: float
    intercept: float | None
    loglik: float
    confidence: float
    # Whether the bounds are the profile likelihood's. If not, they come from the standard errors.
    profiled: bool


def regress(
    lives: Lives, factors: Sequence[Factor], confidence: float = 0.9, profile: bool = True
) -> Regression:
    """Return the fit. Raises Unfittable if the shape has no maximum, ValueError for bad factors."""
    used = informative(lives)
    lives, factors = lives.where(used), [factor.where(used) for factor in factors]
    _check(lives, factors)
    terms, columns = [], [np.ones(len(lives))]
    # For each term that has a column: its place in `terms`, and the column's centre and spread.
    scaling = []
    for factor in factors if len(lives) else ():
        for term, values in _terms(lives, factor):
            terms.append(term)
            if term.standing == Standing.ESTIMATED:
                centre, spread = (values.mean(), values.std()) if term.level is None else (0, 1)
                columns.append((values - centre) / spread)
                scaling.append((len(terms) - 1, float(centre), float(spread)))
    fit = _Fit(lives, np.column_stack(columns), confidence)
    profile = profile and len(lives) * len(columns) ** 3 <= MOST_PROFILE_WORK
    for index, (place, _, spread) in enumerate(scaling, 1):
        terms[place] = fit.estimate(terms[place], index, spread, profile)
    intercept = None
    if fit.surface.determined[0]:
        intercept = fit.surface.log_unit + float(fit.peak.theta[0]) / fit.peak.shape
        intercept -= sum(centre * (terms[place].coefficient or 0) for place, centre, _ in scaling)
        if any(centre and terms[place].coefficient is None for place, centre, _ in scaling):
            intercept = None
    return Regression(tuple(terms), fit.peak.shape, intercept, fit.peak.loglik, confidence, profile)


def informative(lives: Lives) -> Array:
    """Return which rows `Lives.informative` keeps."""
    used: Array = (lives.last_seen > lives.entry) & (lives.count > 0)
    return used


def _check(lives: Lives, factors: Sequence[Factor]) -> None:
    for factor in factors:
        missing = ~np.isfinite(factor.values) if factor.levels is None else ~factor.known
        if missing.any():
            raise ValueError(f"Some lives have no value for {factor.name}.")
    size = sum(len(factor.levels or "1") for factor in factors)
    if size > MOST_TERMS or size * len(lives) > MOST_CELLS:
        raise ValueError(
            f"These columns have {size:,} levels, which is too many to fit together on "
            f"{len(lives):,} lives. Leave out the column with the most names."
        )


def _terms(lives: Lives, factor: Factor) -> list[tuple[Term, Array]]:
    """Return a factor's terms with their columns. The reference is the largest failing level."""
    standing = Standing.ESTIMATED if np.ptp(factor.values) else Standing.CONSTANT
    if factor.levels is None:
        return [(Term(factor.name, None, standing, lives.units, lives.failures), factor.values)]
    units = np.bincount(factor.values, lives.count)
    failures = np.bincount(factor.values, lives.count * lives.failed)
    present = np.flatnonzero(units).tolist()
    reference = max(present, key=lambda code: (failures[code] > 0, units[code]))
    terms = []
    for code in present:
        term = Term(
            factor.name, factor.level(code), standing, int(units[code]), int(failures[code])
        )
        if code == reference and len(present) > 1:
            term = replace(term, standing=Standing.REFERENCE, coefficient=0.0)
        terms.append((term, (factor.values == code).astype(float)))
    return terms


class _Fit:
    def __init__(self, lives: Lives, columns: Array, confidence: float) -> None:
        self.lives, self.columns = lives, columns
        self.surface = Surface(lives, columns)
        self.peak = self.surface.peak()
        self.covariance = np.linalg.inv(self.peak.information)
        self.distinct = determined(columns)
        self.z = float(ndtri((1 + confidence) / 2))

    def estimate(self, term: Term, index: int, spread: float, profile: bool) -> Term:
        """Return the term with what the lives say of the coefficient of its column."""
        if not self.distinct[index]:
            return replace(term, standing=Standing.COLLINEAR)
        if not self.surface.determined[index]:
            return self._one_sided(term, index, spread)
        place, shape = self.surface.kept.index(index), self.peak.shape
        value = float(self.peak.theta[place]) / shape
        # The delta method, for g / shape.
        slope = np.array([1, -value]) / shape
        se = float(np.sqrt(slope @ self.covariance[np.ix_([place, -1], [place, -1])] @ slope))
        lower: float | None = value - self.z * se
        upper: float | None = value + self.z * se
        if profile:
            curve = _Profile(self, index)
            lower, upper = curve.bound(value, -self.z * se), curve.bound(value, self.z * se)
        return replace(
            term,
            coefficient=value / spread,
            se=se / spread,
            p=float(2 * ndtr(-abs(value / se))),
            lower=_per(lower, spread),
            upper=_per(upper, spread),
        )

    def _one_sided(self, term: Term, index: int, spread: float) -> Term:
        falls, rises = open_sides(self.lives, self.columns, index)
        if falls == rises:
            return replace(term, standing=Standing.UNDETERMINED)
        curve, outward = _Profile(self, index), 1.0 if rises else -1.0
        try:
            p = float(chdtrc(1, curve.deviance(0.0)))
            inside = 0.0
            while curve.deviance(inside) > self.z**2 and abs(inside) < FURTHEST:
                inside += outward / self.peak.shape
        except Unfittable:
            return replace(term, standing=Standing.UNDETERMINED)
        bound = _per(curve.bound(inside, -outward / self.peak.shape), spread)
        if bound is None:
            return replace(term, standing=Standing.UNDETERMINED)
        if rises:
            return replace(term, standing=Standing.ONLY_LOWER_BOUND, p=p, lower=bound)
        return replace(term, standing=Standing.ONLY_UPPER_BOUND, p=p, upper=bound)


class _Profile:
    """The likelihood with one coefficient held, and the others at their best."""

    def __init__(self, fit: _Fit, index: int) -> None:
        self.fit, self.column = fit, fit.columns[:, index]
        self.surface = Surface(fit.lives, np.delete(fit.columns, index, axis=1))
        self.last: Peak | None = None

    def deviance(self, value: float) -> float:
        offset = value * self.column
        try:
            self.last = self.surface.peak(offset, self.last.theta if self.last else None)
        except Unfittable:
            self.last = self.surface.peak(offset)
        return max(0.0, 2 * (self.fit.peak.loglik - self.last.loglik))

    def bound(self, inside: float, step: float) -> float | None:
        """Return where the deviance reaches its limit, going out from a value within it.

        None if that is not found, which leaves the side open.
        """

        def excess(value: float) -> float:
            return float(np.sqrt(self.deviance(value))) - self.fit.z

        from scipy.optimize import brentq  # Slow to load, so only when it is needed.

        try:
            while abs(inside) < FURTHEST:
                if excess(inside + step) > 0:
                    return float(brentq(excess, inside, inside + step, xtol=1e-5 * abs(step)))
                inside, step = inside + step, 1.5 * step
        except (Unfittable, ValueError):
            return None
        return None


def _per(value: float | None, spread: float) -> float | None:
    return None if value is None else value / spread
