"""How often the screen of factors names one, on simulated fleets with and without a true effect.

python -m benchmarks.factors [--runs 600]
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.engine import Lives
from analysis.engine.common import Array
from analysis.engine.diagnosis.factors.factor import Factor
from analysis.engine.diagnosis.factors.screen import screen

from .common import print_machine, print_table

Random = np.random.Generator
Draw = Callable[[Random, int], Array]


def weibull(shape: float) -> Draw:
    return lambda random, size: random.weibull(shape, size)


def lognormal(random: Random, size: int) -> Array:
    return random.lognormal(0, 1.2, size)


def bathtub(random: Random, size: int) -> Array:
    """One unit in five fails early, and the others wear out."""
    early = random.random(size) < 0.2
    return np.where(early, 0.1 * random.weibull(0.8, size), random.weibull(5, size))


@dataclass(frozen=True)
class Fleet:
    """`span` is the longest that a unit is watched, where a typical life is 1."""

    units: int
    span: float
    draw: Draw = weibull(2)  # noqa: RUF009
    aircraft: int = 12
    batches: int = 6
    # Further columns of two values each.
    columns: int = 0
    # Whether supplier and batch follow the date of installation, and shop the age at entry.
    tied: bool = False
    # The inspection intervals at the coastal base and at the others, if failures are found so.
    inspections: tuple[float, float] | None = None
    # The life at the coastal base over the life elsewhere.
    ratio: float = 1.0

    def simulate(self, random: Random) -> tuple[Lives, list[Factor]]:
        size = self.units
        aircraft = random.integers(self.aircraft, size=size)
        base = aircraft % 3
        ages = self.draw(random, size) * np.where(base == 0, self.ratio, 1)
        watched, entry = random.uniform(0, self.span, size), np.zeros(size)
        codes = {
            "base": base,
            "aircraft": aircraft,
            "position": random.integers(2, size=size),
            "supplier": random.choice(3, size, p=[0.75, 0.2, 0.05]),
            "shop": random.integers(4, size=size),
            "batch": random.integers(self.batches, size=size),
            "condition": random.integers(2, size=size),
        }
        codes |= {f"column {n}": random.integers(2, size=size) for n in range(self.columns)}
        if self.tied:
            codes["supplier"] = (watched < 0.3 * self.span).astype(int)
            codes["batch"] = (watched / self.span * self.batches).astype(int)
            entry = np.where(codes["shop"] == 0, random.uniform(0.2, 0.8, size), 0)
        end = entry + watched
        lower, upper = np.minimum(ages, end), np.where(ages <= end, ages, np.inf)
        if self.inspections:
            step = np.where(base == 0, *self.inspections)
            end, found = np.floor(end / step) * step, np.ceil(ages / step) * step
            failed = found <= end
            lower, upper = np.where(failed, found - step, end), np.where(failed, found, np.inf)
        seen = ages > entry
        factors = [
            Factor(name, values[seen], tuple(map(str, range(values.max() + 1))))
            for name, values in codes.items()
        ]
        return Lives.of(lower[seen], upper[seen], entry=entry[seen]), factors


NO_EFFECT = {
    "Weibull lives": Fleet(150, 1.5),
    "Few failures": Fleet(100, 0.45),
    "Many failures": Fleet(1500, 2),
    "40 aircraft and 60 batches": Fleet(200, 1.2, aircraft=40, batches=60),
    "30 more columns": Fleet(200, 1.5, columns=30),
    "Lognormal lives, factors tied to date and age": Fleet(400, 3, lognormal, tied=True),
    "Bathtub lives, factors tied to date and age": Fleet(400, 1.5, bathtub, tied=True),
    "Inspections, 4 times as frequent at one base": Fleet(300, 2, inspections=(0.1, 0.4)),
    "The same, with bathtub lives": Fleet(300, 2, bathtub, inspections=(0.1, 0.4)),
}
EFFECT = {
    f"Shape {shape}, ratio {ratio}": [
        Fleet(units, 1.0, weibull(shape), ratio=ratio) for units in (45, 90, 220)
    ]
    for shape in (1, 2)
    for ratio in (0.5, 0.4)
}


def measure(fleet: Fleet, runs: int) -> tuple[float, float, float]:
    """Return the mean failures, and the shares of screens that name anything and the base."""
    random, results = np.random.default_rng(1), []
    for _ in range(runs):
        found = screen(*fleet.simulate(random), ratios=False)
        named = [(one.contrast.factor.name, one.contrast.code) for one in found.findings]
        results.append((found.failures, bool(named), ("base", 0) in named))
    failures, anything, base = np.mean(results, axis=0)
    return failures, anything, base


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=600)
    runs = parser.parse_args().runs
    print_machine()
    measured = ((name, measure(fleet, runs)) for name, fleet in NO_EFFECT.items())
    print_table(
        ["No true effect", "Failures", "Screens that name something"],
        ([name, f"{failures:.0f}", f"{named:.1%}"] for name, (failures, named, _) in measured),
    )
    print()

    def power(fleet: Fleet) -> str:
        failures, _, base = measure(fleet, runs // 4)
        return f"{base:.0%} ({failures:.0f} failures)"

    print_table(
        ["One base in three differs", "45 units", "90 units", "220 units"],
        ([name, *map(power, fleets)] for name, fleets in EFFECT.items()),
    )


if __name__ == "__main__":
    main()
