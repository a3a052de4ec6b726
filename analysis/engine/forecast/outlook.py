"""A forecast's results: the renewal equation's means and the simulation's ranges, put together."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common import Array
from ..decisions.cost import AgeReplacement
from .calendar_limit import expected_in_scenario
from .renewal import expected
from .scenario import Mode, Scenario
from .shutdown import ShutdownRisk, shutdown_risk
from .simulation import FAILED, Counts, simulate
from .spares import Stock, stock_needed

TOTAL = "total"
TAIL = 0.05
SOON, MOST_LISTED = 3, 25


@dataclass(frozen=True, eq=False)
class Curve:
    """All cumulative, by month. `error` is the standard error of `simulated`."""

    expected: Array
    planned: Array
    simulated: Array
    error: Array
    lower: Array
    upper: Array


@dataclass(frozen=True)
class Alternative:
    """Totals over the whole forecast. `more_failures` is against the first alternative, run
    by run.
    """

    replace_at: float | None
    failures: float
    failures_range: tuple[float, float]
    planned: float
    cost: float | None
    more_failures: float
    more_failures_range: tuple[float, float]
    overdue: int
    monthly_removals: tuple[float, ...]
    monthly_failures: tuple[float, ...]


@dataclass(frozen=True)
class AtRisk:
    name: str
    age: float
    count: int
    chance: float


@dataclass(frozen=True)
class Outlook:
    scenario: Scenario
    curves: dict[str, Curve]
    uncertain: bool
    # The largest gap between the two means, in standard errors.
    disagreement: float
    best_age: dict[str, float | None]
    stock: dict[str, Stock]
    at_risk: tuple[AtRisk, ...]
    alternatives: tuple[Alternative, ...]
    shutdown: ShutdownRisk | None


def forecast(scenario: Scenario, counts: Counts | None = None) -> Outlook:
    """The scenario's outlook. `counts` are its runs, if they were made elsewhere."""
    counts = counts or simulate(scenario)
    modes = scenario.modes
    means = [_means(scenario, mode) for mode in modes]
    curves = {
        mode.name: _curve(means[i], counts.fixed[:, i, FAILED], counts.drawn[:, i, FAILED])
        for i, mode in enumerate(modes)
    }
    totals = (runs[:, :, FAILED].sum(axis=1) for runs in (counts.fixed, counts.drawn))
    curves[TOTAL] = total = _curve(np.sum(means, axis=0), *totals)
    gap = abs(total.simulated[-1] - total.expected[-1])
    noise = max(total.error[-1], 1e-3 * total.expected[-1], 1 / scenario.runs)

    risk = None
    if settings := scenario.shutdown:
        last = settings.months - 1
        failures = total.expected[last] if settings.failures is None else settings.failures
        risk = shutdown_risk(settings, float(failures), float(scenario.fleet_use[last]))
    rng = np.random.default_rng([scenario.seed, 0, 3])
    return Outlook(
        scenario,
        curves,
        uncertain=any(m.fit and (m.fit.basis or m.fit).covariance is not None for m in modes),
        disagreement=float(gap / noise),
        best_age=_cheapest_ages(modes),
        stock={
            mode.name: stock_needed(counts.drawn[:, i].sum(axis=1), scenario.spares, rng)
            for i, mode in enumerate(modes)
        },
        at_risk=_at_risk(scenario),
        alternatives=_alternatives(scenario, counts.alternatives),
        shutdown=risk,
    )


def prediction_range(counts: Array) -> Array:
    """The 90% range of each column.

    Counts are whole, so the tails cannot be exactly 5%. An end value stays in the range if more
    than half of it lies inside, which keeps the range near 90% and not always above.
    """
    ordered, size = np.sort(counts, axis=0), len(counts)
    # The ends are themselves simulated, so each tail is thinner by its own standard error.
    tail = max(TAIL - np.sqrt(TAIL * (1 - TAIL) / size), 0)
    ends = []
    for index, side in ((int(tail * size), 1), (size - 1 - int(tail * size), -1)):
        end = ordered[index]
        beyond = (side * ordered < side * end).mean(axis=0) + (ordered == end).mean(axis=0) / 2
        ends.append(np.where(beyond < tail, end + side, end))
    return np.array(ends, float)


def _means(scenario: Scenario, mode: Mode) -> Array:
    if mode.calendar_months:
        return expected_in_scenario(scenario, mode)
    return expected(scenario, mode)


def _cheapest_ages(modes: tuple[Mode, ...]) -> dict[str, float | None]:
    """The cheapest replacement age of each mode that has costs. None means run to failure."""
    ages = {}
    for mode in modes:
        if mode.failure_cost and mode.planned_cost:
            ratio = mode.failure_cost / mode.planned_cost
            ages[mode.name] = AgeReplacement(mode.distribution).best(ratio).age
    return ages


def _curve(mean: Array, fixed: Array, drawn: Array) -> Curve:
    """One curve, from the renewal equation's means and the runs' monthly failures."""
    total = fixed.cumsum(axis=1)
    error = total.std(axis=0, ddof=1) / np.sqrt(len(total))
    failures, planned = mean
    lower, upper = prediction_range(drawn.cumsum(axis=1))
    return Curve(failures, planned, total.mean(axis=0), error, lower, upper)


def _at_risk(scenario: Scenario) -> tuple[AtRisk, ...]:
    """The units likeliest to fail within `SOON` months, before any planned replacement."""
    age, _, rate, start, stop = scenario.table
    ticks = np.clip(scenario.clock[min(SOON, scenario.months)], start, stop) - start

    def gained(mode: Mode) -> Array:
        ticks_left = mode.months_left(scenario.calendar_ages) / scenario.tick_months
        return mode.gained(age, rate * np.minimum(ticks, ticks_left))

    chance = -np.expm1(-np.sum([gained(mode) for mode in scenario.modes], axis=0))
    top = [i for i in np.argsort(-chance, kind="stable")[:MOST_LISTED] if chance[i] > 0]
    units = scenario.units
    return tuple(AtRisk(units[i].name, units[i].age, units[i].count, float(chance[i])) for i in top)


def _alternatives(scenario: Scenario, counts: Array) -> tuple[Alternative, ...]:
    """The first mode's totals under each of the scenario's replacement ages."""
    failed = counts[:, :, FAILED].sum(axis=2)
    modes: list[Mode] = [
        replace(scenario.modes[0], replace_at=age) for age in scenario.alternatives
    ]
    means = [_means(scenario, mode) for mode in modes]
    results = []
    for i, (mode, mean) in enumerate(zip(modes, means, strict=True)):
        failures, planned = map(float, mean[:, -1])
        cost = None
        if mode.failure_cost and mode.planned_cost:
            cost = failures * mode.failure_cost + planned * mode.planned_cost
        (low, fewest), (high, most) = prediction_range(
            np.column_stack([failed[:, i], failed[:, i] - failed[:, 0]])
        ).tolist()
        results.append(
            Alternative(
                replace_at=mode.replace_at,
                failures=failures,
                failures_range=(low, high),
                planned=planned,
                cost=cost,
                more_failures=failures - float(means[0][0, -1]),
                more_failures_range=(fewest, most),
                overdue=_overdue(scenario, mode),
                monthly_removals=tuple(np.diff(mean.sum(axis=0), prepend=0).tolist()),
                monthly_failures=tuple(np.diff(mean[0], prepend=0).tolist()),
            )
        )
    return tuple(results)


def _overdue(scenario: Scenario, mode: Mode) -> int:
    age, count, *_ = scenario.table
    return int(count[(age >= mode.limit) | (mode.months_left(scenario.calendar_ages) <= 0)].sum())
