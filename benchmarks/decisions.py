"""How often does a review extend an interval that it should not, and one that it should?

python -m benchmarks.decisions [--fleets 1000]

An extension that the planner has not assumed anything for depends on no fitted family, so the
rules are given the records and the trend test alone. That makes many fleets affordable.
"""

import argparse
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from analysis.engine import Bounds, Lives, Policy, fit
from analysis.engine.common import Array, Unfittable
from analysis.engine.decisions.case import Case
from analysis.engine.decisions.proof import is_proven
from analysis.engine.decisions.records.bound import lower_bound
from analysis.engine.decisions.records.groups import split
from analysis.engine.diagnosis.trend import hazard_trend
from analysis.engine.estimation.nonparametric import Steps

from .common import print_table

Rng = np.random.Generator
Draw = Callable[[Rng, int], Array]
Watch = Callable[[Rng, Array], Lives]
TARGET = 0.9773
NO_STEPS = Steps(np.empty(0), np.empty(0), np.empty(0), 0.0)


def weibull(rng: Rng, size: int, shape: float = 2, scale: float = 1000) -> Array:
    return scale * rng.weibull(shape, size)


TRUTHS: dict[str, Draw] = {
    "One Weibull": weibull,
    "Lognormal": lambda rng, n: 900 * rng.lognormal(0, 0.6, n),
    "A weak eighth": lambda rng, n: np.where(
        rng.random(n) < 1 / 8, weibull(rng, n, 1.2, 200), weibull(rng, n, 4)
    ),
    "Random failures under wear-out": lambda rng, n: np.minimum(
        weibull(rng, n, 1, 9000), weibull(rng, n, 6)
    ),
    "Bathtub": lambda rng, n: np.minimum(weibull(rng, n, 0.5, 400_000), weibull(rng, n, 4)),
    "Nothing fails before 300": lambda rng, n: 300 + weibull(rng, n, 1.2, 700),
}


def from_new(rng: Rng, life: Array) -> Lives:
    stop = rng.uniform(0, 1600, life.size)
    return Lives.from_ages(np.minimum(life, stop), life <= stop)


def late_entry(rng: Rng, life: Array) -> Lives:
    entry = rng.uniform(0, 500, life.size) * (rng.random(life.size) < 0.5)
    stop = entry + rng.uniform(0, 1200, life.size)
    seen = life > entry
    return Lives.from_ages(np.minimum(life, stop)[seen], (life <= stop)[seen], entry=entry[seen])


def windows(rng: Rng, life: Array) -> Lives:
    """Each unit is inspected at its own interval, some number of times."""
    every = rng.uniform(40, 200, life.size)
    stop = every * np.ceil(rng.uniform(0, 1600, life.size) / every)
    lower = np.minimum(life // every * every, stop)
    return Lives.of(lower, np.where(life <= stop, lower + every, np.inf))


WATCHES: dict[str, Watch] = {"from new": from_new, "late entry": late_entry, "windows": windows}


class Rates(NamedTuple):
    extended: float
    covered: float


@cache
def age_failing(draw: Draw, share: float) -> float:
    return float(np.quantile(draw(np.random.default_rng(0), 4_000_000), share))


def extends(lives: Lives, rung: float) -> bool:
    merged, policy = lives.informative().merged(), Policy(TARGET, rung / 2, (rung,))
    case = Case(policy, merged, NO_STEPS, trend=hazard_trend(merged).trend, groups=split(lives))
    return is_proven(case, rung)


def rates(draw: Draw, watch: Watch, units: int, allowance: float, fleets: int) -> Rates:
    """Return how often a rung that fails so much of its allowance is given, and is bounded."""
    rng, share = np.random.default_rng([2026, units]), allowance * (1 - TARGET)
    rung = age_failing(draw, share)
    samples = (watch(rng, draw(rng, units)).informative() for _ in range(fleets))
    found = [(extends(x, rung), lower_bound(x, rung) <= 1 - share) for x in samples]
    return Rates(*(100 * np.mean(found, axis=0)))


def harsh_base(fleets: int, harsh: bool) -> float:
    """Return how often a fleet is extended whose small base fails 3 or 0.2 times its allowance."""
    rng, rung = np.random.default_rng(1), stats.weibull_min(2, scale=1000).ppf(0.2 * (1 - TARGET))
    names, given = np.repeat(["small", "large"], [150, 1350]), 0
    for _ in range(fleets):
        life = weibull(rng, names.size) / np.where((names == "small") & harsh, 15**0.5, 1)
        lives = from_new(rng, life)
        given += extends(Lives.of(lives.lower, lives.upper, group=names), rung)
    return 100 * given / fleets


def fitted_coverage(units: int, fleets: int) -> list[object]:
    """Return how often a Weibull's lower bound covers the truth when failures lie in windows."""
    rng, truth = np.random.default_rng([7, units]), stats.weibull_min(2, scale=1000)
    targets, found, failures = np.array([0.9987, 0.9773, 0.8431]), [], []
    for _ in range(fleets):
        lives = windows(rng, weibull(rng, units))
        try:
            band = Bounds(0.9, "corrected").reliability(fit(lives, "weibull"), truth.isf(targets))
        except Unfittable:
            continue
        found.append(~(band.lower > targets))
        failures.append(lives.failures)
    return [units, f"{np.mean(failures):.0f}", *(f"{x:.1f}" for x in 100 * np.mean(found, axis=0))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=1000)
    fleets = parser.parse_args().fleets
    rows = []
    for truth, draw in TRUTHS.items():
        for name, watch in WATCHES.items():
            if name == "from new" or truth in ("One Weibull", "A weak eighth"):
                missing = [rates(draw, watch, units, 1.01, fleets) for units in (80, 600)]
                safe = [rates(draw, watch, units, 0.2, fleets // 5) for units in (80, 600)]
                figures = [*(r.extended for r in missing + safe), missing[1].covered]
                rows.append([truth, name, *(f"{figure:.1f}" for figure in figures)])
    sizes = ["Just misses: 80 units", "600", "Safe: 80 units", "600", "Bound covers"]
    print_table(["Truth", "Watched", *sizes], rows)
    harsh, alike = harsh_base(fleets // 5, True), harsh_base(fleets // 5, False)
    print(f"\nOne harsh base: {harsh:.1f}. Bases alike: {alike:.1f}.\n")
    header = ["Units", "Failures", "R = 0.9987", "0.9773", "0.8431"]
    print_table(header, [fitted_coverage(units, fleets) for units in (34, 130)])


if __name__ == "__main__":
    main()
