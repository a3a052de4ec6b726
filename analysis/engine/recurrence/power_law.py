"""The power-law process (Crow-AMSAA), whose expected count by age t is (t / scale) ** shape."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize, special

from ..common import Array
from .histories import Histories
from .mean_count import CONFIDENCE

SHAPES = (0.01, 100.0)
FEWEST_EVENTS = 2
# The exponential of anything larger is no number to report.
LARGEST_LOG = 200


@dataclass(frozen=True)
class PowerLaw:
    shape: float
    scale: float
    shape_bounds: tuple[float, float] | None
    scale_bounds: tuple[float, float] | None

    def expected(self, start: float, ages: Array) -> Array:
        """Return the expected count from one age to each of the others."""
        return (ages / self.scale) ** self.shape - (start / self.scale) ** self.shape


def fit_power_law(histories: Histories, dispersion: float = 1.0) -> PowerLaw | None:
    """Return the maximum-likelihood fit over the watched spans, or None if there is no maximum.

    Its bounds use the larger of two variances: the Poisson one times `dispersion`, and the
    sandwich over systems, which allows for systems that differ in rate.

    If the old systems are the bad ones, that fit shows a trend that no system has. So the shape's
    bounds also hold those from comparing each system only with itself, and the scale has none if
    the two disagree.
    """
    total, oldest = histories.counts.sum(), histories.ends.max()
    if total < FEWEST_EVENTS:
        return None
    logs = np.log(histories.ages / oldest)

    exposure = partial(_exposure, histories, np.array([histories.starts, histories.ends]) / oldest)

    def score(shape: float) -> float:
        mean_log = histories.counts @ logs / total
        return 1 / shape + mean_log - exposure(shape, 1).sum() / exposure(shape, 0).sum()

    if not score(SHAPES[0]) > 0 > score(SHAPES[1]):
        return None
    shape = optimize.brentq(score, *SHAPES)
    rate = total / exposure(shape, 0).sum()
    log_scale = np.log(oldest) - np.log(rate) / shape
    if abs(log_scale) > LARGEST_LOG:
        return None

    # The information and each system's scores are for the log of the rate, and the shape.
    means, slopes, curves = (rate * exposure(shape, derivative) for derivative in range(3))
    information = [[total, slopes.sum()], [slopes.sum(), total / shape**2 + curves.sum()]]
    scores = [
        histories.over_events(histories.counts) - means,
        histories.over_events(histories.counts * (1 / shape + logs)) - slopes,
    ]
    to_logs = np.array([[0, 1 / shape], [-1 / shape, np.log(rate) / shape**2]])
    spread = to_logs @ np.linalg.pinv(information)
    level, systems = (1 + CONFIDENCE) / 2, histories.size
    margins = special.ndtri(level) * np.sqrt(dispersion * np.abs(np.diag(spread @ to_logs.T)))
    if systems > 1:
        sandwich = ((spread @ scores) ** 2).sum(axis=1) * systems / (systems - 1)
        margins = np.maximum(margins, special.stdtrit(systems - 1, level) * np.sqrt(sandwich))
    scale = float(np.exp(log_scale))
    shapes, scales = _around(shape, margins[0]), _around(scale, margins[1])
    if systems == 1:
        return PowerLaw(shape, scale, shapes, scales)
    within = _bounds_within_systems(histories, dispersion)
    if not (shapes and within):
        return PowerLaw(shape, scale, None, None)
    widest = min(shapes[0], within[0]), max(shapes[1], within[1])
    return PowerLaw(shape, scale, widest, scales if within[0] <= shape <= within[1] else None)


def _bounds_within_systems(histories: Histories, dispersion: float) -> tuple[float, float] | None:
    """Return the shape's bounds if each system has its own rate, given how many events it had."""
    oldest = np.zeros(histories.size)
    np.maximum.at(oldest, histories.watched, histories.ends)
    edges = np.array([histories.starts, histories.ends]) / oldest[histories.watched]
    counts = histories.over_events(histories.free_counts)
    logs = histories.free_counts @ np.log(histories.ages / oldest[histories.owners])

    def mean_log(shape: float, power: int) -> Array:
        return _exposure(histories, edges, shape, power) / _exposure(histories, edges, shape, 0)

    def score(shape: float) -> float:
        return float(logs + counts @ (1 / shape - mean_log(shape, 1)))

    if not score(SHAPES[0]) > 0 > score(SHAPES[1]):
        return None
    shape = optimize.brentq(score, *SHAPES)
    information = counts @ (1 / shape**2 + mean_log(shape, 2) - mean_log(shape, 1) ** 2)
    if information <= 0:
        return None
    margin = special.ndtri((1 + CONFIDENCE) / 2) * np.sqrt(dispersion / information) / shape
    return _around(shape, margin)


def _exposure(histories: Histories, edges: Array, shape: float, derivative: int) -> Array:
    """Return each system's sum of end ** shape - start ** shape, or a derivative in shape."""
    terms = edges**shape * np.log(np.where(edges > 0, edges, 1)) ** derivative
    return histories.over_spans(terms[1] - terms[0])


def _around(value: float, log_margin: float) -> tuple[float, float] | None:
    if not 0 < log_margin < LARGEST_LOG:
        return None
    return float(value * np.exp(-log_margin)), float(value * np.exp(log_margin))
