"""The forecast's speed against NumPy's own draws, and how often its range holds the truth.

python -m benchmarks.forecasts speed
python -m benchmarks.forecasts ranges [--fleets 1000]
"""

import argparse
import itertools
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from analysis.engine import Distribution, fit
from analysis.engine.common import Array
from analysis.engine.forecast.outlook import forecast, prediction_range
from analysis.engine.forecast.scenario import Mode, Scenario, Units
from analysis.engine.forecast.simulation import simulate

from .common import print_machine, print_table
from .fleets import Fleet

YF26 = ((0.5, 30_000), (1.0, 1200), (2.0, 700), (6.0, 600))
CELLS = list(itertools.product(("weibull", "lognormal"), (15, 30, 100), (0.5, 0.9)))


def speed() -> None:
    rng = np.random.default_rng(0)
    units = tuple(Units(age) for age in rng.uniform(0, 600, 10_000))
    modes = tuple(Mode(str(b), Distribution.of("weibull", shape=b, scale=s)) for b, s in YF26)
    scenario = Scenario((25,) * 120, units, modes, runs=1000)
    start = time.perf_counter()
    counts = simulate(scenario)
    forecast(scenario, counts)
    ours = time.perf_counter() - start

    # Each unit's module has a first life, and one more for each failure.
    lives = counts.fixed.sum(axis=(0, 2, 3)) + scenario.size * scenario.runs
    start = time.perf_counter()
    for (shape, _), number in zip(YF26, lives, strict=True):
        for done in range(0, number, 100_000):
            rng.weibull(shape, min(100_000, number - done))
    draws = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row = [
        f"{lives.sum():,}",
        f"{ours:.1f}",
        f"{draws:.1f}",
        f"{ours / draws:.1f}",
        5,
        f"{peak:.0f}",
    ]
    print_table(["Lives", "Forecast (s)", "NumPy's draws (s)", "Ratio", "Target", "Peak MB"], [row])


def next_year(fleet: Fleet, ages: Array, use: float, rng: np.random.Generator) -> int:
    """What really happens to the installed units, drawn without the engine."""
    left, failures = np.full(ages.size, use), 0
    while left.size:
        left = left - (fleet.truth.isf(fleet.truth.sf(ages) * rng.random(ages.size)) - ages)
        left = left[left >= 0]
        ages, failures = np.zeros(left.size), failures + left.size
    return failures


def held(cell: tuple[str, int, float], fleets: int) -> list[object]:
    fleet, rng = Fleet(*cell, late=False), np.random.default_rng([2026, CELLS.index(cell)])
    outcomes, counts = [], []
    for seed in range(fleets):
        lives = fleet.draw(rng)
        fitted = fit(lives, fleet.family)
        # Each failed unit has been replaced by a new one.
        ages = np.where(lives.failed, 0, lives.lower)
        mode = Mode("mode", fitted.distribution, fit=fitted)
        runs = simulate(Scenario((25,) * 12, tuple(map(Units, ages)), (mode,), seed=seed))
        counts.append(real := next_year(fleet, ages, 300, rng))
        ranges = [prediction_range(r[:, 0, 0].sum(axis=1)) for r in (runs.drawn, runs.fixed)]
        outcomes.append([low <= real <= high for low, high in ranges])
    shares = [f"{100 * share:.1f}" for share in np.mean(outcomes, axis=0)]
    return [cell[0], cell[1], f"{cell[2]:.0%}", f"{np.mean(counts):.0f}", *shares]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed", "ranges"])
    parser.add_argument("--fleets", type=int, default=1000)
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    print_machine()
    if options.what == "speed":
        speed()
        return
    header = [
        "Family",
        "Failures",
        "Survivors",
        "Next year's failures",
        "Held (%)",
        "With fixed parameters",
    ]
    with ProcessPoolExecutor(options.processes) as pool:
        print_table(header, pool.map(partial(held, fleets=options.fleets), CELLS))


if __name__ == "__main__":
    main()
