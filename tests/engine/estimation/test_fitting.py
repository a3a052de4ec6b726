import numpy as np
import pytest
from hypothesis import assume, given, strategies
from pytest import approx
from scipy import stats

from analysis.engine import Distribution, Lives, NoEstimate, fit
from analysis.engine.uncertainty.bootstrap import CensoringScheme, refit
from tests.helpers import f5_pump

from .. import reference
from ..reference import FAMILIES, KINDS, families, fit_or_none, kinds, random_lives, seeds

EVERY_FAMILY = strategies.sampled_from([*FAMILIES, "weibull3"])
methods = strategies.sampled_from(["mle", "rrx", "rry"])
SHARES = [0.05, 0.5, 0.9]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", FAMILIES)
def test_the_likelihood_agrees_with_scipy_on_every_kind_of_life(name, kind):
    lives = random_lives(3, kind, 80)
    fitted = fit(lives, name)
    assert fitted.loglik == approx(reference.loglik(name, fitted.params, lives), abs=1e-7)


@given(seeds, kinds, families)
def test_no_optimiser_started_elsewhere_finds_a_higher_likelihood(seed, kind, name):
    lives = random_lives(seed, kind, 14)
    fitted = fit_or_none(lives, name)
    assume(fitted)
    rng = np.random.default_rng(seed)
    start = {key: (value or 1e-8) * rng.uniform(0.5, 1.8) for key, value in fitted.params.items()}
    assert reference.climb(name, start, lives) <= fitted.loglik + 1e-6


@given(seeds, kinds, EVERY_FAMILY, methods, strategies.sampled_from([1e-6, 1e6]))
def test_changing_the_unit_changes_only_the_scale(seed, kind, name, method, factor):
    lives = random_lives(seed, kind)
    other = Lives.of(lives.lower * factor, lives.upper * factor, entry=lives.entry * factor)
    ours, theirs = (fit_or_none(some, name, method=method) for some in (lives, other))
    assert (ours is None) == (theirs is None)
    if ours:
        scaled = theirs.distribution.quantile(SHARES) / factor
        assert scaled == approx(ours.distribution.quantile(SHARES), rel=1e-4)


@given(seeds, kinds, EVERY_FAMILY, methods)
def test_row_order_changes_nothing_and_counts_equal_repeated_rows(seed, kind, name, method):
    lives, rng = random_lives(seed, kind, 20), np.random.default_rng(seed)
    count = rng.integers(1, 4, len(lives))
    counted = Lives.of(lives.lower, lives.upper, entry=lives.entry, count=count)
    repeated = lives.where(rng.permutation(np.repeat(np.arange(len(lives)), count)))
    ours, theirs = (fit_or_none(some, name, method=method) for some in (counted, repeated))
    assert (ours is None) == (theirs is None)
    if ours:
        assert theirs.distribution.quantile(SHARES) == approx(
            ours.distribution.quantile(SHARES), rel=1e-4
        )
        assert theirs.aicc == approx(ours.aicc, rel=1e-5)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "normal"])
def test_an_interval_from_zero_is_left_censoring_as_scipy_fits_it(name):
    exact, left, right = [310.0, 480, 520, 700, 950], [200.0, 400], [600.0, 1000]
    lives = Lives.of([*exact, 0, 0, *right], [*exact, *left, np.inf, np.inf])
    family = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "normal": stats.norm}[name]
    data = stats.CensoredData(exact, left=left, right=right)
    theirs = family(*family.fit(data, **({} if name == "normal" else {"floc": 0})))
    assert fit(lives, name).distribution.quantile(SHARES) == approx(theirs.ppf(SHARES), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("exponential", {"scale": 700}),
        ("weibull", {"shape": 0.6, "scale": 700}),
        ("weibull3", {"shape": 2.5, "scale": 700, "threshold": 90}),
        ("lognormal", {"mu": 6, "sigma": 0.7}),
        ("normal", {"mu": 700, "sigma": 150}),
        ("gamma", {"shape": 3.5, "scale": 200}),
        ("loglogistic", {"shape": 3.5, "scale": 700}),
    ],
)
def test_a_given_distribution_agrees_with_scipy(name, params):
    ours, theirs = Distribution.of(name, **params), reference.frozen(name, params)
    ages = np.array([100, 400, 1500, 4000])
    assert ours.cumhaz(ages) == approx(-theirs.logsf(ages), rel=1e-8)
    assert ours.pdf(ages) == approx(theirs.pdf(ages), rel=1e-8)
    assert ours.quantile([1e-6, 0.3, 0.9999]) == approx(theirs.ppf([1e-6, 0.3, 0.9999]), rel=1e-8)
    assert (ours.mean, ours.sd) == approx((theirs.mean(), theirs.std()))


def test_the_linear_exponential_without_a_constant_is_the_rayleigh():
    ours, theirs = Distribution.of("linear_exponential", a=0, b=1e-4), stats.rayleigh(scale=100)
    assert (ours.mean, ours.sd, ours.quantile(0.3)) == approx(
        (theirs.mean(), theirs.std(), theirs.ppf(0.3))
    )


def test_the_exponential_scale_is_time_at_risk_over_failures():
    lives = Lives.from_ages([300, 500, 900], [True, False, True], entry=[100, 0, 400])
    assert fit(lives, "exponential").params["scale"] == approx((200 + 500 + 500) / 2)


def test_weibayes_has_the_handbooks_closed_form():
    lives = Lives.from_ages([100, 200, 300], [True, False, True])
    assert fit(lives, shape=2).params == approx({"shape": 2, "scale": (140_000 / 2) ** 0.5})


def test_a_searched_threshold_agrees_with_scipy():
    ages = stats.weibull_min(2.5, 400, 600).rvs(300, random_state=1)
    shape, threshold, scale = stats.weibull_min.fit(ages, 2, loc=300, scale=700)
    expected = {"shape": shape, "scale": scale, "threshold": threshold}
    assert fit(Lives.from_ages(ages), "weibull3").params == approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "normal", "gamma", "loglogistic"])
@pytest.mark.parametrize(
    ("lives", "reason"),
    [
        (Lives.from_ages([5, 5, 5]), "one single age"),
        (Lives.from_ages([3, 4, 5], [False, False, True]), "one single age"),
        (Lives.of([1, 2, 3], [6, 7, 8]), "one single age"),
        (Lives.from_ages([3, 4], False), "No unit has failed"),
        (Lives.of([0, 0], [3, 4]), "already failed"),
        (Lives.of([0, 0, 8, 0, 9], [1, 2, np.inf, 7, np.inf]), "Older units"),
    ],
)
def test_where_no_maximum_exists_the_reason_is_given(name, lives, reason):
    with pytest.raises(NoEstimate, match=reason):
        fit(lives, name)


def test_rank_regression_uses_johnsons_adjusted_ranks():
    # The New Weibull Handbook's rivets: ranks 1.125, 2.438, 3.750, 5.063 and 6.375 of 8.
    lives = Lives.from_ages([10, 30, 45, 49, 82, 90, 96, 100], [0, 1, 0, 1, 1, 1, 1, 0])
    shares = (np.array([1.125, 2.4375, 3.75, 5.0625, 6.375]) - 0.3) / 8.4
    x, z = np.log([30, 49, 82, 90, 96]), np.log(-np.log(1 - shares))
    assert fit(lives, method="rrx").params["shape"] == approx(1 / np.polyfit(z, x, 1)[0])
    assert fit(lives, method="rry").params["shape"] == approx(np.polyfit(x, z, 1)[0])


@pytest.mark.parametrize("name", FAMILIES)
def test_batched_refits_reach_the_maximum_of_each_copy(name):
    lives = random_lives(5, "mixed", 60)
    truth = fit(lives, name).distribution
    copies = CensoringScheme(lives).draw(truth, 6, np.random.default_rng(0))
    maxima = refit(truth, copies)
    assert maxima.found.all()
    for i in range(6):
        copy = Lives.of(copies.lower[i], copies.upper[i], entry=copies.entry[i])
        params = truth.family.params(maxima.theta[:, i])
        assert maxima.jet[0, i] == approx(reference.loglik(name, params, copy), abs=1e-5)
        assert maxima.jet[0, i] == approx(fit(copy, name).loglik, abs=1e-4)


def test_the_f5_pump_agrees_with_scipy():
    lives = f5_pump()
    data = stats.CensoredData.right_censored(lives.lower, ~lives.failed)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert fit(lives).params == approx({"shape": shape, "scale": scale}, rel=1e-5)


@pytest.mark.parametrize(
    "columns",
    [{"lower": [-1]}, {"upper": [1]}, {"entry": [6]}, {"count": [1.5]}, {"lower": [np.nan]}],
)
def test_an_impossible_life_is_refused(columns):
    with pytest.raises(ValueError, match="Life 1 is impossible"):
        Lives.of(**{"lower": [5], "upper": [9]} | columns)
