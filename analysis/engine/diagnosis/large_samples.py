"""The fit test's copies for many exact failures, drawn as counts in bins and not unit by unit.

Under a true fit, the failures in each bin of ages differ from the number expected by independent,
nearly normal amounts. Refitting takes away the part of them that the parameters could explain
(Durbin 1973). So a copy costs the same however many lives there are.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..estimation.condensing import condensed_lives
from ..estimation.mle import Fit
from ..families.compound import Compound

# benchmarks/fit_test.py measures how often a true family is rejected from these sizes up.
FEWEST_UNITS, FEWEST_FAILURES = 250, 50
# Bins of equal expected failures, cut again so that none spans much of the distribution.
BINS_BY_FAILURES, BINS_BY_SHARE = 64, 32
# Past this cumulative hazard under 1 unit in 20,000 is left, and no gap can be large.
FURTHEST = 10.0
# Failures come whole, which makes the largest gap this many failures less than a smooth curve's.
WHOLE_FAILURES = 1 / 6


@dataclass(frozen=True, eq=False)
class BinnedCopies:
    """`sound` is the fit's reliability at each edge, and `expected` its failures in each bin.

    The columns of `explained` span the standardised excesses that a refit would take away.
    """

    units: int
    sound: Array
    expected: Array
    explained: Array

    def statistics(self, copies: int, rng: np.random.Generator) -> Array:
        """Return D and A-squared for each of so many copies, scaled as the real lives' are."""
        sound, expected = self.sound, self.expected
        excess = rng.standard_normal((copies, expected.size))
        excess -= excess @ self.explained @ self.explained.T
        middle = (sound[:-1] + sound[1:]) / 2
        # The gap, in failures, at each bin's end and start. An early excess fades as units fail.
        end = sound[1:] * (excess * (np.sqrt(expected) / middle)).cumsum(axis=1)
        start = np.hstack([np.zeros((copies, 1)), end[:, :-1]])
        # Inside a bin the gap is a Brownian bridge, whose highest point can be drawn exactly.
        swing = (end - start) ** 2 + 2 * expected * rng.standard_exponential(end.shape)
        distance = (np.abs(start + end) + np.sqrt(swing)).max(axis=1) / 2 - WHOLE_FAILURES
        square = (start**2 + start * end + end**2) / 3 + expected / 6
        area = square @ (-np.diff(sound) / (middle * (1 - middle)))
        area += (end[:, -1] / sound[-1]) ** 2 * (-np.log1p(-sound[-1]) - sound[-1])
        failures = expected.sum()
        return np.array([distance / np.sqrt(failures * self.units), area / failures])


def binned_copies(fit: Fit) -> BinnedCopies | None:
    """Return the fit's binned copies, or None where the normal approximation may not hold."""
    units = fit.lives.units
    if units < FEWEST_UNITS or fit.lives.failures < FEWEST_FAILURES:
        return None
    lives, curve = condensed_lives(fit.lives), fit.distribution
    if lives.windowed.any() or isinstance(curve.family, Compound):
        return None
    late = lives.entry > 0
    entered = curve.cumhaz(lives.entry[late])
    if not (entered < FURTHEST / 2).all():
        return None
    cumhaz = np.concatenate([[0], entered, np.minimum(curve.cumhaz(lives.lower), FURTHEST)])
    joining = np.concatenate([[lives.count[~late].sum()], lives.count[late], -lives.count])
    order = np.argsort(cumhaz, kind="stable")
    cumhaz, watched = cumhaz[order], joining[order].cumsum().clip(0)
    so_far = np.append(0, (watched[:-1] * np.diff(cumhaz)).cumsum())
    if not so_far[-1] >= FEWEST_FAILURES / 2:
        return None
    by_failures = np.interp(np.linspace(0, so_far[-1], BINS_BY_FAILURES + 1), so_far, cumhaz)
    by_share = -np.log1p(np.linspace(0, np.expm1(-cumhaz[-1]), BINS_BY_SHARE + 1))
    edges = np.union1d(by_failures, by_share)
    # Edges that differ only by rounding would make a bin with no slope to measure.
    edges = edges[np.append(True, np.diff(edges) > 1e-6 * edges[1:])]
    expected = np.diff(np.interp(edges, cumhaz, so_far)).clip(0)
    effects = _effects(fit, edges) * np.sqrt(expected)
    if not np.isfinite(effects).all():
        return None
    directions, sizes, _ = np.linalg.svd(effects.T, full_matrices=False)
    # A parameter that rests on the edge of its family has no effect, and explains nothing.
    free = sizes > 1e-6 * sizes.max(initial=0)
    return BinnedCopies(units, np.exp(-edges), expected, directions[:, free])


def _effects(fit: Fit, edges: Array) -> Array:
    """Return how each estimated parameter (a row) moves the log of the hazard in each bin."""
    family, theta = fit.distribution.family, fit.distribution.theta
    x = family.invert(theta, edges[1:])
    slopes = list(family.cumhaz_jet(theta, x)[1 : 1 + min(fit.estimated, family.size)])
    if fit.estimated > family.size:
        # A later threshold lowers the cumulative hazard by the hazard itself.
        ages = family.age(x)
        hazard = np.exp(family.logpdf_jet(theta, x)[0] + edges[1:] - family.log_stretch(ages))
        slopes.append(hazard * np.median(ages))
    return np.diff(np.reshape(slopes, (-1, x.size)), prepend=0) / np.diff(edges)
