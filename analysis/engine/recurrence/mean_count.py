"""Nelson's mean cumulative function: the events that one system has had, on average, by an age."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from .histories import Histories

CONFIDENCE = 0.9


@dataclass(frozen=True)
class MeanCount:
    """The function at one age. Outside the watched ages it has no value.

    One system alone gives no error, and there are no bounds before the first event.
    """

    age: float
    at_risk: int
    value: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None


def mean_counts(histories: Histories, ages: Iterable[float]) -> list[MeanCount]:
    """Return the function at each age, counted from the youngest age that was watched.

    Each event adds 1 / Y, where Y systems were watched at its age. The variance is the sum over
    systems of (sum of (dN_i - dN / Y) / Y) squared (Lawless and Nadeau, Technometrics 1995).
    """
    at_risk = histories.at_risk(histories.ages)
    steps = histories.counts / at_risk
    order = np.argsort(histories.ages)
    shared_steps = np.append(0, np.cumsum((steps / at_risk)[order]))
    entered = np.searchsorted(histories.ages[order], histories.starts, "right")
    left = np.searchsorted(histories.ages[order], histories.ends, "right")
    found = []
    for age in ages:
        if not histories.starts.min() <= age <= histories.ends.max():
            found.append(MeanCount(age, 0))
            continue
        past = histories.ages <= age
        now = int(past.sum())
        expected = shared_steps[np.minimum(left, now)] - shared_steps[np.minimum(entered, now)]
        residuals = histories.over_events(steps * past) - histories.over_spans(expected)
        value, variance = float(steps[past].sum()), float(residuals @ residuals)
        watched = int(histories.at_risk(np.array(age)))
        seen = np.unique(histories.watched[histories.starts < age]).size
        if seen < 2:
            found.append(MeanCount(age, watched, value))
            continue
        bounds = _bounds(value, variance, shared_steps[now], seen) if value else ()
        found.append(MeanCount(age, watched, value, variance**0.5, *bounds))
    return found


def _bounds(value: float, robust: float, poisson: float, systems: int) -> tuple[float, float]:
    """Return bounds on the log scale.

    The robust variance is too small where few systems are watched, so the bounds use Student's t
    and never less than the variance of a Poisson count.
    """
    variance = max(robust * systems / (systems - 1), poisson)
    factor = np.exp(special.stdtrit(systems - 1, (1 + CONFIDENCE) / 2) * variance**0.5 / value)
    return float(value / factor), float(value * factor)
