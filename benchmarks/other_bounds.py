"""Do a review's lower bounds hold for every family, and between inspections?

python -m benchmarks.other_bounds [--samples 2000] [--processes 2]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from analysis.engine import Policy

from .common import print_table
from .coverage import TARGETS
from .fleets import TRUTHS, Fleet

SIZES = [(15, 0.0), (15, 0.9), (30, 0.5), (100, 0.5)]
CELLS = [Fleet(name, *size, False) for name in TRUTHS if name != "mixture" for size in SIZES]


def measure(fleet: Fleet, samples: int) -> list[object]:
    rng, truth = np.random.default_rng([2026, CELLS.index(fleet)]), fleet.truth
    ages, step = truth.isf(TARGETS), fleet.median / 20
    replacing, inspecting = (Policy(0.9, step, (step,), t) for t in ("replacement", "inspection"))
    from_new, between = [], []
    for i, lives, fitted in fleet.fits(samples, rng):
        starts = np.linspace(0, max(lives.oldest - step, 0), 200)
        riskiest = (truth.sf(starts + step) / truth.sf(starts)).min()
        # A missing bound supports no extension, so it counts as holding.
        from_new.append(~(replacing.band(fitted, ages, i).lower > TARGETS))
        between.append(~(inspecting.band(fitted, np.array([step]), i).lower > riskiest))
    rates = (" / ".join(f"{100 * x:.1f}" for x in np.mean(c, axis=0)) for c in (from_new, between))
    return [fleet.family, fleet.failures, f"{fleet.survivors:.0%}", *rates]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    header = ["Family", "Failures", "Survivors", "From new", "Between inspections"]
    with ProcessPoolExecutor(options.processes) as pool:
        print_table(header, pool.map(partial(measure, samples=options.samples), CELLS))


if __name__ == "__main__":
    main()
