import numpy as np
import pytest
from hypothesis import assume, given, strategies
from pytest import approx
from scipy import optimize, stats

from analysis.engine import Bounds, Distribution, Lives, Policy, fit
from analysis.engine.estimation.fitting import given as given_fit
from analysis.engine.uncertainty.bounds import KINDS
from tests.helpers import f5_pump

from .. import reference
from ..reference import FAMILIES, fit_or_none, kinds, random_lives, seeds


@given(
    seeds,
    kinds,
    strategies.sampled_from([*FAMILIES, "weibull3"]),
    strategies.sampled_from(list(KINDS)),
    strategies.sampled_from(["mle", "mle", "rrx"]),
)
def test_bounds_enclose_the_estimate_and_widen_with_confidence(seed, kind, name, how, method):
    fitted = fit_or_none(random_lives(seed, kind, 40), name, method=method)
    assume(fitted and (fitted.basis or fitted.method == "mle"))
    for ask in (lambda b: b.life(fitted, [0.1, 0.5]), lambda b: b.reliability(fitted, [800])):
        narrow, wide = ask(Bounds(0.8, how)), ask(Bounds(0.95, how))
        assume(not np.isnan(wide.lower).any())
        assert (wide.lower <= narrow.lower).all() and (narrow.lower <= narrow.value).all()
        assert (wide.upper >= narrow.upper).all() and (narrow.upper >= narrow.value).all()
        assert (narrow.lower < narrow.upper).all()


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma", "loglogistic"])
def test_at_a_likelihood_ratio_bound_an_independent_profile_has_fallen_by_the_chi_square(name):
    lives = random_lives(2, "mixed", 40)
    fitted = fit(lives, name)
    band = Bounds(0.9, "lr").life(fitted, 0.1)

    def through(b10, log_shape):
        shape = np.exp(log_shape)
        if name == "lognormal":
            return {"mu": np.log(b10) - shape * stats.norm.ppf(0.1), "sigma": shape}
        return {
            "shape": shape,
            "scale": b10 / reference.frozen(name, {"shape": shape, "scale": 1}).ppf(0.1),
        }

    for b10 in (band.lower[0], band.upper[0]):
        best = optimize.minimize_scalar(
            lambda x, b10=b10: -reference.loglik(name, through(b10, x), lives), bounds=(-2, 3)
        )
        assert 2 * (fitted.loglik + best.fun) == approx(stats.chi2.ppf(0.9, 1), abs=1e-4)


@pytest.mark.parametrize("how", ["lr", "corrected"])
def test_the_bound_on_a_b_life_and_the_bound_on_reliability_are_one_curve(how):
    fitted, bounds = fit(f5_pump()), Bounds(0.9, how)
    assert bounds.reliability(fitted, bounds.life(fitted, 0.1).lower).lower == approx(0.9, abs=1e-5)


@pytest.mark.parametrize(("how", "tolerance"), [("corrected", 0.06), ("bootstrap", 0.1)])
def test_small_sample_bounds_match_the_exact_normal_tolerance_limit(how, tolerance):
    ages = stats.norm(1000, 100).ppf((np.arange(15) + 0.5) / 15)
    factor = stats.nct.ppf(0.95, 14, stats.norm.ppf(0.99) * np.sqrt(15)) / np.sqrt(15)
    fitted = fit(Lives.from_ages(ages), "normal")

    def ours(kind):
        lower = [Bounds(0.9, kind, seed).life(fitted, 0.01).lower[0] for seed in range(5)]
        return (ages.mean() - np.mean(lower)) / ages.std(ddof=1)

    assert ours(how) == approx(factor, abs=tolerance)
    assert factor - ours("lr") > 0.2


def test_fisher_bounds_on_a_normal_mean_are_the_textbook_ones():
    ages = np.array([90.0, 95, 100, 104, 111])
    band = Bounds(0.9, "fisher").life(fit(Lives.from_ages(ages), "normal"), 0.5)
    assert band.upper[0] - band.value[0] == approx(
        stats.norm.ppf(0.95) * ages.std() / np.sqrt(5), rel=1e-4
    )


def test_the_exponential_takes_the_chi_square_bounds():
    band = Bounds(0.9, "corrected").reliability(
        fit(Lives.from_ages([400, 600, 1000], [1, 1, 0]), "exponential"), 100
    )
    rates = stats.chi2.ppf([0.95, 0.05], [6, 4]) / (2 * 2000)
    assert (band.lower[0], band.upper[0]) == approx(np.exp(-100 * rates))


def test_conditional_bounds_from_new_agree_with_the_corrected_ones():
    fitted = fit(f5_pump())
    ours = Bounds().conditional(fitted, np.array([0.0]), np.array([300.0]))
    assert ours.lower == approx(Bounds(0.9, "corrected").reliability(fitted, 300).lower, abs=0.01)


@pytest.mark.parametrize("task", ["replacement", "inspection"])
@pytest.mark.parametrize("shape", [0.9, 1.5])
def test_a_straight_hazard_is_bounded_where_it_could_be_highest(shape, task):
    """At shape 0.9 the fitted hazard is level, yet the records allow it to rise with age."""
    ages = stats.weibull_min(shape, scale=1000).ppf((np.arange(20) + 0.5) / 20)
    middle = 50 if task == "replacement" else ages.max() - 50

    def best_with(rate):
        def loss(share):
            a, b = rate * share, rate * (1 - share) / middle
            return -(np.log(a + b * ages) - a * ages - b * ages**2 / 2).sum()

        options = {"xatol": 1e-10}
        return -optimize.minimize_scalar(loss, bounds=(0, 1), options=options).fun

    peak = optimize.minimize_scalar(lambda x: -best_with(np.exp(x)), bounds=(-12, -3))
    floor = -peak.fun - stats.norm.ppf(0.975) ** 2 / 2
    highest = optimize.brentq(lambda rate: best_with(rate) - floor, np.exp(peak.x), 0.1)
    fitted = fit(Lives.from_ages(ages), "linear_exponential")
    assert (fitted.params["b"] == 0) == (shape < 1)
    band = Policy(0.9, 100, (100,), task).band(fitted, np.array([100.0]), 0)
    assert band.lower == approx(np.exp(-100 * highest), rel=1e-4)


def test_a_searched_threshold_widens_the_bounds_of_the_same_threshold_given():
    lives = Lives.from_ages(stats.weibull_min(2.5, 400, 600).rvs(60, random_state=1))
    searched = fit(lives, "weibull3")
    fixed = fit(lives, "weibull3", threshold=searched.params["threshold"])
    assert Bounds().life(searched, 0.001).lower < 0.95 * Bounds().life(fixed, 0.001).lower


def test_a_given_distribution_has_no_bounds():
    band = Bounds().reliability(
        given_fit(f5_pump(), Distribution.of("exponential", scale=1000)), 100
    )
    assert band.value == approx(np.exp(-0.1)) and np.isnan(band.lower)
