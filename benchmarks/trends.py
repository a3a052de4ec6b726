"""How often the trend's sentence and bounds are right, on simulated systems.

    python -m benchmarks.trends [RUNS]

Each system is watched within ages 0 to 1, where it expects `events * age ** shape` events.
"""

import sys
from collections import Counter
from dataclasses import dataclass

import numpy as np

from analysis.engine.recurrence.histories import System
from analysis.engine.recurrence.mean_count import mean_counts
from analysis.engine.recurrence.trend import Direction, trend_of

AGE = 0.6


@dataclass(frozen=True)
class Fleet:
    name: str
    systems: int
    events: float
    shape: float = 1.0
    # The variance of the systems' own rates, whose mean is 1.
    differ: float = 0.0
    # The mean number of events in a cluster, and the age over which they spread.
    cluster: float = 1.0
    spread: float = 0.0
    # Whether older systems, which are watched only late in life, have three times the rate.
    old_are_bad: bool = False
    late_starts: bool = False


FLEETS = [
    Fleet("Steady, 1 system, 5 events", 1, 5),
    Fleet("Steady, 1 system, 30 events", 1, 30),
    Fleet("Steady, 5 systems", 5, 10),
    Fleet("Steady, 30 systems", 30, 10),
    Fleet("Steady, 30 systems, late starts", 30, 10, late_starts=True),
    Fleet("Steady, 5 systems that differ", 5, 10, differ=1),
    Fleet("Steady, 30 systems that differ", 30, 10, differ=1),
    Fleet("Steady, the old systems are the bad ones", 30, 10, old_are_bad=True),
    Fleet("Steady, 1 system, clusters of 3", 1, 60, cluster=3, spread=0.005),
    Fleet("Steady, 1 system, long clusters of 5", 1, 60, cluster=5, spread=0.03),
    Fleet("Steady, 30 systems, clusters of 3", 30, 10, cluster=3, spread=0.005),
    Fleet("Shape 2, 1 system, 10 events", 1, 10, 2),
    Fleet("Shape 2, 1 system, 30 events", 1, 30, 2),
    Fleet("Shape 3, 1 system, 30 events", 1, 30, 3),
    Fleet("Shape 1.5, 10 systems", 10, 10, 1.5),
    Fleet("Shape 1.5, 30 systems that differ", 30, 10, 1.5, differ=1),
    Fleet("Shape 1.5, 30 systems, clusters of 3", 30, 10, 1.5, cluster=3, spread=0.005),
    Fleet("Shape 0.6, 10 systems", 10, 10, 0.6),
]


def simulate(fleet: Fleet, random: np.random.Generator) -> list[System]:
    systems = []
    for index in range(fleet.systems):
        rate = random.gamma(1 / fleet.differ, fleet.differ) if fleet.differ else 1.0
        start, end = 0.0, random.uniform(0.6, 1) if index else 1.0
        if fleet.late_starts and index % 2:
            start = random.uniform(0, 0.5)
        if fleet.old_are_bad:
            start, end, rate = (0.5, 1.0, 3.0) if index % 2 else (0.0, 0.5, 1.0)
        clusters = random.poisson(rate * fleet.events / fleet.cluster)
        ages = random.random(clusters) ** (1 / fleet.shape)
        ages = np.repeat(ages, random.geometric(1 / fleet.cluster, clusters))
        # Wrapping round keeps a steady rate steady at both ends.
        ages = (ages + random.exponential(fleet.spread, ages.size)) % 1
        events = [(age, 1) for age in ages.tolist() if start < age <= end]
        systems.append(System(str(index), [(start, end)], events))
    return systems


def measure(fleet: Fleet, runs: int) -> list[str]:
    random = np.random.default_rng(1)
    said: Counter[str] = Counter()
    bands, shapes = [], []
    for _ in range(runs):
        trend = trend_of(simulate(fleet, random))
        said[trend.direction] += 1
        said["laplace"] += bool(trend.laplace and trend.laplace.p < 0.05)
        (count,) = mean_counts(trend.histories, [AGE])
        if count.lower and count.upper and not fleet.old_are_bad:
            bands.append(count.lower <= fleet.events * AGE**fleet.shape <= count.upper)
        if trend.power_law and trend.power_law.shape_bounds:
            low, high = trend.power_law.shape_bounds
            shapes.append(low <= fleet.shape <= high)
    keys = Direction.WORSE, Direction.BETTER, Direction.STEADY, "laplace"
    held = [f"{np.mean(hits):.1%}" if hits else "-" for hits in (bands, shapes)]
    return [fleet.name, *(f"{said[key] / runs:.1%}" for key in keys), *held]


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print(
        "| Fleet | Worse | Better | Steady | Laplace p < 0.05 | Band holds | Shape's bounds hold |"
    )
    print("|---" * 7 + "|")
    for fleet in FLEETS:
        print(f"| {' | '.join(measure(fleet, runs))} |", flush=True)


if __name__ == "__main__":
    main()
