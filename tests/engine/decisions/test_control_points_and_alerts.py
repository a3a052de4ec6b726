import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine.decisions.alert_levels import alert_levels, rate_change
from analysis.engine.decisions.control_points import Period, Severity, damage_per_hour, schedule

PLAIN = Severity([])


@pytest.mark.parametrize(("index", "first"), [(1, 4839), (1.25, 3871.2)])
def test_w254ba_is_first_due_at_half_its_life(index, first):
    plan = schedule(9678, None, Severity([Period(0, math.inf, index)]), [])
    assert (plan.first, plan.second, plan.due) == (approx(first), None, approx(first))


@pytest.mark.parametrize(
    ("done", "due"),
    [([], 5000), ([100], 5000), ([4900], 7000), ([4900, 6800], 9800), ([7500], 10_500)],
)
def test_the_next_inspection_follows_those_done(done, due):
    assert schedule(10_000, 4000, PLAIN, done).due == due


def test_without_l2_nothing_follows_the_first_and_l2_must_be_below_l1():
    assert schedule(10_000, None, PLAIN, [5000]).due is None
    with pytest.raises(ValueError, match="L2"):
        schedule(10_000, 10_000, PLAIN, [])


def test_equivalent_hours_sum_each_period_and_the_last_index_goes_on():
    severity = Severity([Period(1000, 2000, 2), Period(0, 3000, 0.5)])
    assert severity.equivalent(4000) == 500 + 2000 + 500 + 500
    assert severity.hours(3500) == 4000
    assert Severity([Period(1000, 2000, 2)]).equivalent(1500) == 1000 + 1000


def test_damage_per_hour_from_peaks_or_cumulative_exceedances():
    assert damage_per_hour([(3, 90), (5, 10), (0.5, 7)], 100, 3, False) == approx(
        (90 * 8 + 10 * 64) / 100
    )
    assert damage_per_hour([(3, 100), (5, 10)], 100, 3, True) == approx((90 * 8 + 10 * 64) / 100)


def test_the_alert_level_is_mean_plus_sigmas_or_poisson_for_small_counts():
    many, use = np.array([40.0, 50, 60, 45, 55, 50, 99]), np.full(7, 1000.0)
    levels = alert_levels(many, use, 2)
    assert np.isnan(levels[:6]).all()
    assert levels[6] == approx(50 + 2 * many[:6].std(ddof=1))
    assert alert_levels(many / 25, use, 2)[6] == approx(stats.poisson.ppf(stats.norm.cdf(2), 2))


def test_a_change_of_rate_is_an_exact_binomial_test():
    change = rate_change(30, 1000, 8, 500)
    assert (change.before, change.after) == (30, 16)
    assert change.p == approx(2 * stats.binomtest(8, 38, 1 / 3, alternative="less").pvalue)
