"""False alerts, the time to catch a doubled rate, and verdicts on actions, on simulated months.

python -m benchmarks.alerts [levels] [actions]
"""

import sys
from collections import Counter
from enum import StrEnum

import numpy as np

from analysis.engine.common import Array
from analysis.engine.decisions.action_effect import LOOKS, Months, Outcome, effect_of_action
from analysis.engine.decisions.alert_levels import rate_change
from analysis.engine.decisions.standing_levels import Baseline, Method, StandingLevel, baseline_of

from .common import print_table

MEANS = (0.2, 1, 3, 10, 50)
BASELINES = (12, 24)
LEVEL_FLEETS, ACTION_FLEETS = 1500, 400
YEAR = 12


class Scatter(StrEnum):
    POISSON = "Poisson"
    # Removals come in clusters, so that the variance is twice the mean.
    CLUSTERS = "clusters"
    # Each month's rate is the usual one times a gamma factor with a deviation of 30%.
    BAD_MONTHS = "bad months"


def uneven_use(rng: np.random.Generator, *shape: int) -> Array:
    """Each month's use, from 0.4 to 1.6 times the usual 1,000."""
    return 1000 * rng.uniform(0.4, 1.6, shape)


def removals(rng: np.random.Generator, mean: float, use: Array, scatter: Scatter) -> Array:
    expected = mean * use / 1000
    if scatter == Scatter.CLUSTERS:
        expected = rng.gamma(expected, 1.0)
    elif scatter == Scatter.BAD_MONTHS:
        expected = expected * rng.gamma(1 / 0.09, 0.09, use.shape)
    return rng.poisson(expected).astype(float)


def steady_baseline(
    rng: np.random.Generator, mean: float, months: int, scatter: Scatter
) -> Baseline:
    use = uneven_use(rng, months)
    baseline = baseline_of(removals(rng, mean, use, scatter), use)
    assert baseline
    return baseline


def alert_shares(
    mean: float, months: int, scatter: Scatter, fleets: int
) -> dict[Method, tuple[float, Array]]:
    """By method: the share of steady months over the level, and the share of fleets whose doubled
    rate has been caught by each month."""
    rng = np.random.default_rng(1)
    baselines = [steady_baseline(rng, mean, months, scatter) for _ in range(fleets)]
    use = uneven_use(rng, fleets, YEAR)
    steady, doubled = removals(rng, mean, use, scatter), removals(rng, 2 * mean, use, scatter)
    shares = {}
    for method in Method:
        pairs = zip(baselines, use, strict=True)
        limits = np.array([StandingLevel(method, past).most_removals(u) for past, u in pairs])
        caught = np.logical_or.accumulate(doubled > limits, axis=1).mean(axis=0)
        shares[method] = float((steady > limits).mean()), caught
    return shares


def action_outcomes(
    mean: float, months: int, scatter: Scatter, rise: float, cured: bool, fleets: int
) -> Counter[str]:
    """Count the fleets whose action is given each outcome at any of its monthly looks.

    The rate is `rise` times the baseline's from the start of the level's year. The action comes
    in one of the four months after the alert. "plain" counts a fall by the test that ignores the
    pick of a bad month.
    """
    rng, tally = np.random.default_rng(2), Counter[str]()
    while tally["fleets"] < fleets:
        baseline = steady_baseline(rng, mean, months, scatter)
        use = uneven_use(rng, YEAR + 3)
        counts = removals(rng, rise * mean, use, scatter)
        limits = StandingLevel(Method.PREDICTIVE, baseline).most_removals(use)
        over = np.flatnonzero((counts > limits)[:YEAR])
        if not over.size:
            continue
        span = slice(over[0], over[0] + 1 + rng.integers(4))
        before = Months(counts[span], use[span])
        later_use = uneven_use(rng, LOOKS)
        later = removals(rng, mean if cured else rise * mean, later_use, scatter)
        said = {"fleets"}
        for look in range(1, LOOKS + 1):
            after = Months(later[:look], later_use[:look])
            said.add(effect_of_action(baseline, before, after, limits[over[0]]).outcome)
            if _plain_test_sees_a_fall(before, after):
                said.add("plain")
        tally.update(said)
    return tally


def _plain_test_sees_a_fall(before: Months, after: Months) -> bool:
    change = rate_change(
        int(before.removals.sum()), before.use.sum(), int(after.removals.sum()), after.use.sum()
    )
    return change.after < change.before and change.p < 0.05


def _median_month(caught: Array) -> str:
    return str(int(np.argmax(caught >= 0.5)) + 1) if caught[-1] >= 0.5 else "over 12"


def levels() -> None:
    false_rows, caught_rows = [], []
    for months in BASELINES:
        for mean in MEANS:
            cells = [alert_shares(mean, months, scatter, LEVEL_FLEETS) for scatter in Scatter]
            false = [" / ".join(f"{100 * c[method][0]:.1f}" for c in cells) for method in Method]
            false_rows.append([months, mean, *false])
            soon = [" / ".join(_median_month(c[method][1]) for c in cells) for method in Method]
            year = " / ".join(f"{100 * c[Method.PREDICTIVE][1][-1]:.0f}" for c in cells)
            caught_rows.append([months, mean, *soon, year])
    header = ["Baseline months", "Removals a month", *Method]
    print(f"Each cell: {' / '.join(Scatter)}\n\nSteady months over the level (%)\n")
    print_table(header, false_rows)
    print("\nMedian months to catch a doubled rate\n")
    print_table([*header, "predictive: caught in a year (%)"], caught_rows)


def actions() -> None:
    def share(tallies: list[Counter[str]], outcome: str) -> str:
        return " / ".join(f"{100 * t[outcome] / t['fleets']:.1f}" for t in tallies)

    def row(months: int, mean: float) -> list[object]:
        steady = [action_outcomes(mean, months, s, 1, False, ACTION_FLEETS) for s in Scatter]
        useless, cured = (
            [action_outcomes(mean, months, Scatter.POISSON, 3, cure, ACTION_FLEETS // 2)]
            for cure in (False, True)
        )
        return [
            *(months, mean, share(steady, Outcome.WORKED), share(steady, "plain")),
            *(share(useless, Outcome.WORKED), share(useless, Outcome.DID_NOT_WORK)),
            *(share(cured, Outcome.WORKED), share(cured, Outcome.DID_NOT_WORK)),
        ]

    print(f"\nActions given an outcome at any look (%). Steady: {' / '.join(Scatter)}\n")
    header = [
        *("Baseline months", "Removals a month", "Steady: worked", "Steady: plain test"),
        *("Tripled, useless: worked", "did not work", "Tripled, cured: worked", "did not work"),
    ]
    print_table(header, (row(months, mean) for months in BASELINES for mean in (0.2, 3, 50)))


if __name__ == "__main__":
    for name in sys.argv[1:] or ["levels", "actions"]:
        {"levels": levels, "actions": actions}[name]()
