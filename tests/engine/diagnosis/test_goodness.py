import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine import Distribution, Lives, fit
from analysis.engine.diagnosis.goodness import fit_test, ks_distance
from analysis.engine.estimation.fitting import given
from analysis.engine.estimation.nonparametric import estimate
from analysis.engine.uncertainty.bootstrap import CensoringScheme

from ..reference import KINDS, random_lives


def tested(lives, name="weibull", seed=0):
    return fit_test(fit(lives, name), CensoringScheme(lives), seed)


tested.__test__ = False


def test_on_complete_data_the_statistics_are_the_textbook_ones():
    ages = stats.gamma(4, scale=100).rvs(45, random_state=8)
    lives = Lives.from_ages(ages)
    curve = fit(lives, "normal").distribution
    known = {"loc": ages.mean(), "scale": ages.std()}
    theirs = stats.goodness_of_fit(stats.norm, ages, known_params=known, n_mc_samples=9, rng=0)
    assert tested(lives, "normal").ad == approx(theirs.statistic)
    assert ks_distance(curve, lives, estimate(lives)) == approx(
        stats.kstest(ages, stats.norm(**known).cdf).statistic
    )


def test_a_given_distribution_gets_the_textbook_p():
    ages = stats.expon(scale=100).ppf((np.arange(40) + 0.5) / 40)
    lives = Lives.from_ages(ages)
    ours = fit_test(
        given(lives, Distribution.of("exponential", scale=170)), CensoringScheme(lives), 0
    )
    assert ours.ks_p == approx(stats.kstest(ages, stats.expon(scale=170).cdf).pvalue, abs=0.025)


@pytest.mark.parametrize("kind", KINDS)
def test_a_true_family_is_seldom_rejected_however_the_lives_were_watched(kind):
    p = np.array([tested(random_lives(seed, kind, 60), seed=seed).ks_p for seed in range(120)])
    # For a true 5%, more than 14 of 120 has a chance of 1 in 900.
    assert (p < 0.05).sum() <= 14
    assert 0.4 < p.mean() < 0.62


@pytest.mark.parametrize("size", [200, 20_000])
def test_two_populations_are_rejected_as_one_weibull(size):
    rng = np.random.default_rng(1)
    ages = np.where(rng.random(size) < 0.3, 100, 1500) * rng.weibull(4, size)
    assert tested(Lives.from_ages(np.minimum(ages, 1400), ages < 1400)).ks_p < 0.05


def test_a_large_true_sample_is_judged_fairly_on_smaller_copies():
    p = [tested(random_lives(seed, "censored", 12_000)).ks_p for seed in range(12)]
    assert 0.25 < np.mean(p) < 0.75


def test_the_bootstrap_stops_early_on_a_clear_answer():
    assert (
        tested(Lives.from_ages(stats.weibull_min(2).ppf((np.arange(50) + 0.5) / 50))).copies == 30
    )


def test_copies_keep_the_entries_and_the_inspection_ages():
    lives = Lives.of(
        [0, 100, 200, 300], [100, 200, 300, np.inf], entry=[0, 0, 100, 0], count=[3, 8, 6, 20]
    )
    copies = CensoringScheme(lives).draw(fit(lives).distribution, 50, np.random.default_rng(0))
    assert set(copies.upper.ravel()) == {100, 200, 300, np.inf}
    assert set(copies.lower[np.isinf(copies.upper)]) == {300}
    assert (copies.entry == 100).sum(axis=1).tolist() == [6] * 50
    assert (copies.lower >= copies.entry).all()
