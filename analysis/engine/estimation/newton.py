"""Newton's method for many small maximisations at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common import Array

MAX_STEPS = 150


@dataclass(frozen=True, eq=False)
class Maxima:
    """Where each search ended. Only columns marked `found` are maxima."""

    theta: Array
    jet: Array
    found: Array


@np.errstate(all="ignore")
def maximise(
    evaluate: Callable[[Array, Array], Array],
    start: Array,
    tolerance: float = 1e-5,
    most_steps: int = MAX_STEPS,
) -> Maxima:
    """Where a climb from each column of `start` ends. `evaluate(theta, columns)` returns jets.

    A search succeeds only where the surface curves down in every direction and the *step* has
    become small. A small gradient would not do: it also occurs on a slope that levels off at
    infinity, where there is no maximum.
    """
    size, width = start.shape
    maxima = Maxima(start.astype(float), np.empty((3 * size, width)), np.zeros(width, bool))
    live: Array = np.arange(width)
    theta = maxima.theta.copy()
    jet = evaluate(theta, live)
    step, peaked = _ascent(jet, theta)
    stride: Array = np.ones(width)
    for remaining in range(most_steps, -1, -1):
        gain = (jet[1 : 1 + size] * step).sum(axis=0)
        small = (np.abs(step) <= tolerance * (1 + np.abs(theta))).all(axis=0)
        arrived = peaked & small & (gain < tolerance) & np.isfinite(jet[0])
        lost = ~np.isfinite(gain) | (stride < 1e-9) | (np.abs(theta).max(axis=0) > 1e9)
        ended = arrived | lost | (remaining == 0)
        if ended.any():
            jet[0] += np.where(arrived, gain / 2, 0)
            maxima.theta[:, live[ended]] = np.where(arrived, theta + step, theta)[:, ended]
            maxima.jet[:, live[ended]] = jet[:, ended]
            maxima.found[live[ended]] = arrived[ended]
            if ended.all():
                break
            live, theta, jet, step, peaked, stride, gain = (
                part[..., ~ended] for part in (live, theta, jet, step, peaked, stride, gain)
            )
        trial = theta + stride * step
        new_jet = evaluate(trial, live)
        # Close to the top, rounding can hide the rise.
        noise = np.where(peaked & (gain < 1e-6), 1e-6, 1e-13 * np.abs(jet[0]))
        rose = (new_jet[0] >= jet[0] - noise) & np.isfinite(new_jet).all(axis=0)
        new_step, new_peaked = _ascent(new_jet, trial)
        # Down an exponential wall Newton's steps do not shrink; lengthen them.
        creeping = (stride >= 1) & ((new_step * step).sum(axis=0) > 0.8 * (step * step).sum(axis=0))
        stride = np.where(rose, np.where(creeping, 2 * stride, 1.0), stride / 4)
        theta, jet = np.where(rose, trial, theta), np.where(rose, new_jet, jet)
        step, peaked = np.where(rose, new_step, step), np.where(rose, new_peaked, peaked)
    return maxima


def covariance(jet: Array) -> Array:
    """The inverse of the observed information, shaped (parameters, parameters, ...)."""
    if len(jet) == 3:
        return np.array([[-1 / jet[2]]])
    *_, h00, h01, h11 = jet
    return np.array([[-h11, h01], [h01, -h00]]) / (h00 * h11 - h01 * h01)


def _ascent(jet: Array, theta: Array) -> tuple[Array, Array]:
    """The Newton step, turned uphill where the surface is not concave, and where it is."""
    if len(jet) == 3:
        peaked = jet[2] < 0
        step = jet[1:2] / np.maximum(np.abs(jet[2]), 1e-300)
    else:
        _, g0, g1, h00, h01, h11 = jet
        det = h00 * h11 - h01 * h01
        peaked = (h00 < 0) & (det > 1e-11 * h00 * h11)
        step = np.array([h01 * g1 - h11 * g0, h01 * g0 - h00 * g1]) / det
        if not peaked.all():
            odd = ~peaked & np.isfinite(jet).all(axis=0)
            values, vectors = np.linalg.eigh(jet[[3, 4, 4, 5]][:, odd].T.reshape(-1, 2, 2))
            values = np.maximum(np.abs(values), 1e-12 * np.abs(values).max(axis=1, keepdims=True))
            along = np.einsum("bij,ib->bj", vectors, jet[1:3, odd]) / values
            step[:, odd] = np.einsum("bij,bj->ib", vectors, along)
    reach = (np.abs(step) / (2 + np.abs(theta))).max(axis=0)
    return step / np.maximum(reach, 1), peaked
