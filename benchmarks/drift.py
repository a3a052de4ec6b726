"""What the calendar correction gains and costs, on simulated fleets.

python -m benchmarks.drift [--fleets 100]
"""

import argparse
from dataclasses import dataclass

import numpy as np

from analysis.engine import Lives, fit
from analysis.engine.common import Array
from analysis.engine.forecast.age_model import Installed, Service, corrected
from analysis.engine.forecast.calendar import poisson_range
from analysis.engine.forecast.outlook import prediction_range
from analysis.engine.forecast.scenario import Mode, Scenario, Units
from analysis.engine.forecast.simulation import simulate

from .common import print_machine, print_table

DAYS, AHEAD = 30, 6


@dataclass(frozen=True)
class Case:
    """Units enter service together, and age by one each month. Recording starts at `unwatched`.

    The log of the hazard's multiplier takes a random step of size `drift` each month.
    """

    name: str
    units: int
    shape: float
    scale: float
    cuts: tuple[int, int]
    unwatched: int = 0
    drift: float = 0.0


CASES = (
    Case("Enters service together and wears out", 500, 4.0, 48, (24, 42)),
    Case("No drift, few failures", 60, 1.5, 60, (84, 108), 60),
    Case("No drift, some failures", 200, 2.0, 40, (84, 108), 60),
    Case("No drift, many failures", 600, 1.0, 30, (84, 108), 60),
    Case("Drift of 10% a month", 200, 2.0, 40, (84, 108), 60, 0.1),
    Case("Drift of 20% a month", 600, 1.0, 30, (84, 108), 60, 0.2),
    Case("No drift, very many failures", 3000, 1.0, 30, (84, 108), 60),
)


def flown(case: Case, months: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """Return each life's start and end, and whether it failed. The engine has no part in this."""
    born = np.zeros(case.units)
    starts, ends = [], []
    level = 0.0
    for month in range(months):
        if month >= case.unwatched:
            level += case.drift * rng.normal()
        rows, now = np.arange(case.units), np.full(case.units, float(month))
        while rows.size:
            spent = ((now - born[rows]) / case.scale) ** case.shape
            spent += rng.exponential(size=rows.size) / np.exp(level)
            now = born[rows] + case.scale * spent ** (1 / case.shape)
            rows, now = rows[now < month + 1], now[now < month + 1]
            starts.append(born[rows])
            ends.append(now)
            born[rows] = now
    start, end = np.concatenate([*starts, born]), np.concatenate([*ends, born * 0 + months])
    return start, end, end < months


def one_fleet(case: Case, rng: np.random.Generator) -> list[list[float]]:
    """Return the count, value, lower and upper of our forecast, the age model and the baseline."""
    cut = int(rng.integers(*case.cuts, endpoint=True))
    start, end, failed = flown(case, cut + AHEAD, rng)
    counts = np.histogram(end[failed], np.arange(cut + AHEAD + 1))[0]
    seen = (start < cut) & (end > case.unwatched)
    start, failed, end = start[seen], (failed & (end <= cut))[seen], end[seen].clip(max=cut)
    age = end - start
    fitted = fit(Lives.from_ages(age, failed, entry=(case.unwatched - start).clip(0)))
    mode = Mode("failures", fitted.distribution, fit=fitted)

    ages, number = np.unique(age[~failed], return_counts=True)
    installed = Installed(ages, np.full(ages.size, 1 / DAYS), number)
    service = Service(DAYS * start, DAYS * end, 0 * age, age, np.ones(age.size))
    edges, days = DAYS * np.arange(case.unwatched, cut + 1.0), DAYS * np.arange(1.0, AHEAD + 1)
    correction = corrected(mode, service, installed, counts[case.unwatched : cut], edges, days)
    by_age = installed.expected(mode, days)[0, -1]
    ours = correction.factor * by_age

    units = tuple(map(Units, ages.tolist(), number.tolist()))
    runs = simulate(Scenario((1,) * AHEAD, units, (mode,), runs=400, seed=cut)).drawn
    baseline, actual = counts[cut - 12 : cut].sum() / 2, counts[cut:].sum()
    return [
        [actual, ours, *correction.range(ours, AHEAD)],
        [actual, by_age, *prediction_range(runs[:, 0, 0].sum(axis=1))],
        [actual, baseline, *poisson_range(baseline)],
    ]


def scores(case: Case, fleets: int) -> list[object]:
    rng = np.random.default_rng([2026, CASES.index(case)])
    actual, value, lower, upper = np.array([one_fleet(case, rng) for _ in range(fleets)]).T
    held = ((lower <= actual) & (actual <= upper)).mean(axis=1)
    width, error = (upper - lower).mean(axis=1), abs(value - actual).mean(axis=1)
    score = width + 20 * np.maximum(lower - actual, actual - upper).clip(0).mean(axis=1)
    ratios = width[0] / width[1], error[0] / error[2], score[0] / score[2]
    return [
        case.name,
        f"{actual.mean():.0f}",
        " / ".join(f"{100 * share:.1f}" for share in held),
        *(f"{ratio:.2f}" for ratio in ratios),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=100)
    fleets = parser.parse_args().fleets
    print_machine()
    header = [
        "Fleet",
        "Failures in 6 months",
        "Held (%): ours / age model / baseline",
        "Width over the age model's",
        "Error over the baseline's",
        "Interval score over the baseline's",
    ]
    print_table(header, (scores(case, fleets) for case in CASES))


if __name__ == "__main__":
    main()
