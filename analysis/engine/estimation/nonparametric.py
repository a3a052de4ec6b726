"""What the lives say with no family assumed: Kaplan-Meier, Turnbull and plotting positions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..lives import Lives

# The most that one more round may move a share failed, for Turnbull's estimate to count as found.
SETTLED = 1e-5


@dataclass(frozen=True, eq=False)
class Steps:
    """The share failed by each age, among units that reached the age `start`.

    Each step happens somewhere between `since` and `age`; for exact failures they are equal.
    """

    since: Array
    age: Array
    failed: Array
    start: float
    # False if Turnbull's iteration was still moving when it ran out of rounds.
    settled: bool = True

    def anchored(self, failed_at_start: float) -> Array:
        """The shares among new units, given how many fail before anyone was watching."""
        return failed_at_start + (1 - failed_at_start) * self.failed


def estimate(lives: Lives) -> Steps:
    """Kaplan-Meier, or Turnbull where failures lie in windows. Both allow for late entry."""
    lives = lives.informative()
    if not lives.failures:
        return Steps(np.empty(0), np.empty(0), np.empty(0), 0.0)
    if lives.one_shot and not lives.entry.any():
        return _one_shot(lives)
    return _turnbull(lives) if lives.windowed.any() else _kaplan_meier(lives)


def plotting_positions(lives: Lives, steps: Steps | None = None) -> Steps:
    """The points of a probability plot.

    Median ranks (i - 0.3) / (n + 0.4) with Johnson's adjustment for survivors; the middle of each
    Kaplan-Meier step where lives enter late; Turnbull's estimate at upper limits for windows.
    """
    lives = lives.informative()
    if not (lives.windowed.any() or lives.entry.any()):
        return _median_ranks(lives)
    steps = steps or estimate(lives)
    failed = steps.failed
    if not lives.windowed.any():
        failed = failed - np.diff(failed, prepend=0) / 2
    inside = (failed > 1e-9) & (failed < 1 - 1e-9)
    return Steps(steps.since[inside], steps.age[inside], failed[inside], steps.start, steps.settled)


def weight_from(ages: Array, weights: Array, limits: Array) -> Array:
    """For each limit, the total weight of the ages at or above it."""
    # Ages are mostly in order already, which this kind of sort makes use of.
    order = np.argsort(ages, kind="stable")
    tail = np.append(weights[order][::-1].cumsum()[::-1], 0)
    return tail[np.searchsorted(ages[order], limits)]


def watched_at(entries: Array, ends: Array, counts: Array, ages: Array) -> Array:
    """Return how many units were being watched as they came up to each age."""
    if not entries.any():
        return weight_from(ends, counts, ages) - counts.sum() * (ages <= 0)
    return weight_from(ends, counts, ages) - weight_from(entries, counts, ages)


def _kaplan_meier(lives: Lives) -> Steps:
    age, which = np.unique(lives.lower[lives.failed], return_inverse=True)
    deaths = np.bincount(which, lives.count[lives.failed])
    at_risk = watched_at(lives.entry, lives.lower, lives.count, age)
    return Steps(age, age, 1 - np.cumprod(1 - deaths / at_risk), float(lives.entry.min()))


def _median_ranks(lives: Lives) -> Steps:
    lives = lives.where(np.lexsort((~lives.failed, lives.lower)))
    units, failed = lives.units, lives.failed
    count = lives.count[failed].astype(int)
    before = (lives.count.cumsum() - lives.count)[failed]
    # Johnson's step in rank changes only at a survivor, so a row's failures all take the same.
    places = units + 1 - before
    unranked = np.append(1, np.cumprod(1 - count / places))[:-1]
    share = np.repeat((units + 1) * unranked / places / (units + 0.4), count)
    share[:1] -= 0.3 / (units + 0.4)
    age = np.repeat(lives.lower[failed], count)
    return Steps(age, age, share.cumsum(out=share), 0.0)


def _one_shot(lives: Lives) -> Steps:
    """Turnbull's estimate for single inspections: the isotonic regression of the findings."""
    age, which = np.unique(lives.last_seen, return_inverse=True)
    inspected = np.bincount(which, lives.count)
    found = np.bincount(which, lives.count * lives.failed)
    from scipy.optimize import isotonic_regression  # Slow to load, so only when it is needed.

    failed = isotonic_regression(found / inspected, weights=inspected).x
    return Steps(np.append(0, age[:-1])[found > 0], age[found > 0], failed[found > 0], 0.0)


@np.errstate(all="ignore")
def _turnbull(lives: Lives) -> Steps:
    """Turnbull's estimate, by EM on the hazards of the innermost windows.

    Working on hazards needs no ghost units for late entry.
    """
    lives = lives.merged()
    failed, count = lives.failed, lives.count
    # On ranks, 2r + 1 is the r-th age itself and 2r + 2 is "just after it".
    ages = np.unique(np.concatenate([lives.entry, lives.lower, lives.upper]))
    entry, lower, upper = (
        2 * np.searchsorted(ages, column) + 1 for column in (lives.entry, lives.lower, lives.upper)
    )
    opens = lower + ~lives.exact
    # A late entry also closes a window (Frydman 1994).
    closes = np.unique(np.concatenate([upper[failed], entry]))
    starts = np.unique(opens)
    latest = np.searchsorted(starts, closes, "right") - 1
    innermost = (latest >= 0) & (starts[latest] > np.append(-1, closes[:-1]))
    left, right = starts[latest][innermost], closes[innermost]

    size = right.size
    first = np.searchsorted(left, opens)
    past = np.searchsorted(right, upper, "right")[failed]
    arrivals = np.bincount(np.searchsorted(left, entry, "right"), count, size + 1)
    leavers = np.bincount(first[~failed], count[~failed], size + 1)
    watched = (arrivals - leavers).cumsum()[:size]
    first, weight = first[failed], count[failed]

    def improve(hazard: Array) -> Array:
        alive = np.append(1, np.cumprod(1 - hazard))
        mass = alive[:-1] * hazard
        share = weight / np.maximum(alive[first] - alive[past], 1e-300)
        claims = np.bincount(first, share, size + 1) - np.bincount(past, share, size + 1)
        deaths = mass * np.maximum(claims.cumsum()[:size], 0)
        at_risk = watched - (deaths.cumsum() - deaths)
        # Stopping short of 1 keeps later entrants computable after the risk set has emptied.
        return np.clip(np.where(at_risk > 1e-9, deaths / at_risk, 0), 0, 1 - 1e-10)

    hazard = np.full(size, 1 / (size + 1))
    for _ in range(max(100, min(3000, 10_000_000 // len(lives)))):
        once = improve(hazard)
        twice = improve(once)
        move, bend = once - hazard, twice - 2 * once + hazard
        if np.abs(move).max() < 1e-11:
            break
        # Varadhan and Roland's squared extrapolation, held inside the hazards' range.
        stride = np.clip(np.sqrt(move @ move / max(bend @ bend, 1e-300)), 1, 30)
        leap = hazard + 2 * stride * move + stride**2 * bend
        hazard = improve(np.clip(leap, twice / 4, 1 - (1 - twice) / 4))
    keep = np.isin(right, upper[failed]) | (hazard > 1e-9)
    total = 1 - np.cumprod(1 - hazard)
    settled = bool(np.abs(1 - np.cumprod(1 - improve(hazard)) - total).max() < SETTLED)
    since, age = ages[(left - 1) // 2], ages[(right - 1) // 2]
    return Steps(since[keep], age[keep], total[keep], float(lives.entry.min()), settled)
