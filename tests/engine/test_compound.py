"""The compound models, against a likelihood written with SciPy alone."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from analysis.charts.study import study_charts
from analysis.engine import Bounds, Distribution, Lives, NoEstimate, Settings, analyze, fit
from analysis.engine.decisions.cost import AgeReplacement
from analysis.engine.families import COMPOUND
from analysis.engine.forecast.renewal import expected
from analysis.engine.forecast.scenario import Mode, Scenario, Units
from analysis.engine.forecast.simulation import simulate
from analysis.engine.wording.compounds import compound_meaning
from analysis.studies.report import as_json

MIXTURE, COMPETING, LIMITED = "weibull_mixture", "weibull_competing", "weibull_limited"
TRUTHS = {
    MIXTURE: {"share": 0.2, "shape_1": 1.5, "scale_1": 100, "shape_2": 4, "scale_2": 1200},
    COMPETING: {"shape_1": 0.8, "scale_1": 5000, "shape_2": 6, "scale_2": 1200},
    LIMITED: {"share": 0.125, "shape": 1.3, "scale": 105},
}
every_model = pytest.mark.parametrize("name", TRUTHS)


def curve(name, values, age):
    """Reliability and density."""
    sf, pdf = stats.weibull_min.sf, stats.weibull_min.pdf
    if name == LIMITED:
        share, shape, scale = values
        return 1 - share + share * sf(age, shape, 0, scale), share * pdf(age, shape, 0, scale)
    (r1, f1), (r2, f2) = (
        (sf(age, b, 0, s), pdf(age, b, 0, s)) for b, s in (values[-4:-2], values[-2:])
    )
    if name == COMPETING:
        return r1 * r2, f1 * r2 + f2 * r1
    return values[0] * r1 + (1 - values[0]) * r2, values[0] * f1 + (1 - values[0]) * f2


@np.errstate(all="ignore")
def loglik(name, values, lives):
    ages = np.array([lives.entry, lives.lower, lives.upper])
    (entry, lower, upper), density = curve(name, values, ages)
    chance = np.select([lives.exact, lives.failed], [density[1], lower - upper], lower)
    return lives.count @ np.log(chance / entry)


def sample(name, units=300, mixed=False, seed=1):
    """Simulated lives; if `mixed`, with late entry, windows and counts."""
    rng, p = np.random.default_rng(seed), list(TRUTHS[name].values())
    one = p[-1] * rng.weibull(p[-2], units)
    if name == LIMITED:
        age = np.where(rng.random(units) < p[0], one, 1e9)
    else:
        other = p[-3] * rng.weibull(p[-4], units)
        weak = other < one if name == COMPETING else rng.random(units) < p[0]
        age = np.where(weak, other, one)
    stop = rng.uniform(300, 2500, units)
    if not mixed:
        return Lives.from_ages(np.minimum(age, stop), age <= stop)
    entry = rng.uniform(0, 200, units) * (rng.random(units) < 0.3)
    found = (age <= stop) & (rng.random(units) < 0.5)
    lower = np.where(found, age // 50 * 50, np.minimum(age, stop))
    upper = np.where(found, lower + 50, np.where(age <= stop, age, np.inf))
    count = rng.integers(1, 3, units)
    return Lives.of(
        np.maximum(lower, entry), np.maximum(upper, entry), entry=entry, count=count
    ).where(age > entry)


@every_model
@pytest.mark.parametrize("mixed", [False, True])
def test_the_fit_is_the_maximum_that_scipy_finds(name, mixed):
    lives = sample(name, mixed=mixed)
    start = np.log(list(TRUTHS[name].values()))
    best = optimize.minimize(
        lambda x: -loglik(name, np.exp(x), lives), start, method="SLSQP", tol=1e-10
    )
    fitted = fit(lives, name)
    assert fitted.loglik == approx(-best.fun, abs=1e-4)
    assert list(fitted.params.values()) == approx(np.exp(best.x), rel=2e-3)


@every_model
def test_curves_and_their_inverse_agree_with_scipy(name):
    given, values = Distribution.of(name, **TRUTHS[name]), list(TRUTHS[name].values())
    ages = np.geomspace(0.01, 500 if name == LIMITED else 2500, 50)
    reliability, density = curve(name, values, ages)
    assert given.reliability(ages) == approx(reliability)
    assert given.pdf(ages) == approx(density)
    assert given.age_at(-np.log(reliability)) == approx(ages)
    assert given.age_at([0, np.inf]).tolist() == [0, np.inf]
    served = integrate.quad(lambda t: curve(name, values, t)[0], 0, 4000, points=[100, 1200])[0]
    assert AgeReplacement(given).mean_service(4000) == approx(served)
    assert given.mean == (np.inf if name == LIMITED else approx(served))


@pytest.mark.parametrize("name", [MIXTURE, LIMITED])
def test_a_bound_lies_where_the_profile_likelihood_has_fallen_by_half_of_chi_square(name):
    lives, age = sample(name, 1500), 200.0
    fitted = fit(lives, name)
    band = Bounds().reliability(fitted, [age])

    def pinned(logs, reliability):
        # The share is whatever puts the curve through the bound.
        none, whole = (curve(name, [share, *np.exp(logs)], age)[0] for share in (0, 1))
        return -loglik(name, [(none - reliability) / (none - whole), *np.exp(logs)], lives)

    start = np.log(list(fitted.params.values())[1:])
    for bound in (band.lower[0], band.upper[0]):
        best = optimize.minimize(pinned, start, args=(bound,))
        assert 2 * (fitted.loglik + best.fun) == approx(stats.chi2.ppf(0.9, 1), abs=0.02)


@every_model
def test_bounds_on_lives_reliability_and_conditional_reliability_agree(name):
    fitted, bounds = fit(sample(name), name), Bounds(kind="corrected")
    life = bounds.life(fitted, [0.05])
    assert bounds.reliability(fitted, life.lower).lower == approx(0.95, abs=2e-4)
    assert bounds.reliability(fitted, life.upper).upper == approx(0.95, abs=2e-4)
    from_new = bounds.conditional(fitted, np.zeros(1), life.lower)
    assert from_new.lower == approx(0.95, abs=2e-4)
    assert life.lower < Bounds().life(fitted, [0.05]).lower


def test_a_search_that_fails_widens_the_bound(monkeypatch):
    fitted = fit(sample(COMPETING), COMPETING)
    monkeypatch.setattr(
        "scipy.optimize.minimize",
        lambda cost, start, **_: optimize.OptimizeResult(x=start, success=False),
    )
    band = Bounds().reliability(fitted, [500])
    assert (band.lower, band.upper, band.gap) == (0, 1, "unlimited")


@pytest.mark.parametrize("name", [COMPETING, LIMITED])
def test_a_study_finds_the_model_unasked_and_can_be_stored(name):
    study = analyze(sample(name, 400), Settings(cost_ratios=(4,), unit="h"))
    # A mixture can mimic two causes, so either may win.
    assert study.selected in COMPOUND
    assert (
        min(study.candidates.values(), key=lambda c: c.fit.aicc if c.fit else np.inf).name == name
    )
    assert "two_populations" in [warning.code for warning in study.warnings]
    charts = study_charts(study, 4, None)
    stored = json.dumps([as_json(study), charts], allow_nan=False)
    assert {"probability", "cost"} <= set(charts)
    assert "inf h" not in stored


def test_a_limited_population_never_reaches_its_median():
    result = as_json(analyze(sample(LIMITED), Settings(family=LIMITED, cost_ratios=(4,))))
    limited = result["fits"][LIMITED]
    assert limited["b_life"]["50"] == {"value": None, "lower": None, "upper": None}
    assert "never reached" in limited["bounds_reason"]
    assert "ever fail" in result["headline"]
    assert result["replacement"]["4"]["age"] is None


def test_the_meaning_is_put_in_plain_words():
    # 90% of the weak have failed by 105 * ln(10) ** (1 / 1.3) = 199.4.
    meaning = compound_meaning(Distribution.of(LIMITED, **TRUTHS[LIMITED]), 900, "h")
    assert "one unit in eight is weak, and 90% of those fail in their first 200 h" in meaning


def ideal_weibull(units):
    return 1000 * np.sqrt(-np.log1p(-(np.arange(units) + 0.5) / units))


def test_an_ordinary_weibull_is_screened_out_before_any_search(monkeypatch):
    monkeypatch.setattr("analysis.engine.candidates.compound_fit", pytest.fail)
    study = analyze(Lives.from_ages(ideal_weibull(80)), Settings(brief=True))
    assert study.selected == "weibull"


def test_failures_found_at_an_inspection_are_no_second_population():
    ages = ideal_weibull(300)
    found = np.flatnonzero(ages < 700)[::2]
    ages[found] = np.linspace(682, 700, found.size)
    study = analyze(Lives.from_ages(ages), Settings(brief=True))
    assert study.heaps
    assert study.selected not in COMPOUND


def test_under_twenty_failures_none_is_tried():
    ages = np.append(np.linspace(5, 60, 19), np.full(200, 5000))
    assert analyze(Lives.from_ages(ages, ages < 100), Settings(brief=True)).selected not in COMPOUND


def test_where_no_maximum_exists_the_reason_is_given():
    with pytest.raises(NoEstimate, match="no maximum inside"):
        fit(Lives.from_ages(ideal_weibull(50)), LIMITED)
    with pytest.raises(NoEstimate, match="fewer different ages"):
        fit(Lives.from_ages([10, 20, 30]), MIXTURE)
    with pytest.raises(ValueError, match="maximum likelihood only"):
        Settings(family=MIXTURE, method="rrx")
    with pytest.raises(ValueError, match="below 1"):
        Distribution.of(LIMITED, share=1.2, shape=1, scale=1)


@every_model
def test_the_simulated_forecast_agrees_with_the_renewal_equation(name):
    fitted = fit(sample(name), name)
    mode = Mode("all", fitted.distribution, fit=fitted)
    scenario = Scenario((100.0,) * 12, (Units(0, 60), Units(400, 40)), (mode,), runs=400)
    counts = simulate(scenario)
    fixed, drawn = (runs[:, 0, 0].sum(axis=1) for runs in (counts.fixed, counts.drawn))
    assert fixed.mean() == approx(expected(scenario, mode)[0, -1], abs=4 * fixed.std() / 20)
    assert drawn.mean() == approx(fixed.mean(), rel=0.15)
    assert drawn.std() > fixed.std()
