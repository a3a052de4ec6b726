"""A whole study's time beside its floor, in processor time on one thread.

python -m benchmarks.study
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import stats

from analysis.engine import Lives, Policy, Settings, analyze

from .common import print_machine, print_table

SCALE = 1000.0
SETTINGS = Settings(
    policy=Policy(0.9773, 200, (100, 200, 300, 400, 600)), ages=(200, 500), cost_ratios=(5, 10)
)
SIZES = {50: 2.5, 1_000: 4, 100_000: 4}
COUNTED_TARGET, SEEDS = 3, 40
# Four rows, and their counts out of 200.
ROWS = {
    "exact": ([300, 600, 900, 1000], [300, 600, 900, np.inf], [10, 30, 40, 120]),
    "interval": ([0, 300, 600, 900], [300, 600, 900, np.inf], [10, 30, 40, 120]),
    "equal exact": ([100, 200, 300, 400], [100, 200, 300, np.inf], [50, 50, 50, 50]),
}


@dataclass(frozen=True)
class Sample:
    """Simulated Weibull lives, of which about the share `survivors` are cut short."""

    shape: float
    survivors: float
    hard_time: bool = False
    rounded: bool = False

    def __str__(self) -> str:
        words = [f"shape {self.shape:g}", f"{self.survivors:.0%} survivors"]
        if self.hard_time:
            words.append("hard time")
        if self.rounded:
            words.append("whole hours")
        return ", ".join(words)

    def draw(self, size: int, seed: int = 0) -> Lives:
        rng = np.random.default_rng(seed)
        life = SCALE * rng.weibull(self.shape, size)
        stop = np.ones(size) if self.hard_time else rng.random(size)
        stop *= np.quantile(life / stop, 1 - self.survivors)
        ages = np.minimum(life, stop)
        return Lives.from_ages(np.ceil(ages) if self.rounded else ages, life <= stop)


SAMPLES = (
    Sample(2, 0.3),
    Sample(1.3, 0.6, rounded=True),
    Sample(3.5, 0.5, hard_time=True),
    Sample(0.8, 0.4, hard_time=True, rounded=True),
    Sample(2.5, 0.9),
)


def scipy_fit(lives: Lives) -> object:
    data = stats.CensoredData.right_censored(lives.lower, ~lives.failed)
    return stats.weibull_min.fit(data, floc=0)


def study(lives: Lives) -> object:
    return analyze(lives, SETTINGS)


def best_times(*works: Callable[[], object], turns: int = 3) -> list[float]:
    """Return each work's least processor time. They take turns, so other load falls on all."""
    times = np.empty((turns, len(works)))
    for turn, index in np.ndindex(times.shape):
        start = time.process_time()
        works[index]()
        times[turn, index] = time.process_time() - start
    return list(times.min(axis=0))


def row(
    name: str, target: float, work: Callable[[], object], floor: Callable[[], object]
) -> list[str]:
    ours, least = best_times(work, floor)
    return [
        name,
        f"{1000 * ours:,.0f}",
        f"{1000 * least:,.0f}",
        f"{ours / least:.2f}",
        f"{target:g}",
    ]


def ratios() -> Iterator[list[str]]:
    for size, target in SIZES.items():
        for seed, sample in enumerate(SAMPLES):
            lives = sample.draw(size, seed)
            name = f"{size:,} lives: {sample}"
            yield row(name, target, partial(study, lives), partial(scipy_fit, lives))
    for kind, (lower, upper, count) in ROWS.items():
        many, few = (Lives.of(lower, upper, count=np.array(count) * k) for k in (10_000, 1))
        name = f"4 {kind} rows of 2 million units, against 200"
        yield row(name, COUNTED_TARGET, partial(study, many), partial(study, few))


def spread() -> Iterator[list[str]]:
    """Small samples vary most, because a fit test whose p is near 0.05 needs 999 copies."""
    for size in (50, 1_000):
        found = []
        for seed in range(SEEDS):
            lives = SAMPLES[seed % len(SAMPLES)].draw(size, seed)
            ours, least = best_times(partial(study, lives), partial(scipy_fit, lives), turns=2)
            found.append(ours / least)
        over = sum(ratio > SIZES[size] for ratio in found)
        yield [f"{size:,}", f"{np.median(found):.2f}", f"{max(found):.2f}", f"{over} of {SEEDS}"]


if __name__ == "__main__":
    print_machine()
    print_table(["Simulated lives", "Study (ms)", "Floor (ms)", "Ratio", "At most"], ratios())
    print()
    print_table(["Lives", "Median ratio", "Worst", "Samples over the target"], spread())
