"""The renewal equation and the product's simulation, against a simulation written apart."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.engine import Distribution
from analysis.engine.forecast.calendar_limit import expected_in_scenario
from analysis.engine.forecast.outlook import forecast
from analysis.engine.forecast.renewal import expected
from analysis.engine.forecast.scenario import Mode, Scenario, Units
from analysis.engine.forecast.simulation import simulate

SHAPE, SCALE, MONTHS = 2.5, 700, 36
WEIBULL = Distribution.of("weibull", shape=SHAPE, scale=SCALE)
# Busy, slow, older than its calendar age suggests, past the calendar limit, parked, and joining.
UNITS = (
    Units(100, 3, 70, calendar_age=2.5),
    Units(50, 4, 20, calendar_age=7.3),
    Units(520, 2, 20, calendar_age=10.6),
    Units(200, 2, 35, calendar_age=30),
    Units(80, 1, 0, calendar_age=3.2),
    Units(0, 2, 30, joins=7, retires=30, calendar_age=0.4),
)


def by_hand(fleet, hours, months, runs):
    """Return the mean cumulative failures and planned removals, one life at a time."""
    rng, counts = np.random.default_rng(1), np.zeros((2, MONTHS))
    for units in fleet:
        now = np.full(runs, units.joins - 1.0)
        age, spent, end = units.age, units.calendar_age, units.retires or MONTHS
        while now.min() <= end:
            life = SCALE * ((age / SCALE) ** SHAPE + rng.exponential(size=runs)) ** (1 / SHAPE)
            rate = units.usage or 1e-12
            to_failure = (life - age) / rate
            to_plan = max(min((hours - age) / rate, months - spent), 0)
            now = now + np.minimum(to_failure, to_plan)
            for kind, these in enumerate([to_failure < to_plan, to_failure >= to_plan]):
                times = now[these & (now <= end)]
                # What falls on a month's very end belongs to that month.
                month = np.maximum(np.ceil(times).astype(int), units.joins) - 1
                counts[kind] += units.count * np.bincount(month, minlength=MONTHS) / runs
            age = spent = 0
    return counts.cumsum(axis=1)


def scenario_of(fleet, hours, months, **more):
    mode = Mode("wear", WEIBULL, hours, calendar_months=months)
    return Scenario((30.0,) * MONTHS, tuple(fleet), (mode,), **more)


@pytest.mark.parametrize("hours", [600, None])
def test_both_means_agree_with_an_independent_simulation(hours):
    scenario = scenario_of(UNITS, hours, 14, runs=4000)
    truth = by_hand(UNITS, hours or np.inf, 14, 40_000)
    assert expected_in_scenario(scenario, scenario.modes[0]) == approx(truth, rel=0.01, abs=0.03)
    simulated = simulate(scenario).fixed[:, 0].mean(axis=0).cumsum(axis=1)
    assert simulated == approx(truth, rel=0.02, abs=0.1)


@pytest.mark.parametrize("rates", [300, 2])
def test_pooling_a_large_fleet_keeps_the_means(rates):
    rng = np.random.default_rng(2)
    uses = rng.choice(rng.uniform(5, 80, rates), 300)
    fleet = [Units(rng.uniform(0, 600), 1, use, calendar_age=rng.uniform(0, 18)) for use in uses]
    scenario = scenario_of(fleet, 600, 18)
    found = expected_in_scenario(scenario, scenario.modes[0])
    assert found == approx(by_hand(fleet, 600, 18, 1000), rel=0.015, abs=0.5)


def test_a_limit_that_is_never_reached_changes_nothing():
    fleet = [units for units in UNITS if units.usage]
    scenario = scenario_of(fleet, 600, 1200)
    (mode,) = scenario.modes
    without = expected(scenario, replace(mode, calendar_months=None))
    assert expected_in_scenario(scenario, mode) == approx(without, rel=1e-3, abs=1e-3)


def test_a_longer_interval_gains_nothing_where_the_calendar_comes_first():
    fleet = [Units(100, 10, 20, calendar_age=5), Units(100, 2, 20, calendar_age=13)]
    outlook = forecast(scenario_of(fleet, 600, 12, alternatives=(600, 900, None), runs=200))
    now, *others = outlook.alternatives
    assert now.overdue == 2 and [units.count for units in outlook.at_risk] == [10]
    for other in others:
        assert (other.failures, other.planned) == approx((now.failures, now.planned))
        assert other.more_failures_range == (0, 0)
