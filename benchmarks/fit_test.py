"""The fit test on many lives, where its copies are binned counts: its size, and its power beside
that of copies drawn unit by unit.

python -m benchmarks.fit_test [--samples 1000] [--pairs 200]
"""

import argparse
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from analysis.engine import fit
from analysis.engine.diagnosis import goodness
from analysis.engine.uncertainty.bootstrap import CensoringScheme

from .common import print_table
from .fleets import TRUTHS, Fleet

# Failures, the share of survivors, and whether half of the units enter late.
WATCHING = ((60, 0.9, False), (100, 0.6, True), (260, 0, False), (700, 0.3, False))
# The true fleet, and the wrong family that is fitted to it.
MISFITS = (
    (Fleet("lognormal", 60, 0.9, False), "linear_exponential"),
    (Fleet("lognormal", 100, 0.6, True), "weibull"),
    (Fleet("weibull", 260, 0, False), "gamma"),
    (Fleet("mixture", 150, 0.5, False), "weibull"),
)


def sizes(samples: int) -> Iterator[list[str]]:
    rng = np.random.default_rng(2026)
    for family in TRUTHS:
        if family == "mixture":
            continue
        cells = []
        for watching in WATCHING:
            tests = [
                goodness.fit_test(fitted, CensoringScheme(lives), seed)
                for seed, lives, fitted in Fleet(family, *watching).fits(samples, rng)
            ]
            ks, ad = np.mean([(test.ks_p < 0.05, test.ad_p < 0.05) for test in tests], axis=0)
            cells.append(f"{100 * ks:.1f} / {100 * ad:.1f}")
        yield [family, *cells]


def powers(pairs: int) -> Iterator[list[str]]:
    rng = np.random.default_rng(2026)
    for fleet, family in MISFITS:
        rejected = np.empty((pairs, 2), bool)
        for seed in range(pairs):
            lives = fleet.draw(rng)
            fitted, scheme = fit(lives, family), CensoringScheme(lives)
            rejected[seed, 0] = goodness.fit_test(fitted, scheme, seed).ks_p < 0.05
            with patch.object(goodness, "binned_copies", return_value=None):
                rejected[seed, 1] = goodness.fit_test(fitted, scheme, seed).ks_p < 0.05
        shares = [*rejected.mean(axis=0), (rejected[:, 0] == rejected[:, 1]).mean()]
        watching = described(fleet.failures, fleet.survivors, fleet.late)
        yield [fleet.family, family, watching, *(f"{100 * share:.1f}" for share in shares)]


def described(failures: int, survivors: float, late: bool) -> str:
    words = f"{failures} failures, {survivors:.0%} survivors"
    return f"{words}, late entry" if late else words


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000, help="for the size, per cell")
    parser.add_argument("--pairs", type=int, default=200, help="for the power, per row")
    options = parser.parse_args()
    header = ["True family rejected (%), K-S / A-D", *(described(*each) for each in WATCHING)]
    print_table(header, sizes(options.samples))
    print()
    header = ["Truth", "Fitted", "Lives", "Binned rejects (%)", "Unit by unit", "Same answer"]
    print_table(header, powers(options.pairs))
