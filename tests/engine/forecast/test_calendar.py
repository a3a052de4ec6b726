import math

import numpy as np
import pytest
from scipy import stats

from analysis.engine import Distribution
from analysis.engine.forecast.age_model import Installed, Service
from analysis.engine.forecast.calendar import Correction, correction_of, poisson_range
from analysis.engine.forecast.renewal import expected
from analysis.engine.forecast.scenario import Mode, Scenario, Units


def test_one_replay_worked_on_paper():
    # Six months as expected, then three at four times that. Only the origin 3 months ago counts.
    found = correction_of([10] * 6 + [40] * 3, [10] * 9, 4)
    three = 1 + 2 ** (-1 / 3) + 2 ** (-2 / 3)
    evidence = three * (40 + 10 / 2 + 10 / 4) + 0.5
    assert found.evidence == pytest.approx(evidence)
    assert found.factor == pytest.approx(evidence / (17.5 * three + 0.5))
    z = math.log(120.5 / 30.5) ** 2 - 1 / 30.5 - 1 / (15 * three + 0.5)
    assert found.drift[2:] == pytest.approx([(0.09 + z) / 2, 0.09])


def test_a_long_horizon_is_not_surer_for_lack_of_windows():
    drift = correction_of([5] * 9 + [90] * 9, [5] * 18, 36).drift
    assert drift[35] >= drift[5] > 1


@pytest.mark.parametrize("mean", [0.01, 0.7, 12.3, 4000.0])
@pytest.mark.parametrize("evidence", [0.5, 7.0, 900.0])
def test_ranges_are_those_of_scipy(mean, evidence):
    v = 1 / evidence + 0.09
    limits = stats.nbinom.ppf([0.05, 0.95], 1 / v, 1 / (1 + mean * v))
    assert Correction(1, evidence).range(mean, 6) == tuple(limits)
    assert poisson_range(mean) == tuple(stats.poisson.ppf([0.05, 0.95], mean))


def test_draws_agree_with_the_ranges():
    correction, means = Correction(1, 20, (0.3, 0.2, 0.15, 0.2)), [30, 40, 50, 60, 70]
    totals = correction.draw(means, 40_000, np.random.default_rng(1)).cumsum(axis=1)
    for month, mean in enumerate(np.cumsum(means)):
        assert totals[:, month].mean() == pytest.approx(mean, rel=0.02)
        limits = np.quantile(totals[:, month], [0.05, 0.95])
        assert limits == pytest.approx(correction.range(mean, month + 1), rel=0.04, abs=1)


def test_the_hazard_run_up_is_shared_between_months_by_age():
    # H = (t / 100)^2. Two units go from 0 to 200 over days 0 to 20; one gains 100 on day 10.
    service = Service(*np.array([[0, 20, 0, 200, 2], [10, 10, 100, 200, 1]], float).T)
    curve = Distribution.of("weibull", shape=2, scale=100)
    assert service.expected(curve, np.array([5.0, 10, 30])) == pytest.approx([1.5 + 3, 6])


def test_pooling_rates_of_use_changes_little():
    rng = np.random.default_rng(2)
    age, rate = rng.uniform(0, 700, 60), rng.uniform(20, 90, 60)
    mode = Mode("wear", Distribution.of("weibull", shape=2.5, scale=500), 600)
    units = tuple(Units(a, usage=r) for a, r in zip(age, rate, strict=True))
    exact = expected(Scenario((1,) * 24, units, (mode,)), mode)
    pooled = Installed(age, rate, np.ones(60)).expected(mode, np.arange(1.0, 25))
    assert pooled == pytest.approx(exact, rel=0.02)
