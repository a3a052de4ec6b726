"""Likelihood-ratio bounds for a compound fit: the extremes over every curve that the lives allow.

The region of such curves is bent, and may have arms and islands. Random walks from every summit map
it, and a constrained search then pushes the most extreme curve to the region's edge. Where no such
search finishes, the bound is as wide as it can be.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from ..common import Array
from ..estimation.condensing import condensed
from ..estimation.likelihood import Likelihood
from ..estimation.mle import Fit
from ..families.compound import Compound, Limited

WALKERS, STEPS = 48, 40
# How far below the region's edge, in log-likelihood, a finished search may end.
SLACK = 0.005
# A region is an oval if its log-likelihood is this near to a parabola wherever the walks went.
OVAL = 0.05
TINY = 1e-300
# On the log axis of age, this far from the failures is as good as 0 or for ever.
FAR = 60.0

# A point to a value and its gradient.
Smooth = Callable[[Array], tuple[float, Array]]


class Curves:
    """The curves of a compound fit's family, with their likelihood beside the fit's own."""

    def __init__(self, fit: Fit) -> None:
        family = fit.distribution.family
        assert isinstance(family, Compound)
        assert fit.covariance is not None
        self.family, self.theta = family, fit.distribution.theta
        self.likelihood = condensed(Likelihood.of(family, fit.lives))
        self.top = self.likelihood(self.theta[:, None], np.zeros(1, int))[0, 0]
        values, vectors = np.linalg.eigh(fit.covariance)
        self.root = vectors * np.sqrt(values.clip(1e-14, 4))
        self.box = family.box

    def rise(self, theta: Array) -> Array:
        """Each column's log-likelihood less the fit's; -inf outside the family."""
        value = self.likelihood(theta, np.zeros(theta.shape[1], int))[0] - self.top
        inside = ((self.box[0] <= theta.T) & (self.box[1] >= theta.T)).all(axis=1)
        return np.where(inside & np.isfinite(value), value, -np.inf)

    def walk(
        self, density: Callable[[Array], Array], theta: Array, steps: int, rng: np.random.Generator
    ) -> Array:
        """Metropolis walks from each column under a log density, shaped (step, parameter, walk)."""
        height, width, path = density(theta), theta.shape[1], []
        for _ in range(steps):
            # The gap between two walkers is a step that suits the region, however it is stretched.
            gap = theta[:, rng.permutation(width)] - theta[:, rng.permutation(width)]
            local = self.root @ rng.standard_normal(theta.shape)
            step = np.where(rng.random(width) < 0.5, gap, local) * rng.lognormal(-0.7, 0.7, width)
            trial = density(theta + step)
            taken = trial - height > -rng.standard_exponential(width)
            theta, height = np.where(taken, theta + step, theta), np.where(taken, trial, height)
            path.append(theta)
        return np.array(path)


class Region(Curves):
    """The curves whose signed likelihood root is within `z` of the fit's."""

    def __init__(self, fit: Fit, z: float) -> None:
        super().__init__(fit)
        self.depth = z * z / 2
        seeds = np.column_stack([self.theta, *(() if fit.summits is None else fit.summits.T)])
        seeds = np.array([self.family.ordered(seed) for seed in seeds.T]).T
        seeds = seeds[:, self.rise(seeds) >= -self.depth]
        starts = seeds[:, np.arange(WALKERS) % seeds.shape[1]]
        starts[:, -WALKERS // 3 :] = self.theta[:, None]
        path = self.walk(
            lambda theta: np.where(self.rise(theta) >= -self.depth, 0.0, -np.inf),
            starts,
            STEPS,
            np.random.default_rng(0),
        )
        self.known = np.hstack([seeds, *path])
        sample = np.hstack([seeds, *path[::4]])
        errors = np.linalg.solve(self.root, sample - self.theta[:, None])
        self.oval = bool(np.abs(self.rise(sample) + (errors**2).sum(axis=0) / 2).max() < OVAL)
        if isinstance(self.family, Limited):
            # The least and greatest share decide which B-lives are ever reached.
            edges = [self._furthest(self._gain(-np.inf, FAR), side, self.theta) for side in (-1, 1)]
            self.known = np.column_stack([self.known, *(theta for theta, _ in edges)])

    def gains(self, early: Array, late: Array) -> Array:
        """Low and high values of the cumulative hazard gained from each early `x` to its late."""
        limits = np.zeros((2, late.size))
        for i in np.flatnonzero(late > early):
            start, end = early[i], min(late[i], FAR)

            def logged(theta: Array, start: float = start, end: float = end) -> Array:
                before, after = (self.family.cumhaz(theta, np.array(x)) for x in (start, end))
                return np.log(np.maximum(after - before, TINY))

            for row, side in enumerate((-1, 1)):
                push = partial(self._furthest, self._gain(start, end), side)
                limits[row, i] = np.exp(self._extreme(logged, side, push, (-40.0, 4.0)))
        return limits

    def places(self, cumhaz: Array) -> Array:
        """Low and high values of the `x` at which each cumulative hazard is reached."""
        limits = np.empty((2, cumhaz.size))
        for i, level in enumerate(cumhaz):
            place = partial(self.family.invert, cumhaz=np.array(level))
            for row, side in enumerate((-1, 1)):
                push = partial(self._furthest_place, level, side)
                limits[row, i] = self._extreme(place, side, push, (-FAR / 2, FAR / 2))
        return limits

    def _extreme(
        self,
        measure: Callable[[Array], Array],
        side: int,
        push: Callable[[Array], tuple[Array, bool]],
        scale: tuple[float, float],
    ) -> float:
        """The least (`side` -1) or greatest measure. Past the ends of `scale` it is unlimited."""
        values = np.nan_to_num(side * measure(self.known), nan=-np.inf, posinf=np.inf)
        best, end = float(values.max()), side * scale[side > 0]
        if best >= end:
            return side * np.inf
        if best < -1e300:
            return -side * np.inf
        order, finished = np.argsort(-values), False
        starts = (self.known[:, order[0]], self.theta, *self.known[:, order[[20, 100]]].T)
        for turn, start in enumerate(starts):
            theta, arrived = push(start)
            value = float(side * measure(theta))
            # A search that ends short of a curve already known has found a lesser arm.
            finished = (finished and value < best + 0.01) or (arrived and value > best - 0.01)
            best = max(best, value)
            # An oval, which very many failures give, has no other arm for a second search to find.
            if finished and (turn or self.oval):
                break
        return side * (best if finished and best < end else np.inf)

    def _gain(self, early: float, late: float) -> Smooth:
        """The log of the cumulative hazard gained."""
        x = np.array([late, early] if np.isfinite(early) else [late])

        def gain(theta: Array) -> tuple[float, Array]:
            jet = np.array(self.family.cumhaz_jet(theta, x)) @ [1, -1][: x.size]
            value = max(jet[0], TINY)
            return np.log(value), jet[1:] / value

        return gain

    def _furthest_place(self, cumhaz: float, side: int, start: Array) -> tuple[Array, bool]:
        family = self.family

        def place(theta: Array) -> tuple[float, Array]:
            x = family.invert(theta, np.array(cumhaz)).clip(-FAR, FAR)
            slopes = np.array(family.cumhaz_jet(theta, x)[1:])
            return float(x), -slopes / max(float(family.slope(theta, list(slopes))), 1e-12 * cumhaz)

        return self._furthest(place, side, start)

    def _furthest(self, measure: Smooth, side: int, start: Array) -> tuple[Array, bool]:
        """The allowed curve that a search for the extreme reaches, and whether it finished."""
        root, (low, high) = self.root, self.box
        # Steps are in standard errors, and so is the measure.
        unit = side / np.clip(np.linalg.norm(measure(self.theta)[1] @ root), 1e-3, 1)

        def cost(u: Array) -> tuple[float, Array]:
            value, slopes = measure(start + root @ u)
            return -unit * value, -unit * slopes @ root

        @lru_cache(maxsize=1)
        def jet(*u: float) -> Array:
            return self.likelihood((start + root @ u)[:, None], np.zeros(1, int))[:, 0]

        def room(u: Array) -> Array:
            theta = start + root @ u
            return np.concatenate([[jet(*u)[0] - self.top + self.depth], theta - low, high - theta])

        def room_slopes(u: Array) -> Array:
            return np.vstack([jet(*u)[1:] @ root, root, -root])

        from scipy.optimize import minimize  # Slow to load, so only when it is needed.

        result = minimize(
            cost,
            np.zeros(start.size),
            jac=True,
            method="SLSQP",
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"maxiter": 100, "ftol": 1e-4},
        )
        if not room(result.x).min() > -SLACK:
            return start, False
        return start + root @ result.x, bool(result.success)


@lru_cache(maxsize=4)
def region(fit: Fit, z: float) -> Region:
    """The fit's region, which is mapped once however many bounds are asked of it."""
    return Region(fit, z)
