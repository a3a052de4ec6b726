"""The correction of a forecast for drift with calendar time, and the range that goes with it.

For each past month, A is the number of failures and E is the number that a model expected. Recent
A over recent E scales the forecast. How wrong that rule was in the past sets the range.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..common import Array

TAILS = (0.05, 0.95)
# Months in which the weight of a past month halves, and that of a past error.
HALF_LIFE, ERROR_HALF_LIFE = 3, 24
# Jeffreys' prior for a Poisson rate, in failures.
PRIOR_COUNT = 0.5
# Until the records show otherwise, a rate drifts by about 30% in `PRIOR_MONTHS`.
PRIOR_DRIFT, PRIOR_MONTHS = 0.09, 6
REPLAY_STEP, REPLAY_NEEDS_MONTHS, REPLAY_NEEDS_FAILURES = 3, 6, 5


@dataclass(frozen=True)
class Correction:
    """`factor` scales a model's count, and rests on a weighted count of `evidence` failures.

    `drift[h - 1]` is the further squared relative error of a total over h months. Its last value
    serves for longer totals. With `may_have_stopped`, failures may have ceased altogether.
    """

    factor: float
    evidence: float
    drift: tuple[float, ...] = (PRIOR_DRIFT,)
    may_have_stopped: bool = False

    def dispersion(self, months: int) -> float:
        """Return v, where a total over that many months has the variance mean + v mean^2."""
        return 1 / self.evidence + self.drift[min(max(months, 1), len(self.drift)) - 1]

    def range(self, mean: float, months: int) -> tuple[int, int]:
        """Return the 90% range of a total over the first months. `mean` is already corrected."""
        return self._range(mean, self.dispersion(months))

    def month_range(self, mean: float, month: int) -> tuple[int, int]:
        """Return the 90% range of one month alone, which is no surer than any total up to it."""
        return self._range(mean, max(self.dispersion(h + 1) for h in range(month)))

    def draw(self, monthly_means: ArrayLike, runs: int, rng: np.random.Generator) -> Array:
        """Return counts, a row for each run, whose running totals have the ranges of `range`.

        The means are already corrected. A run keeps one rank among the possible rates throughout.
        """
        totals = np.cumsum(np.asarray(monthly_means, float))
        spread = np.array([self.dispersion(h + 1) for h in range(totals.size)])
        distinct, which = np.unique(spread, return_inverse=True)
        rates = distinct * special.gammaincinv(1 / distinct, rng.random((runs, 1)))
        reached = np.maximum.accumulate(totals * rates[:, which], axis=1)
        return rng.poisson(np.diff(reached, axis=1, prepend=0))

    def widened(self, more: ArrayLike) -> Correction:
        """Return the correction with more squared error: one value, or one for each horizon."""
        drift = tuple((np.array(self.drift) + more).tolist())
        return Correction(self.factor, self.evidence, drift, self.may_have_stopped)

    def _range(self, mean: float, dispersion: float) -> tuple[int, int]:
        if mean <= 0:
            return 0, 0
        size, chance = 1 / dispersion, 1 / (1 + mean * dispersion)
        lower, upper = np.ceil(special.nbdtrik(TAILS, size, chance)).astype(int).tolist()
        return 0 if self.may_have_stopped else lower, upper


def correction_of(
    actual: ArrayLike, expected: ArrayLike, months: int, watched: Array | float = 1.0
) -> Correction:
    """Return the correction for up to `months` ahead, from monthly A and E, the oldest first.

    `watched` is the share of each month that is surely on record. The rest does not lower the
    factor. It still counts in the drift, because the quiet may have been real.
    """
    a, e = np.asarray(actual, float), np.asarray(expected, float)
    if a.shape != e.shape or not np.all(np.isfinite(a + e) & (a >= 0) & (e >= 0)):
        raise ValueError("Each month needs a count and an expected count, both 0 or above.")
    origins = [
        origin
        for origin in range(a.size - REPLAY_STEP, REPLAY_NEEDS_MONTHS - 1, -REPLAY_STEP)
        if a[:origin].sum() >= REPLAY_NEEDS_FAILURES
    ]
    replays = {origin: _level(a[:origin], e[:origin]) for origin in origins}
    drift = np.array([_drift(a, e, replays, h + 1) for h in range(months)])
    # Long windows are few, and lack of evidence must not make the far future look surer.
    drift[PRIOR_MONTHS - 1 :] = np.maximum.accumulate(drift[PRIOR_MONTHS - 1 :])
    return Correction(*_level(a, e * watched), tuple(drift.tolist()))


def recency(months: int) -> Array:
    """Return the weight of each past month, the oldest first. The latest has weight 1."""
    return 0.5 ** (np.arange(months)[::-1] / HALF_LIFE)


def poisson_range(mean: float) -> tuple[int, int]:
    """Return the 90% range of a Poisson count."""
    if mean <= 0:
        return 0, 0
    lower, upper = np.ceil(special.pdtrik(TAILS, mean)).astype(int).tolist()
    return lower, upper


def _level(actual: Array, expected: Array) -> tuple[float, float]:
    """Return the factor, and the weighted count of failures behind it."""
    weights = recency(actual.size)
    evidence = float(weights @ actual) + PRIOR_COUNT
    return evidence / (float(weights @ expected) + PRIOR_COUNT), evidence


def _drift(
    actual: Array, expected: Array, replays: dict[int, tuple[float, float]], months: int
) -> float:
    """Return the mean squared log error of the replays, less what chance alone explains."""
    total, weights = PRIOR_DRIFT, 1.0
    for origin, (factor, evidence) in replays.items():
        end = origin + months
        if end > actual.size:
            continue
        predicted = factor * expected[origin:end].sum() + PRIOR_COUNT
        happened = actual[origin:end].sum() + PRIOR_COUNT
        weight = 0.5 ** ((actual.size - end) / ERROR_HALF_LIFE)
        total += weight * (np.log(happened / predicted) ** 2 - 1 / predicted - 1 / evidence)
        weights += weight
    return max(float(total / weights), 0.0)
