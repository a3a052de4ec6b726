"""A search that stops short gives the widest bound or none, and says why."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from analysis.engine import Bounds, Distribution, Lives, NoEstimate, Policy, Settings, analyze, fit
from analysis.engine.decisions import cost
from analysis.engine.diagnosis import goodness
from analysis.engine.estimation import nonparametric, threshold
from analysis.engine.uncertainty import bounds, profile
from tests import ROOT
from tests.helpers import f5_pump

from . import reference
from .reference import random_lives


def flat_likelihood():
    path = ROOT / "tests/data/awkward/flat-likelihood.csv"
    table = np.genfromtxt(path, delimiter=",", skip_header=1, filling_values=np.inf)
    return Lives.of(table[:, 0], table[:, 1])


def codes(study):
    return {advice.code for advice in study.warnings}


def losing(refit, every):
    """`refit`, except that one copy in `every` has no estimate."""

    def refit_with_losses(truth, copies):
        maxima = refit(truth, copies)
        maxima.found[::every] = False
        return maxima

    return refit_with_losses


@pytest.mark.parametrize(
    ("name", "lives"),
    [
        ("weibull", flat_likelihood()),
        ("loglogistic", flat_likelihood()),
        ("gamma", random_lives(6, "one_shot", 8)),
    ],
)
def test_on_a_flat_likelihood_each_upper_bound_is_where_an_independent_profile_puts_it(name, lives):
    fitted, shares = fit(lives, name), [0.01, 0.02, 0.03, 0.05, 0.1]
    for share, age in zip(shares, Bounds(0.95, "lr").life(fitted, shares).upper, strict=True):

        def loss(log_shape, share=share, age=age):
            shape = np.exp(log_shape)
            scale = age / reference.frozen(name, {"shape": shape, "scale": 1}).ppf(share)
            return -reference.loglik(name, {"shape": shape, "scale": scale}, lives)

        best = optimize.minimize_scalar(loss, bounds=(-2, 4))
        assert 2 * (fitted.loglik + best.fun) == approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_a_bound_that_the_records_do_not_limit_is_said_to_be_open():
    study = analyze(flat_likelihood(), Settings("weibull", confidence=0.95))
    assert study.best.b_life.lower[0] == 0
    assert "bounds_open" in codes(study)


def test_a_profile_search_that_runs_out_of_turns_only_widens(monkeypatch):
    finished = Bounds().life(fit(f5_pump()), [0.01, 0.5])
    monkeypatch.setattr(profile, "QUICK_TURNS", 1)
    monkeypatch.setattr(profile, "MAX_TURNS", 1)
    cut_short = Bounds().life(fit(f5_pump()), [0.01, 0.5])
    assert (cut_short.lower < finished.lower).all() and (cut_short.upper > finished.upper).all()


def test_a_profile_that_cannot_be_computed_rules_nothing_out(monkeypatch):
    fitted = fit(f5_pump())
    monkeypatch.setattr(
        profile.Likelihood, "__call__", lambda self, theta, rows: np.full((6, rows.size), np.nan)
    )
    band = Bounds(0.9, "corrected").reliability(fitted, 300)
    assert (band.lower, band.upper, band.gap) == (0, 1, "unlimited")


def test_bootstrap_copies_with_no_estimate_widen_the_bounds_and_then_remove_them(monkeypatch):
    def band():
        return Bounds(0.9, "bootstrap").reliability(fit(f5_pump()), 300)

    whole, refit = band(), bounds.refit
    monkeypatch.setattr(bounds, "refit", losing(refit, 25))
    assert band().lower < whole.lower - 0.01 and band().upper > whole.upper + 0.01
    monkeypatch.setattr(bounds, "refit", losing(refit, 10))
    assert np.isnan(band().lower) and band().gap == "few_refits"


def test_a_fit_whose_test_could_not_be_finished_supports_no_extension(monkeypatch):
    lives = Lives.from_ages(stats.weibull_min(4, scale=3000).ppf((np.arange(60) + 0.5) / 60))
    # Sixty units prove at most 0.05^(1/240) = 0.9876 by themselves, so this rests on the fit.
    settings = Settings("weibull", policy=Policy(0.99, 150, (150, 300)))
    review = analyze(lives, settings).review
    assert (review.action, review.basis) == ("extend", "assumed")
    monkeypatch.setattr(goodness, "refit", losing(goodness.refit, 1))
    study = analyze(lives, settings)
    assert study.review.action == "keep" and "fit_untested" in codes(study)


def test_thresholds_that_have_no_fit_are_not_taken_as_ruled_out(monkeypatch):
    lives = Lives.from_ages(stats.weibull_min(2.5, 400, 600).rvs(60, random_state=1))
    at_threshold = threshold.at_threshold

    def failing_early(family, lives, age):
        return at_threshold(family, lives, age if age > 300 else np.inf)

    monkeypatch.setattr(threshold, "at_threshold", failing_early)
    band = Bounds().life(fit(lives, "weibull3"), 0.01)
    assert np.isnan(band.lower) and band.gap == "threshold_open"


def test_no_line_is_drawn_through_points_that_did_not_settle(monkeypatch):
    monkeypatch.setattr(nonparametric, "SETTLED", 0)
    lives = random_lives(1, "mixed")
    assert "plot_unsettled" in codes(analyze(lives, Settings("weibull")))
    with pytest.raises(NoEstimate, match="did not settle"):
        fit(lives, method="rrx")


def test_a_regression_that_stalls_at_its_start_is_no_estimate(monkeypatch):
    least_squares = optimize.least_squares

    def stalled(misfit, start, **tolerances):
        result = least_squares(misfit, start, max_nfev=1)
        result.success = True
        return result

    monkeypatch.setattr(optimize, "least_squares", stalled)
    with pytest.raises(NoEstimate, match="did not finish"):
        fit(f5_pump(), "gamma", method="rrx")


def test_a_lost_cost_search_keeps_the_best_age_on_its_grid(monkeypatch):
    lost = optimize.OptimizeResult(x=np.nan, fun=np.nan)
    monkeypatch.setattr(optimize, "minimize_scalar", lambda *_, **__: lost)
    best = cost.AgeReplacement(Distribution.of("weibull", shape=3, scale=1000)).best(50)
    # With a dear failure the best age is close to scale * ((shape - 1) (ratio - 1))^(-1 / shape).
    assert best.age == approx(1000 * 98 ** (-1 / 3), rel=0.03)
