"""The maximum likelihood of a Weibull whose log scale is linear in some columns.

The cumulative hazard is H(t) = exp(shape * log t - x.g), so the coefficients on the log of the
scale are g / shape. The search runs in (g, shape), where the likelihood is concave unless there is
late entry.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common import Array, Obstacle, Unfittable
from ..lives import Lives

MOST_STEPS = 80
SHAPES = (1e-3, 1e3)
# Columns are of order 1, so anything smaller is rounding.
TINY = 1e-7


@dataclass(frozen=True, eq=False)
class Peak:
    """`theta` is g for each column that was fitted, and then the shape."""

    theta: Array
    loglik: float
    information: Array

    @property
    def shape(self) -> float:
        return float(self.theta[-1])


class Surface:
    """The likelihood of informative lives, cut down to the rows and columns that have a maximum.

    A level with no failure is likeliest at an infinite life, where its rows have a likelihood
    of 1. Such rows are dropped, and then the columns that the other rows cannot tell apart.
    """

    def __init__(self, lives: Lives, columns: Array) -> None:
        if not lives.failures:
            raise Unfittable(Obstacle.NO_FAILURES)
        self.rows = ~_unbounded_rows(lives, columns)
        if not self.rows.any():
            raise Unfittable(Obstacle.NO_MAXIMUM)
        self.lives = lives.where(self.rows)
        self.determined = determined(columns[self.rows])
        self.kept = _independent(columns[self.rows])
        self.x = columns[self.rows][:, self.kept]
        # Ages are counted in a typical age, which keeps the sums well scaled.
        self.log_unit = float(np.log(lives.last_seen).mean())

    @np.errstate(all="ignore")
    def peak(self, offset: Array | None = None, start: Array | None = None) -> Peak:
        """Return the maximum, with `offset` added to each row's log scale. Raises Unfittable.

        Only a small Newton step where the surface curves down counts as arriving.
        """
        shift = np.full(len(self.lives), self.log_unit)
        if offset is not None:
            shift += offset[self.rows]
        theta = self._start(shift) if start is None else start
        loglik, slope, information = self._evaluate(theta, shift)
        for _ in range(MOST_STEPS):
            if not (np.isfinite(information).all() and SHAPES[0] < theta[-1] < SHAPES[1]):
                break
            curvatures, directions = np.linalg.eigh(information)
            floor = 1e-13 * np.abs(curvatures).max()
            step = directions @ (directions.T @ slope / np.maximum(np.abs(curvatures), floor))
            small = np.abs(step).max() < 1e-6 * (1 + np.abs(theta).max())
            if small and curvatures[0] > floor:
                return Peak(theta + step, loglik, information)
            step /= max(1.0, np.abs(step).max() / (3 + np.abs(theta).max()))
            for _ in range(30):
                trial = self._evaluate(theta + step, shift)
                if trial[0] >= loglik - 1e-11 * (1 + abs(loglik)):
                    break
                step /= 2
            else:
                break
            theta, (loglik, slope, information) = theta + step, trial
        raise Unfittable(Obstacle.NO_MAXIMUM)

    def _start(self, shift: Array) -> Array:
        """Return the exponential with one rate for all."""
        lives = self.lives
        use = lives.count @ ((lives.midpoints - lives.entry) * np.exp(-shift))
        level = np.full(len(lives), np.log(use / max(lives.failures, 1)))
        return np.append(np.linalg.solve(self.x.T @ self.x, self.x.T @ level), 1.0)

    def _evaluate(self, theta: Array, shift: Array) -> tuple[float, Array, Array]:
        """Return the log-likelihood, its gradient and the observed information."""
        lives, x, shape = self.lives, self.x, theta[-1]
        level = x @ theta[:-1]

        def hazard(ages: Array, rows: Array | slice = slice(None)) -> Array:
            """Return H, H log t and H (log t)^2, which are all that the derivatives need."""
            begun = ages[rows] > 0
            logs = np.where(begun, np.log(ages[rows]) - shift[rows], 0.0)
            total = np.where(begun, np.exp(shape * logs - level[rows]), 0.0)
            return np.array([total, total * logs, total * logs**2])

        sound = hazard(lives.lower)
        h0, h1, h2 = sound - hazard(lives.entry) if lives.entry.any() else sound
        # Each row's value, its slopes in the level and the shape, and its second derivatives.
        terms = np.array([-h0, h0, -h1, -h0, h1, -h2])
        exact = lives.exact
        log_ages = np.log(lives.lower[exact])
        logs = log_ages - shift[exact]
        terms[0, exact] += np.log(shape) + shape * logs - level[exact] - log_ages
        terms[1, exact] -= 1
        terms[2, exact] += 1 / shape + logs
        terms[5, exact] -= 1 / shape**2
        if (windowed := lives.windowed).any():
            d0, d1, d2 = hazard(lives.upper, windowed) - sound[:, windowed]
            first = 1 / np.expm1(d0)
            second = -first * (1 + first)
            terms[:, windowed] += [
                np.log(-np.expm1(-d0)),
                -first * d0,
                first * d1,
                second * d0**2 + first * d0,
                -second * d0 * d1 - first * d1,
                second * d1**2 + first * d2,
            ]
        value, by_level, by_shape, level_level, level_shape, shape_shape = terms * lives.count
        cross = (x.T @ level_shape)[:, None]
        curvature = np.block([[(x.T * level_level) @ x, cross], [cross.T, shape_shape.sum()]])
        loglik = float(value.sum()) if shape > 0 else -np.inf
        return loglik, np.append(x.T @ by_level, by_shape.sum()), -curvature


def determined(columns: Array) -> Array:
    """Return whether each column's coefficient is the same however ties between columns fall."""
    free: Array = np.abs(_null_space(columns)).max(axis=1, initial=0)
    return free < 1e-5


def open_sides(lives: Lives, columns: Array, index: int) -> tuple[bool, bool]:
    """Return whether a coefficient can fall, and can rise, without end at no loss of likelihood."""
    free, gains = _free_directions(lives, columns)
    if not free.size:
        return False, False
    limits = np.unique(gains.round(9), axis=0)

    from scipy.optimize import linprog  # Slow to load, so only when it is needed.

    def can_go(sign: int) -> bool:
        best = linprog(-sign * free[index], -limits, np.zeros(len(limits)), bounds=(-1, 1))
        return bool(not best.success or best.fun < -1e-6)

    return can_go(-1), can_go(1)


def _free_directions(lives: Lives, columns: Array) -> tuple[Array, Array]:
    """Return the directions that leave every dated failure alone, and each row's gain along them.

    A survivor gains from a longer life, and a unit never seen sound from a shorter one.
    """
    never_sound = lives.windowed & (lives.lower == lives.entry)
    signs = (~lives.failed).astype(float) - never_sound
    free = _null_space(columns[signs == 0])
    return free, signs[:, None] * (columns @ free)


def _unbounded_rows(lives: Lives, columns: Array) -> Array:
    """Return the rows whose likelihood can be brought to 1 at no cost to any other row."""
    free, gains = _free_directions(lives, columns)
    if not free.size:
        return np.zeros(len(lives), bool)
    distinct, which = np.unique(gains.round(9), axis=0, return_inverse=True)
    count, width = distinct.shape
    from scipy import sparse
    from scipy.optimize import linprog  # Slow to load, so only when it is needed.

    # Each row scores its gain, up to 1, and no row may lose.
    best = linprog(
        np.append(np.zeros(width), -np.ones(count)),
        sparse.hstack([sparse.csr_array(-distinct), sparse.eye_array(count)]),
        np.zeros(count),
        bounds=[(None, None)] * width + [(0, 1)] * count,
    )
    if not best.success:
        raise Unfittable(Obstacle.BROKE_DOWN)
    gaining: Array = best.x[width:] > 0.5
    return gaining[which.ravel()]


def _null_space(columns: Array) -> Array:
    if not len(columns):
        return np.eye(columns.shape[1])
    _, sizes, directions = np.linalg.svd(_triangle(columns))
    rank = int((sizes > TINY * sizes.max()).sum())
    basis: Array = directions[rank:].T
    return basis


def _independent(columns: Array) -> list[int]:
    """Return the columns that are no combination of those before them."""
    triangle = _triangle(columns)
    least = TINY * np.linalg.norm(triangle, 2)
    kept: list[int] = []
    for index in range(columns.shape[1]):
        if np.linalg.matrix_rank(triangle[:, [*kept, index]], least) > len(kept):
            kept.append(index)
    return kept


def _triangle(columns: Array) -> Array:
    """Return a small square table whose columns depend on each other just as these do."""
    return np.asarray(np.linalg.qr(columns, mode="r"))
