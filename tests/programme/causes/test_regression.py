"""The Weibull regression, against SciPy's distribution and a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats

from analysis.engine import Lives
from analysis.engine.common import Unfittable
from analysis.engine.diagnosis.factors.factor import Factor
from analysis.engine.diagnosis.factors.regression import Standing, regress
from analysis.engine.wording.factors import regression_sentences

LIMIT = stats.chi2.ppf(0.9, 1)


@np.errstate(all="ignore")
def loglik(lives, log_scale, shape):
    life = stats.weibull_min
    scale = np.exp(log_scale)
    window = life.sf(lives.lower, shape, 0, scale) - life.sf(lives.upper, shape, 0, scale)
    seen = np.where(lives.exact, life.logpdf(lives.lower, shape, 0, scale), np.log(window))
    return lives.count @ (seen - life.logsf(lives.entry, shape, 0, scale))


@np.errstate(all="ignore")
def best(value, start):
    # Scaled down, so that the optimiser's first step stays where the likelihood is finite.
    options = {"gtol": 1e-8}
    found = optimize.minimize(lambda x: -value(x) / 500, start, jac="3-point", options=options)
    return found.x, value(found.x)


def mixed(seed, size=80):
    """Late entries, windows, left censoring, survivors and counts together."""
    random = np.random.default_rng(seed)
    heat, coastal = random.normal(0, 1, size), random.random(size) < 0.4
    scale = np.exp(6 - 0.3 * heat - 0.7 * coastal)
    entry = random.choice([0, 0, 120], size)
    ages = scale * ((entry / scale) ** 1.8 + random.exponential(size=size)) ** (1 / 1.8)
    windowed, failed = random.random(size) < 0.4, ages < 600
    lower = np.where(windowed, np.maximum(ages // 100 * 100, entry), ages)
    upper = np.where(windowed, ages // 100 * 100 + 100, ages)
    lives = Lives.of(
        np.where(failed, lower, 600),
        np.where(failed, upper, np.inf),
        entry=entry,
        count=random.integers(1, 4, size),
    )
    return lives, heat, coastal


@pytest.mark.parametrize("seed", [1, 2])
def test_every_kind_of_life_agrees_with_a_plain_likelihood(seed):
    lives, heat, coastal = mixed(seed)
    bases = Factor.of_names("base", ["coast" if x else "inland" for x in coastal])
    fit = regress(lives, [Factor("heat", heat), bases])
    by_heat, coast, inland = fit.terms

    def value(x):
        return loglik(lives, x[0] + x[1] * heat + x[2] * coastal, x[3])

    x, top = best(value, [6, 0, 0, 1.5])
    found = [fit.intercept, by_heat.coefficient, coast.coefficient, fit.shape]
    assert found == pytest.approx(x, abs=1e-4)
    assert (fit.loglik, inland.standing) == (pytest.approx(top), Standing.REFERENCE)
    steps = 1e-3 * np.eye(4)
    curvature = [
        [value(x + a + b) - value(x + a - b) - value(x - a + b) + value(x - a - b) for b in steps]
        for a in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(-np.array(curvature) / 4e-6)))
    assert [by_heat.se, coast.se] == pytest.approx(errors[1:3], rel=1e-3)
    _, held = best(lambda y: value([y[0], y[1], coast.upper, y[2]]), x[[0, 1, 3]])
    assert 2 * (top - held) == pytest.approx(LIMIT, abs=1e-3)


def test_a_level_with_no_failure_has_a_lower_bound_and_no_estimate():
    ages = np.array([100, 180, 260, 330, 420, 300, 350, 400])
    lives, sound = Lives.from_ages(ages, np.arange(8) < 5), np.arange(8) >= 5
    fit = regress(lives, [Factor.of_names("shop", list("AAAAABBB"))])
    term = fit.terms[1]
    assert (term.standing, term.coefficient, term.upper) == (Standing.ONLY_LOWER_BOUND, None, None)
    _, top = best(lambda x: loglik(lives.where(~sound), x[0], x[1]), [5.5, 2])
    _, held = best(lambda x: loglik(lives, x[0] + term.lower * sound, x[1]), [5.5, 2])
    assert 2 * (top - held) == pytest.approx(LIMIT, abs=1e-3)
    assert "None of them has failed" in regression_sentences(fit)[0]


def test_a_level_that_was_never_seen_sound_has_an_upper_bound():
    lives = Lives.of([100, 200, 300, 400, 0, 0], [100, 200, 300, 400, 90, 150])
    term = regress(lives, [Factor.of_names("shop", list("AAAABB"))]).terms[1]
    assert (term.standing, term.coefficient, term.lower) == (Standing.ONLY_UPPER_BOUND, None, None)


def test_a_number_with_failures_only_at_its_top_has_no_estimate():
    lives = Lives.from_ages([100, 200, 300, 400, 400], [1, 1, 1, 0, 0])
    fit = regress(lives, [Factor("volts", np.array([300.0, 300, 300, 250, 200]))])
    assert (fit.terms[0].standing, fit.intercept) == (Standing.ONLY_UPPER_BOUND, None)


def test_tied_and_constant_columns_are_named_and_leave_the_others_alone():
    lives, heat, coastal = mixed(3)
    own = Factor("coastal", coastal * 1.0)
    tied = [Factor("c", heat), Factor("f", 32 + 1.8 * heat), Factor("one", np.full(80, 0.1)), own]
    *others, kept = regress(lives, tied).terms
    assert [term.standing for term in others] == ["collinear", "collinear", "constant"]
    assert {term.coefficient for term in others} == {None}
    assert kept.coefficient == pytest.approx(regress(lives, [tied[0], own]).terms[1].coefficient)


@pytest.mark.parametrize("failed", [True, False])
def test_a_shape_with_no_maximum_is_refused(failed):
    with pytest.raises(Unfittable):
        regress(Lives.from_ages([100, 100, 250], failed), [Factor.of_names("x", list("AAB"))])


def test_spellings_by_case_and_spacing_are_one_level():
    factor = Factor.of_names("base", ["North Bay", "NORTH  BAY", "northbay", "North Bay", " "])
    assert (factor.levels, factor.values.tolist()) == (("North Bay",), [0, 0, 0, 0, -1])
