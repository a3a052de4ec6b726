"""Likelihood-ratio bounds, plain or corrected for few failures.

A bound on reliability and a bound on a B-life ask the same thing: how far can the curve be pinned
away from the estimate before the best curve through the pin is rejected? The first moves the pin
along the probability axis and the second along the age axis.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..common import Array
from ..estimation.likelihood import CHUNK, Likelihood
from ..estimation.mle import Fit
from ..estimation.newton import maximise

STEP = 1e-4
# The correction shrinks as 1 / sqrt(failures) and is well under 1 wherever its theory holds.
MAX_CORRECTION = 1.0

Path = Callable[[Array, Array], tuple[Array, Array]]


class Profile:
    def __init__(self, fit: Fit, corrected: bool) -> None:
        distribution = fit.distribution
        self.family, self.theta = distribution.family, distribution.theta
        self.lives = fit.lives.shifted(distribution.origin) if distribution.origin else fit.lives
        self.likelihood = Likelihood.of(self.family, self.lives)
        self.top = fit.loglik + self.likelihood.stretch[0]
        self.corrected = corrected and self.family.regular
        if self.corrected:
            assert fit.covariance is not None
            parts = self.likelihood.by_life(self.theta[:, None], len(self.lives))[:, 0]
            self.weights = parts[1:] * self.lives.count
            self.canonical = self.weights @ parts[0]
            spread = np.linalg.det(self.weights @ parts[1:].T)
            self.factor = 1 / (np.sqrt(np.linalg.det(fit.covariance)) * spread)

    def reach(self, path: Path, z: float, limit: Array) -> Array:
        """For each path, the distance at which the signed root reaches `z`; infinite past `limit`.

        `path(distance, which)` gives the pin's `x` and cumulative hazard. Distances are in
        standard errors, so the answer is near `z`.
        """
        size = limit.size
        live: Array = np.arange(size)
        low, last, last_miss, high, answer = np.outer([0, 0, -z, np.inf, np.inf], np.ones(size))
        at = np.minimum(z, limit)
        curves = np.repeat(self.theta[:, None], size, axis=1)
        for turn in range(120):
            x, cumhaz = path(at, live)
            root, found = self.signed_root(x, cumhaz, self.family.nuisance(curves, x))
            curves = np.where(np.isfinite(root), found, curves)
            miss = root - z
            inside = miss < 0
            low, high = np.where(inside, at, low), np.where(inside, high, at)
            guess = at - miss * (at - last) / (miss - last_miss)
            trusted = (guess > low) & (guess < high) & ((turn < 8) | (turn % 2 == 0))
            guess = np.minimum(
                np.where(trusted, guess, (low + high) / 2), np.minimum(2 * at, limit)
            )
            settled = np.abs(miss) < 1e-5
            unbounded = inside & (at >= limit)
            ended = settled | unbounded | (high - low < 1e-7 * at)
            answer[live] = np.where(settled, np.where(trusted, guess, at), high)
            if ended.all():
                break
            live, low, high, last, last_miss, at, curves, limit = (
                part[..., ~ended] for part in (live, low, high, at, miss, guess, curves, limit)
            )
        return answer

    def signed_root(self, x: Array, cumhaz: Array, start: Array) -> tuple[Array, Array]:
        """The size of the signed root at each pin, and the best curve through it."""

        def pinned(nuisance: Array, rows: Array) -> tuple[Array, Array, Array]:
            step = STEP * np.where(nuisance > 0, np.minimum(nuisance * 100, 1), 1)
            around = nuisance + step * np.array([[-1], [0], [1]])
            less, theta, more = self.family.pin(x[rows], cumhaz[rows], around).swapaxes(0, 1)
            return theta, (more - less) / (2 * step), (more - 2 * theta + less) / step**2

        def evaluate(nuisance: Array, rows: Array) -> Array:
            theta, (u, v), (du, dv) = pinned(nuisance[0], rows)
            value, g0, g1, h00, h01, h11 = self.likelihood(theta, rows)
            bend = h00 * u * u + 2 * h01 * u * v + h11 * v * v + g0 * du + g1 * dv
            return np.array([value, g0 * u + g1 * v, bend])

        everyone = np.arange(x.size)
        if self.family.size == 1:
            theta = self.family.pin(x, cumhaz, start)
            value, tangent, bend = self.likelihood(theta, everyone)[0], theta, -np.ones(x.size)
        else:
            summit = maximise(evaluate, start[None], tolerance=1e-4)
            theta, tangent, _ = pinned(summit.theta[0], everyone)
            value, bend = summit.jet[0], np.where(summit.found, summit.jet[2], np.nan)
        root = np.sqrt(2 * np.maximum(self.top - value, 0))
        if self.corrected:
            shift = np.log(self._departure(theta, tangent) / np.sqrt(-bend) / root) / root
            root = root + np.clip(np.nan_to_num(shift), -MAX_CORRECTION, MAX_CORRECTION)
        return root, theta

    def _departure(self, theta: Array, tangent: Array) -> Array:
        """Most of u in Barndorff-Nielsen's r* = r + log(u / r) / r.

        The sample-space derivatives are Severini's (1999) empirical covariances, which need no
        model of how lives came to be censored.
        """
        size = len(self.lives)
        pieces = np.array_split(theta, min(theta.shape[1], -(-theta.shape[1] * size // CHUNK)), 1)
        sums = np.concatenate(
            [self.likelihood.by_life(piece, size) @ self.weights.T for piece in pieces], axis=1
        )
        moved = self.canonical - sums[0]
        if self.family.size == 1:
            return np.abs(moved[:, 0] * self.factor)
        along = (sums[1:] * tangent[:, :, None]).sum(axis=0)
        return np.abs((moved[:, 0] * along[:, 1] - moved[:, 1] * along[:, 0]) * self.factor)
