"""Likelihood-ratio bounds, plain or corrected for few failures.

A bound on reliability and a bound on a B-life ask the same thing: how far can the curve be pinned
away from the estimate before the best curve through the pin is rejected? The first moves the pin
along the probability axis and the second along the age axis.

A search that stops short of the best curve makes a pin look worse than it is, and so the bound too
narrow. A pin is therefore rejected only on a search that is known to have finished.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..common import Array
from ..estimation.condensing import FAITHFUL, condensed_lives
from ..estimation.likelihood import CHUNK, Likelihood
from ..estimation.mle import MANY_STARTS_BELOW, Fit
from ..estimation.newton import maximise
from ..estimation.scan import scan
from ..lives import Lives

STEP = 1e-4
QUICK_TURNS, MAX_TURNS = 12, 120
# A step in the signed root that rounding cannot explain, and a distance that is as good as none.
JUMP, COLLAPSED = 1e-3, 1e-7
# The correction shrinks as 1 / sqrt(failures) and is well under 1 wherever its theory holds.
MAX_CORRECTION = 1.0

Path = Callable[[Array, Array], tuple[Array, Array]]


class Profile:
    """The profile likelihood of one fit."""

    def __init__(self, fit: Fit, corrected: bool) -> None:
        distribution = fit.distribution
        self.family, self.theta = distribution.family, distribution.theta
        self.lives, self.likelihood, self.top = _surface(fit)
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
        distance = self._newton(path, z, limit)
        settled = np.isfinite(distance)
        if (rest := np.flatnonzero(~settled)).size:
            distance[rest], settled[rest] = self._search(path, z, limit[rest], rest, thorough=False)
        # A true profile is smooth, so a search that ends at a jump has met a false peak.
        bounded = np.isfinite(distance)
        doubted = bounded & ~settled
        checked = np.flatnonzero(bounded & settled)
        few_and_late = self.lives.failures < MANY_STARTS_BELOW and self.lives.entry.any()
        if few_and_late and self.family.size == 2 and checked.size:
            # Late entry can hide a second, higher peak.
            x, cumhaz = path(distance[checked], checked)
            climbed, _, _ = self._climb(x, cumhaz, self._near_estimate(x))
            scanned, _ = self._scan(x, cumhaz, rounds=1)
            doubted[checked] = scanned > climbed + 1e-4
        if doubted.any():
            again, _ = self._search(path, z, limit[doubted], np.flatnonzero(doubted), thorough=True)
            distance[doubted] = np.maximum(distance[doubted], again)
        # No likelihood rules out its own maximum, so such a search has failed.
        return np.where(distance < COLLAPSED, np.inf, distance)

    def rules_out(self, x: Array, cumhaz: Array, z: float) -> Array:
        """Whether the lives reject every curve through each pin."""
        return self._signed_root(x, cumhaz, self._near_estimate(x), thorough=True)[0] >= z

    def _newton(self, path: Path, z: float, limit: Array) -> Array:
        """Return the distances by Newton's method on distance and nuisance together.

        That is quick, but has no bracket. The distance is NaN unless the curve is at a peak and
        the root is `z`, and rising.
        """
        paths, answer = np.arange(limit.size), np.full(limit.size, np.nan)
        at = np.minimum(z, limit)
        nuisance = self._near_estimate(path(at, paths)[0])
        for _ in range(QUICK_TURNS):
            x, cumhaz = path(np.concatenate([at, at + STEP]), np.concatenate([paths, paths]))
            value, slope, bend, outward, cross, theta, tangent = self._slopes(x, cumhaz, nuisance)
            peaked, step = bend < 0, slope / np.abs(bend)
            gain = slope * step
            root = np.sqrt(2 * (self.top - value) - gain)
            rate = -(outward + cross * step) / root
            if self.corrected:
                root = self._corrected(root, theta, tangent, bend)
            move = np.clip((z - root) / rate, -at / 2, at)
            usable = peaked & (rate > 0)
            # The correction, unlike the height, changes in proportion to a step not yet taken.
            near = gain < (1e-10 if self.corrected else 1e-6)
            arrived = usable & near & (np.abs(root - z) < 1e-5) & (np.abs(step) < 1e-3)
            answer = np.where(np.isnan(answer) & arrived & (at + move < limit), at + move, answer)
            if not (np.isnan(answer) & np.isfinite(value)).any():
                break
            move = np.where(usable, move, 0)
            longest = 0.2 + np.abs(nuisance) / 4
            nuisance = nuisance + np.clip(step - cross * move / bend, -longest, longest)
            at = np.minimum(at + move, limit)
        return answer

    def _slopes(self, x: Array, cumhaz: Array, nuisance: Array) -> tuple[Array, ...]:
        """Return the log-likelihood at each pin, its derivatives, the curve and its tangent.

        The pins come twice, the second time a STEP further out. The derivatives are the first and
        second in the nuisance, the first in the distance, and the one in both.
        """
        size = nuisance.size
        if self.family.size == 1:
            theta, further = self.family.pin(x, cumhaz, nuisance).reshape(2, 1, size)
            value, slope, _ = self.likelihood(theta, np.arange(size))
            outward, zero = slope * (further - theta)[0] / STEP, np.zeros(size)
            return value, zero, zero - 1, outward, zero, theta, theta
        pinned = np.array(self._pinned(x, cumhaz, np.concatenate([nuisance, nuisance])))
        theta, (u, v), (du, dv) = here = pinned[..., :size]
        (p, q), (dp, dq), _ = (pinned[..., size:] - here) / STEP
        value, g0, g1, h00, h01, h11 = self.likelihood(theta, np.arange(size))
        first, second = h00 * u + h01 * v, h01 * u + h11 * v
        bend = first * u + second * v + g0 * du + g1 * dv
        cross = first * p + second * q + g0 * dp + g1 * dq
        return value, g0 * u + g1 * v, bend, g0 * p + g1 * q, cross, theta, here[1]

    def _search(
        self, path: Path, z: float, limit: Array, paths: Array, thorough: bool
    ) -> tuple[Array, Array]:
        """The distances for some of the paths, and whether the root really is `z` at each.

        It takes secant steps inside a shrinking bracket, and gives the outer end if they run out.
        """
        size = limit.size
        live: Array = np.arange(size)
        low, high = np.zeros(size), np.full(size, np.inf)
        last, last_miss = np.zeros(size), np.full(size, -z)
        answer, high_miss, exact = high.copy(), high.copy(), np.zeros(size, bool)
        at = np.minimum(z, limit)
        curves = np.repeat(self.theta[:, None], size, axis=1)
        for turn in range(MAX_TURNS):
            x, cumhaz = path(at, paths[live])
            root, curves = self._signed_root(x, cumhaz, self.family.nuisance(curves, x), thorough)
            miss = root - z
            # A curve from far outside the bound is a worse start than the estimate.
            curves = np.where(miss < z, curves, self.theta[:, None])
            # A pin whose likelihood could not be computed is not ruled out.
            inside = ~(miss >= 0)
            low, high = np.where(inside, at, low), np.where(inside, high, at)
            guess = at - miss * (at - last) / (miss - last_miss)
            trusted = (guess > low) & (guess < high) & ((turn < 8) | (turn % 2 == 0))
            guess = np.where(trusted, guess, (low + high) / 2)
            guess = np.minimum(guess, np.minimum(2 * at, limit))
            settled = np.abs(miss) < 1e-5
            unbounded = inside & (at >= limit)
            ended = settled | unbounded | (high - low < 1e-6 * at) | (high < COLLAPSED)
            answer[live] = np.where(settled, np.where(trusted, guess, at), high)
            high_miss = np.where(inside, high_miss, miss)
            exact[live] = settled | (high_miss < JUMP)
            if ended.all():
                break
            live, low, high, high_miss, last, last_miss, at, curves, limit = (
                part[..., ~ended]
                for part in (live, low, high, high_miss, at, miss, guess, curves, limit)
            )
        return answer, exact

    def _signed_root(
        self, x: Array, cumhaz: Array, start: Array, thorough: bool
    ) -> tuple[Array, Array]:
        """The size of the signed root at each pin, and a curve to start the next search from."""
        if self.family.size == 1:
            theta = tangent = self.family.pin(x, cumhaz, start)
            value, bend = self.likelihood(theta, np.arange(x.size))[0], -np.ones(x.size)
        else:
            value, nuisance, bend = self._best_curves(x, cumhaz, start, thorough)
            theta, tangent, _ = self._pinned(x, cumhaz, nuisance)
        root = np.sqrt(2 * np.maximum(self.top - value, 0))
        if self.corrected:
            root = self._corrected(root, theta, tangent, bend)
        # A curve on the edge of the family is a start that Newton's method never leaves.
        return root, np.where(np.isfinite(bend), theta, self.theta[:, None])

    def _corrected(self, root: Array, theta: Array, tangent: Array, bend: Array) -> Array:
        shift = np.log(self._departure(theta, tangent) / np.sqrt(-bend) / root) / root
        # Where the correction is undefined, the widest one stands in for it. It may at most
        # double the root, or the estimate itself could be ruled out.
        shift = np.where(np.isnan(shift), -MAX_CORRECTION, shift)
        return root + np.clip(shift, -MAX_CORRECTION, np.minimum(root, MAX_CORRECTION))

    def _best_curves(
        self, x: Array, cumhaz: Array, start: Array, thorough: bool
    ) -> tuple[Array, Array, Array]:
        """The log-likelihood, nuisance parameter and curvature of the best curve through each pin.

        The curvature is NaN where the best curve lies on the edge of the family.
        """
        value, nuisance, bend = self._climb(x, cumhaz, start)
        doubted = np.flatnonzero(np.isnan(bend) | thorough)
        if not doubted.size:
            return value, nuisance, bend
        x, cumhaz = x[doubted], cumhaz[doubted]
        scanned, at = self._scan(x, cumhaz, rounds=6)
        climbed, peak, peak_bend = self._climb(x, cumhaz, at)
        # Against the edge, rounding makes false peaks that are no higher than the edge itself.
        edge = self._heights(x, cumhaz, np.zeros((x.size, 1)))[:, 0]
        interior = np.isfinite(peak_bend) & (climbed >= scanned - 1e-6) & ~(climbed < edge + 1e-7)
        value[doubted] = np.fmax(value[doubted], np.where(interior, climbed, scanned))
        nuisance[doubted] = np.where(interior, peak, at)
        bend[doubted] = np.where(interior, peak_bend, np.nan)
        return value, nuisance, bend

    def _climb(self, x: Array, cumhaz: Array, start: Array) -> tuple[Array, Array, Array]:
        """As `_best_curves`, by Newton's method alone. The curvature is NaN where it failed."""

        def evaluate(nuisance: Array, rows: Array) -> Array:
            theta, (u, v), (du, dv) = self._pinned(x[rows], cumhaz[rows], nuisance[0])
            value, g0, g1, h00, h01, h11 = self.likelihood(theta, rows)
            bend = h00 * u * u + 2 * h01 * u * v + h11 * v * v + g0 * du + g1 * dv
            return np.array([value, g0 * u + g1 * v, bend])

        maxima = maximise(evaluate, start[None], tolerance=1e-4, most_steps=30)
        return maxima.jet[0], maxima.theta[0], np.where(maxima.found, maxima.jet[2], np.nan)

    def _scan(self, x: Array, cumhaz: Array, rounds: int) -> tuple[Array, Array]:
        """The highest log-likelihood through each pin over the whole family, and where it is."""
        value, position = scan(partial(self._heights, x, cumhaz), x.size, rounds)
        return value, self.family.nuisance_at(self.theta, position)

    def _heights(self, x: Array, cumhaz: Array, positions: Array) -> Array:
        """Log-likelihoods at positions along the nuisance's range, a row for each pin."""
        nuisance = self.family.nuisance_at(self.theta, positions)
        theta = self.family.pin(x[:, None], cumhaz[:, None], nuisance).reshape(2, -1)
        return self.likelihood(theta, np.zeros(theta.shape[1], int))[0].reshape(positions.shape)

    def _near_estimate(self, x: Array) -> Array:
        return self.family.nuisance(np.repeat(self.theta[:, None], x.size, axis=1), x)

    def _pinned(self, x: Array, cumhaz: Array, nuisance: Array) -> tuple[Array, Array, Array]:
        """The curves through the pins, and their first two derivatives in the nuisance."""
        step = STEP * np.where(nuisance > 0, np.minimum(nuisance * 100, 1), 1)
        around = nuisance + step * np.array([[-1], [0], [1]])
        less, theta, more = self.family.pin(x, cumhaz, around).swapaxes(0, 1)
        return theta, (more - less) / (2 * step), (more - 2 * theta + less) / step**2

    def _departure(self, theta: Array, tangent: Array) -> Array:
        """Most of u in Barndorff-Nielsen's r* = r + log(u / r) / r.

        The sample-space derivatives are Severini's (1999) empirical covariances, which need no
        model of how lives came to be censored.
        """
        size, curves = len(self.lives), theta.shape[1]
        pieces = np.array_split(theta, min(curves, math.ceil(curves * size / CHUNK)), axis=1)
        sums = np.concatenate(
            [self.likelihood.by_life(piece, size) @ self.weights.T for piece in pieces], axis=1
        )
        moved = self.canonical - sums[0]
        if self.family.size == 1:
            return np.abs(moved[:, 0] * self.factor)
        along = (sums[1:] * tangent[:, :, None]).sum(axis=0)
        return np.abs((moved[:, 0] * along[:, 1] - moved[:, 1] * along[:, 0]) * self.factor)


def _surface(fit: Fit) -> tuple[Lives, Likelihood, float]:
    """Return the lives to profile, counted from any threshold, their likelihood and its maximum.

    Condensed lives serve if their maximum has the fit's height, and lies within a thousandth of a
    standard error of the fit's.
    """
    curve = fit.distribution

    def prepared(lives: Lives) -> tuple[Lives, Likelihood]:
        lives = lives.shifted(curve.origin) if curve.origin else lives
        return lives, Likelihood.of(curve.family, lives)

    if fit.covariance is not None and (fewer := condensed_lives(fit.lives)) is not fit.lives:
        lives, likelihood = prepared(fewer)
        jet = likelihood(curve.theta[:, None], np.zeros(1, int))[:, 0]
        top, score = jet[0], jet[1 : 1 + curve.family.size]
        level = abs(top - likelihood.stretch[0] - fit.loglik) < FAITHFUL
        if level and score @ fit.covariance @ score < FAITHFUL**2:
            return lives, likelihood, top
    lives, likelihood = prepared(fit.lives)
    return lives, likelihood, fit.loglik + likelihood.stretch[0]
