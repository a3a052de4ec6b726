"""How often is an inspection that does not restore extended when it should not be, and should?

python -m benchmarks.inspections [--fleets 200]

The measure is the chance of a defect between two inspections, at the riskiest age that units reach.
"""

import argparse
from collections.abc import Callable

import numpy as np

from analysis.engine import Lives, Policy, Settings, analyze
from analysis.engine.common import Array
from analysis.engine.decisions.case import Case, enough_units
from analysis.engine.decisions.proof import is_proven
from analysis.engine.decisions.records.inspections import between
from analysis.engine.diagnosis.trend import hazard_trend

from .common import print_table
from .decisions import NO_STEPS, TARGET, Rng

INTERVAL, RUNG, OLDEST = 100, 200, 2000
POLICY = Policy(TARGET, INTERVAL, (RUNG,), task="inspection")
AGES = np.arange(OLDEST + 1.0)
# Each is a hazard's shape over age. Its level is set to fail so much of the allowance.
HAZARDS: dict[str, Callable[[Array], Array]] = {
    "Constant": np.ones_like,
    "Falling": lambda age: (age + 20) ** -0.5,
    "Rising with age": lambda age: age,
    "Rising steeply": lambda age: age**4,
    "Rising in the last fifth": lambda age: 1 + 9 * (age > 0.8 * OLDEST),
    "A bad stretch in mid-life": lambda age: 1 + 9 * (np.abs(age - 1000) < RUNG / 2),
}


def cumulative_hazard(hazard: Callable[[Array], Array], allowance: float) -> Array:
    cumhaz = np.append(0, hazard(AGES[1:] - 0.5).cumsum())
    riskiest = (cumhaz[RUNG:] - cumhaz[:-RUNG]).max()
    return cumhaz * -np.log1p(-allowance * (1 - TARGET)) / riskiest


def inspected(cumhaz: Array, units: int, rng: Rng) -> Lives:
    """Return units of every age up to the oldest, whose defects are found at inspections."""
    life = np.interp(rng.exponential(size=units), cumhaz, AGES, right=2 * OLDEST)
    stop = INTERVAL * rng.integers(1, OLDEST // INTERVAL + 1, units)
    lower = np.minimum(life // INTERVAL * INTERVAL, stop)
    return Lives.of(lower, np.where(life <= stop, lower + INTERVAL, np.inf)).merged()


def may_extend(lives: Lives) -> bool:
    """Return whether a fleet is extended, or could only be stopped by a fit that misses."""
    if between(lives, RUNG, enough_units(POLICY))[1] < TARGET:
        return False
    if surely_proven(lives):
        return True
    review = analyze(lives, Settings(policy=POLICY, brief=True)).review
    return bool(review and review.interval == RUNG)


def surely_proven(lives: Lives) -> bool:
    """Return whether the rung is proven with no help from a fit, which is slow to bound."""
    return is_proven(Case(POLICY, lives, NO_STEPS, trend=hazard_trend(lives).trend), RUNG)


def share(outcome: Callable[[Lives], bool], cumhaz: Array, units: int, fleets: int) -> str:
    rng = np.random.default_rng([2026, units])
    return f"{100 * np.mean([outcome(inspected(cumhaz, units, rng)) for _ in range(fleets)]):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=200)
    fleets = parser.parse_args().fleets

    def row(name: str) -> list[str]:
        missing, safe = (cumulative_hazard(HAZARDS[name], part) for part in (1.01, 0.2))
        wrong = [share(may_extend, missing, units, fleets) for units in (60, 700, 2000)]
        found = [share(surely_proven, safe, units, fleets // 4) for units in (700, 2000)]
        return [name, *wrong, *found]

    sizes = ["Just misses: 60 units", "700", "2,000", "Safe: 700 units", "2,000"]
    print_table(["Hazard", *sizes], map(row, HAZARDS))


if __name__ == "__main__":
    main()
