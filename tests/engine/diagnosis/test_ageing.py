import numpy as np
import pytest
from scipy import optimize, stats

from analysis.engine import Lives
from analysis.engine.diagnosis.ageing import Ageing, ageing, least_clear


@pytest.mark.parametrize(("true_shape", "steady"), [(2.0, 1.1), (0.6, 1 / 1.1)])
def test_the_bounds_and_p_are_those_of_the_profile_likelihood(true_shape, steady):
    ages = 500 * np.random.default_rng(1).weibull(true_shape, 60)
    failed, seen = ages < 600, np.minimum(ages, 600)

    def profile(shape):
        scale = ((seen**shape).sum() / failed.sum()) ** (1 / shape)
        curve = stats.weibull_min(shape, scale=scale)
        return curve.logpdf(seen[failed]).sum() + curve.logsf(seen[~failed]).sum()

    best = optimize.minimize_scalar(lambda shape: -profile(shape), bounds=(0.1, 10))
    found = ageing(Lives.from_ages(seen, failed))
    assert found.lower < found.shape == pytest.approx(best.x, rel=1e-4)
    for bound in (found.lower, found.upper):
        assert 2 * (-best.fun - profile(bound)) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.01)
    assert found.p == pytest.approx(stats.chi2.sf(2 * (-best.fun - profile(steady)), 1), rel=1e-3)


def test_a_steady_rate_is_seldom_called_a_trend_with_the_fewest_failures_allowed():
    samples = np.random.default_rng(2).exponential(100, (100, 15))
    assert sum(ageing(Lives.from_ages(ages)).p < 0.05 for ages in samples) <= 5


def test_readings_that_disagree_show_nothing():
    worn, young = Ageing(2, 1.5, 2.5, 1e-9), Ageing(0.5, 0.4, 0.6, 1e-9)
    assert least_clear(worn, young) == (2, 0.4, 2.5, 1)
