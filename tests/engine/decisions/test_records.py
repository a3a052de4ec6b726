"""The bound that assumes no distribution, and the log-rank test."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine import Lives
from analysis.engine.decisions.records import bound, groups
from analysis.engine.decisions.records.inspections import between


@pytest.mark.parametrize(("units", "failed"), [(59, 0), (132, 9), (8002, 2), (5_000_000, 40)])
def test_units_watched_to_the_age_give_clopper_and_pearsons_bounds(units, failed):
    ages = [*np.linspace(10, 590, failed), 600]
    lives = Lives.from_ages(ages, [True] * failed + [False], count=[1] * failed + [units - failed])
    exact = stats.binomtest(units - failed, units).proportion_ci(0.9)
    assert 1 - bound.lower_bound(lives, 600) == approx(1 - exact.low, rel=1e-5)
    assert 1 - bound.upper_bound(lives, 600) == approx(1 - exact.high, rel=1e-5)


def test_the_bound_is_the_quantile_of_the_beta_product():
    # Failures with 30 and then 19 at risk, and 8 left at the end.
    lives = Lives.from_ages([1, 2, 3, 4, 6], [1, 0, 1, 0, 0], count=[1, 10, 1, 10, 8])
    rng = np.random.default_rng(0)
    product = np.prod([rng.beta(n, 1, 200_000) for n in (30, 19, 8)], axis=0)
    assert bound.lower_bound(lives, 5) == approx(np.quantile(product, 0.05), abs=0.005)


def test_an_age_that_was_never_watched_leaves_no_bound():
    lives = Lives.from_ages([100, 900], False, entry=[0, 101], count=[5000, 5000])
    assert bound.lower_bound(lives, 100) > 0.999
    assert bound.lower_bound(lives, 600) == 0
    assert bound.unwatched(lives) == [(100, 101)]


def test_late_entrants_do_not_make_up_for_a_thin_start():
    lives = Lives.from_ages([900, 900], False, entry=[0, 50], count=[10, 5000])
    assert bound.lower_bound(lives, 600) == approx(0.05 ** (1 / 10))


def test_a_window_counts_against_an_age_once_it_has_begun():
    lives = Lives.of([500, 900], [800, np.inf], count=[3, 97])
    assert bound.lower_bound(lives, 500) == approx(0.05 ** (1 / 100))
    assert bound.lower_bound(lives, 600) == approx(stats.beta.ppf(0.05, 97, 4))
    assert bound.upper_bound(lives, 600) == 1


def test_young_units_do_not_dilute_failures_found_at_inspection():
    lives = Lives.of([10, 0, 600], [np.inf, 600, np.inf], count=[1000, 20, 180])
    assert bound.lower_bound(lives, 600) == approx(stats.beta.ppf(0.05, 180, 21))


def test_59_clear_findings_show_under_5_percent():
    def lower(findings):
        return between(Lives.from_ages([300], False, count=[findings]), 300, 120)[1]

    assert lower(58) < 0.95 < lower(59)


def test_old_units_failures_are_not_lost_among_young_units_clear_findings():
    lives = Lives.of([900, 900, 1200], [np.inf, 1200, np.inf], count=[20_000, 30, 170])
    assert between(lives, 300, 120)[1] == approx(stats.beta.ppf(0.05, 170, 31))


@pytest.mark.parametrize("seed", range(5))
def test_the_log_rank_test_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    ages, failed = rng.integers(1, 60, (2, 80)) + np.array([[0], [5]]), rng.random((2, 80)) < 0.6
    pairs = list(zip(ages, failed, strict=True))
    theirs = stats.logrank(*(stats.CensoredData.right_censored(a, ~f) for a, f in pairs))
    assert groups.log_rank([Lives.from_ages(a, f) for a, f in pairs])[0] == approx(theirs.pvalue)


@pytest.mark.parametrize("seed", range(20))
def test_the_bounds_are_in_order_for_any_kind_of_life(seed):
    rng = np.random.default_rng(seed)
    entry = rng.integers(0, 5, 40) * (rng.random(40) < 0.4)
    lower = entry + rng.integers(0, 9, 40)
    upper = lower + rng.choice([0, 1, 4, np.inf, np.inf], 40)
    lives = Lives.of(lower, upper, entry=entry).informative()
    for age in (0.5, 1, 3, 7.5, 20):
        assert 0 <= bound.lower_bound(lives, age) <= bound.upper_bound(lives, age) <= 1


def test_young_units_cannot_prove_an_inspection_interval_for_old_ones():
    # Each stretch was passed by 60 units, however many stretches there are.
    lives = Lives.from_ages([2000], False, count=[60])
    assert between(lives, 200, 274)[1] == approx(0.05 ** (1 / 60))


def test_a_bad_run_is_seen_where_it_straddles_two_stretches():
    lives = Lives.of([900, 1000, 2000], [1000, 1100, float("inf")], count=[10, 10, 980])
    assert between(lives, 200, 274)[1] == approx(stats.beta.ppf(0.05, 980, 21))


def test_the_bound_holds_where_few_of_many_units_reach_the_rung():
    # With 60 failures among 4,959 units and 300 that go on, it is a product of these two betas.
    lives = Lives.from_ages([100, 300, 600], [True, False, False], count=[60, 4599, 300])
    rng = np.random.default_rng(0)
    product = rng.beta(4900, 60, 400_000) * rng.beta(300, 1, 400_000)
    assert (product < bound.lower_bound(lives, 600)).mean() == approx(0.05, abs=0.003)
