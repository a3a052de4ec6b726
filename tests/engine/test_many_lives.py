"""The short cuts for many lives give the answers of the long way."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from analysis.engine import Bounds, Distribution, Lives, fit
from analysis.engine.diagnosis import goodness
from analysis.engine.diagnosis.large_samples import binned_copies
from analysis.engine.estimation import condensing
from analysis.engine.estimation.fitting import given
from analysis.engine.estimation.nonparametric import plotting_positions
from analysis.engine.estimation.rank_regression import correlation
from analysis.engine.uncertainty import profile, region
from analysis.engine.uncertainty.bootstrap import CensoringScheme

from . import reference
from .reference import FAMILIES, KINDS, random_lives


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma", "loglogistic"])
def test_a_bound_from_condensed_lives_is_where_an_independent_profile_puts_it(name):
    lives = random_lives(2, "censored", 6000)
    assert len(condensing.condensed_lives(lives)) < 2000
    fitted = fit(lives, name)
    age = Bounds(0.9, "lr").life(fitted, 0.1).lower[0]

    def loss(shape):
        if name == "lognormal":
            params = {"mu": np.log(age) - shape * stats.norm.ppf(0.1), "sigma": shape}
        else:
            scale = age / reference.frozen(name, {"shape": shape, "scale": 1}).ppf(0.1)
            params = {"shape": shape, "scale": scale}
        return -reference.loglik(name, params, lives)

    near = fitted.params.get("shape") or fitted.params["sigma"]
    best = optimize.minimize_scalar(loss, bracket=(0.99 * near, near), tol=1e-6)
    top = reference.loglik(name, fitted.params, lives)
    assert fitted.loglik == approx(top, abs=1e-5)
    assert 2 * (top + best.fun) == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_a_threshold_sought_on_condensed_lives_is_that_of_the_real_ones(monkeypatch):
    lives = Lives.from_ages(stats.weibull_min(1.6, 300, 500).rvs(5000, random_state=1))
    quick = fit(lives, "weibull3")
    monkeypatch.setattr(condensing, "MANY_ROWS", 10**9)
    assert quick.lives is lives
    assert quick.params == approx(fit(lives, "weibull3").params, rel=1e-5)


def test_condensed_lives_that_differ_from_the_real_ones_are_not_used(monkeypatch):
    lives = random_lives(2, "censored", 300)
    fitted = fit(lives)
    honest = Bounds().life(fitted, 0.1)
    monkeypatch.setattr(
        profile, "condensed_lives", lambda real: replace(real, count=2 * real.count)
    )
    assert Bounds().life(fitted, 0.1).lower == honest.lower


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bounds", [Bounds(0.9, "lr"), Bounds(0.95, "corrected")])
def test_the_quick_search_for_a_bound_ends_where_the_bracketed_one_does(kind, bounds, monkeypatch):
    lives = random_lives(KINDS.index(kind), kind, 40)
    fits = list(filter(None, (reference.fit_or_none(lives, name) for name in FAMILIES)))
    quick = [bounds.reliability(fitted, [200, 900]) for fitted in fits]
    monkeypatch.setattr(profile, "QUICK_TURNS", 0)
    assert fits
    for fitted, band in zip(fits, quick, strict=True):
        slow = bounds.reliability(fitted, [200, 900])
        assert [*band.lower, *band.upper] == approx([*slow.lower, *slow.upper], abs=1e-4)


def test_binned_copies_of_a_given_distribution_have_the_textbook_limits():
    lives = Lives.from_ages(stats.expon.ppf((np.arange(400) + 0.5) / 400))
    copies = binned_copies(given(lives, Distribution.of("exponential", scale=1)))
    d, a_squared = np.quantile(copies.statistics(20_000, np.random.default_rng(0)), 0.95, axis=1)
    assert d == approx(stats.kstwo.isf(0.05, 400), rel=0.015)
    # Anderson and Darling's 5% point.
    assert a_squared == approx(2.492, rel=0.04)


@pytest.mark.parametrize("name", FAMILIES)
def test_binned_copies_vary_as_copies_drawn_unit_by_unit_do(name):
    lives = random_lives(6, "late", 300)
    fitted, rng = fit(lives, name), np.random.default_rng(0)
    binned = binned_copies(fitted).statistics(4000, rng)
    with np.errstate(all="ignore"):
        drawn = goodness._simulated(fitted, CensoringScheme(lives), 400, rng)
    assert binned[0].mean() == approx(drawn[0].mean(), rel=0.06)
    assert binned[1].mean() == approx(drawn[1].mean(), rel=0.15)


def test_a_parameter_on_the_edge_of_its_family_explains_nothing():
    # With a falling hazard the linear-exponential's best slope is 0: it is the exponential.
    lives = Lives.from_ages(stats.weibull_min(0.8).rvs(400, random_state=0))
    edge, plain = (
        binned_copies(fit(lives, name)).statistics(50, np.random.default_rng(0))
        for name in ("linear_exponential", "exponential")
    )
    assert edge == approx(plain, rel=1e-4)


def test_an_oval_region_gives_the_bounds_that_two_searches_give(monkeypatch):
    lives = Lives.of([100, 200, 300, 400], [100, 200, 300, np.inf], count=500_000)
    assert region.Region(fit(lives, "weibull_limited"), 1.645).oval
    once = Bounds().life(fit(lives, "weibull_limited"), [0.01, 0.5])
    monkeypatch.setattr(region, "OVAL", 0)
    twice = Bounds().life(fit(lives, "weibull_limited"), [0.01, 0.5])
    assert once.upper - once.lower == approx(twice.upper - twice.lower, rel=1e-3)


@pytest.mark.parametrize("shape", [0.01, 0.3, 1, 3.7, 80, 1e5])
def test_many_gamma_quantiles_at_once_are_scipys(shape):
    shares = np.concatenate([[0, 1e-9, 1 - 1e-6, 1], np.random.default_rng(0).random(2000)])
    ours = Distribution.of("gamma", shape=shape, scale=50).quantile(shares)
    assert ours == approx(stats.gamma(shape, scale=50).ppf(shares), rel=1e-9, abs=1e-300)


def test_few_failures_and_windows_are_never_binned():
    few = Lives.from_ages([100, 200, 300], [True, True, False], count=[10, 10, 5000])
    assert binned_copies(fit(few)) is None
    assert binned_copies(fit(random_lives(1, "windows", 600))) is None


def test_counted_rows_plot_as_repeated_rows_by_johnsons_rule():
    ages, failed, count = [10, 20, 30, 40], [True, False, True, True], [3, 4, 2, 5]
    ranks = [0.0]
    for place in np.flatnonzero(np.repeat(failed, count)):
        ranks.append(ranks[-1] + (15 - ranks[-1]) / (15 - place))
    points = plotting_positions(Lives.from_ages(ages, failed, count=count))
    assert points.failed == approx((np.array(ranks[1:]) - 0.3) / 14.4)


@pytest.mark.parametrize("step", [0.001, 250])
def test_the_correlation_of_many_points_is_that_of_them_all(step):
    ages = np.ceil(stats.lognorm(0.8, scale=700).rvs(30_000, random_state=0) / step) * step
    points = plotting_positions(Lives.from_ages(ages))
    exact = stats.pearsonr(np.log(points.age), np.log(-np.log1p(-points.failed))).statistic
    curve = Distribution.of("weibull", shape=1.3, scale=1000)
    assert correlation(curve, points.age, points.failed) == approx(exact, abs=1e-5)
