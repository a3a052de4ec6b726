"""Do the bounds and the fit test hold their stated rates?

python -m benchmarks.coverage [--samples 10000] [--tests 5000] [--processes 2]

Cells of 100 failures get half as many samples.
"""

import argparse
import itertools
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from analysis.engine import Bounds
from analysis.engine.diagnosis.goodness import fit_test
from analysis.engine.uncertainty.bootstrap import CensoringScheme

from .common import print_table
from .fleets import Fleet

TARGETS = np.array([0.9987, 0.9773, 0.8431])
KINDS = ("corrected", "lr", "fisher")
CELLS = [
    Fleet(*cell)
    for cell in itertools.product(
        ("weibull", "lognormal"), (15, 30, 100), (0, 0.5, 0.9), (False, True)
    )
]


def measure(fleet: Fleet, samples: int, tests: int) -> list[object]:
    if fleet.failures == 100:
        samples, tests = samples // 2, tests // 2
    rng = np.random.default_rng([2026, CELLS.index(fleet)])
    ages = fleet.truth.isf(TARGETS)
    covered: dict[str, list[object]] = {kind: [] for kind in KINDS}
    rejected = []
    for i, lives, fitted in fleet.fits(samples, rng):
        for kind in KINDS:
            # The plain likelihood ratio is only there to compare with, so it gets fewer samples.
            if kind != "lr" or i < 2000:
                covered[kind].append(Bounds(0.9, kind).reliability(fitted, ages).lower <= TARGETS)
        if i < tests:
            rejected.append(fit_test(fitted, CensoringScheme(lives), seed=i).ks_p < 0.05)
    rates = [" / ".join(f"{100 * x:.1f}" for x in np.mean(covered[k], axis=0)) for k in KINDS]
    late = "yes" if fleet.late else "no"
    cell = [fleet.family, fleet.failures, f"{fleet.survivors:.0%}", late]
    return [*cell, *rates, f"{100 * np.mean(rejected):.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000, help="for the bounds, per cell")
    parser.add_argument("--tests", type=int, default=5000, help="for the fit test, per cell")
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    header = [
        "Family",
        "Failures",
        "Survivors",
        "Late entry",
        "Ours",
        "Plain LR",
        "Fisher",
        "Rejects",
    ]
    with ProcessPoolExecutor(options.processes) as pool:
        work = partial(measure, samples=options.samples, tests=options.tests)
        print_table(header, pool.map(work, CELLS))


if __name__ == "__main__":
    main()
