"""The search for a compound family's best interior maximum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common import Array, Obstacle, Unfittable
from ..families.compound import MOST_SHAPE, Compound
from ..lives import Lives
from .condensing import condensed
from .likelihood import Likelihood

NUDGE = 1e-6
# Curvature below this is a standard error above 30 in a log or a log odds: a ridge, not a peak.
LEVEL = 1e-3


@dataclass(frozen=True, eq=False)
class Summits:
    """Where each climb ended. Only those marked `interior` are maxima inside the family."""

    theta: Array
    height: Array
    information: Array
    interior: Array


@dataclass(frozen=True, eq=False)
class Peak:
    """The best interior maximum. `others` has the end of every climb, one a column."""

    theta: Array
    loglik: float
    covariance: Array
    others: Array


@np.errstate(all="ignore")
def best_peak(family: Compound, lives: Lives, floor: float = -np.inf) -> Peak:
    """The highest interior maximum above the log-likelihood `floor`. Raises Unfittable if none."""
    failed = lives.where(lives.failed)
    if np.unique(failed.lower + 1j * failed.upper).size < family.size:
        raise Unfittable(Obstacle.TOO_FEW_AGES)
    likelihood = Likelihood.of(family, lives)
    stretch = likelihood.stretch[0]
    ends = climb(condensed(likelihood), family.starts(lives), floor=floor + stretch)
    above = ends.height - stretch > floor
    ranked = [i for i in np.argsort(-ends.height) if ends.interior[i] and above[i]]
    for i in ranked[:4]:
        top = climb(likelihood, family.ordered(ends.theta[:, i])[:, None], tolerance=1e-5)
        theta, value = top.theta[:, 0], float(top.height[0] - stretch)
        if (
            top.interior[0]
            and value > floor
            and np.isfinite([*family.params(theta).values()]).all()
        ):
            return Peak(theta, value, np.linalg.inv(top.information[0]), ends.theta)
    if not np.isfinite(ends.height).any():
        raise Unfittable(Obstacle.BROKE_DOWN)
    highest = ends.theta[:, np.nanargmax(ends.height)]
    spike = max(float(s) for s, _ in family.weibulls(highest)) > np.log(MOST_SHAPE) - 1e-6
    raise Unfittable(Obstacle.SPIKE if spike and above.any() else Obstacle.NO_SECOND_PART)


@np.errstate(all="ignore")
def climb(
    likelihood: Likelihood,
    start: Array,
    tolerance: float = 1e-2,
    most_steps: int = 80,
    floor: float = -np.inf,
) -> Summits:
    """Where damped Newton steps from each column of `start` end, inside the family's box.

    A climb that has all but stopped rising, well short of `floor`, is given up.
    """
    family = likelihood.family
    assert isinstance(family, Compound)
    low, high = family.box
    size, width = start.shape
    theta, live = start.T.copy(), np.arange(width)
    height, score, information = _curved(likelihood, theta, live)
    interior, reach = np.zeros(width, bool), np.ones(width)
    live = live[np.isfinite(height)]
    for turn in range(most_steps):
        at, slope = theta[live], score[live]
        held = ((at <= low) & (slope < 0)) | ((at >= high) & (slope > 0))
        slope = np.where(held, 0, slope)
        matrix = np.where(held[:, None] | held[:, :, None], np.eye(size), information[live])
        values, vectors = np.linalg.eigh(matrix)
        along = np.vecdot(vectors.swapaxes(1, 2), slope[:, None])
        newton = along / np.maximum(np.abs(values), 1e-9)
        gain = np.vecdot(newton, along)
        # A small slope would not do: it also occurs where the surface levels off at infinity.
        arrived = (np.abs(newton).max(axis=1) < tolerance) & (gain < tolerance)
        interior[live] = arrived & (values[:, 0] > LEVEL) & ~held.any(axis=1)
        hopeless = (turn >= 4) & (height[live] + 1 + 10 * gain < floor)
        on = ~(arrived | hopeless | (gain < 1e-5 * tolerance**2) | (reach[live] < 1e-7))
        if not on.any():
            break
        damping = np.linalg.norm(along, axis=1, keepdims=True) / reach[live, None]
        short = np.linalg.norm(newton, axis=1, keepdims=True) <= reach[live, None]
        bend = np.maximum(np.abs(values), 1e-9)
        # The damping that makes the step about as long as the reach.
        for _ in range(3):
            length = np.linalg.norm(along / (bend + damping), axis=1, keepdims=True)
            damping = damping * np.minimum(length / reach[live, None], 1)
        move = np.where(short, newton, along / (bend + damping))
        move *= np.minimum(reach[live] / np.linalg.norm(move, axis=1), 1)[:, None]
        trial = np.clip(at + np.vecdot(vectors, move[:, None]), low, high)[on]
        length, live = np.linalg.norm(move, axis=1)[on], live[on]
        new_height, new_score, new_information = _curved(likelihood, trial, live)
        rose = new_height >= height[live] - 1e-13 * np.abs(height[live])
        reach[live] = np.where(rose, np.clip(2 * length, reach[live], 4), length / 3)
        moved = live[rose]
        theta[moved], height[moved] = trial[rose], new_height[rose]
        score[moved], information[moved] = new_score[rose], new_information[rose]
    return Summits(theta.T, height, information, interior)


def _curved(likelihood: Likelihood, theta: Array, rows: Array) -> tuple[Array, Array, Array]:
    """The log-likelihood, score and information for each row of `theta`; -inf where undefined."""
    width, size = theta.shape
    around = theta[:, None] + NUDGE * np.eye(size + 1, size, -1)
    jet = likelihood(around.reshape(-1, size).T, np.repeat(rows, size + 1))
    jet = jet.T.reshape(width, size + 1, size + 1)
    bend = (jet[:, :1, 1:] - jet[:, 1:, 1:]) / NUDGE
    height = np.where(np.isfinite(jet).all(axis=(1, 2)), jet[:, 0, 0], -np.inf)
    return height, jet[:, 0, 1:], (bend + bend.swapaxes(1, 2)) / 2
