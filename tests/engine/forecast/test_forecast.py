from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine import Distribution, Lives, fit
from analysis.engine.forecast.outlook import forecast, prediction_range
from analysis.engine.forecast.renewal import expected
from analysis.engine.forecast.scenario import Mode, Scenario, Shutdown, Spares, Units
from analysis.engine.forecast.shutdown import shutdown_risk
from analysis.engine.forecast.simulation import Counts, simulate
from analysis.engine.forecast.spares import stock_needed

NEW = (Units(0),)
USE = 25 * np.arange(1, 37)


def scenario(name="weibull", units=NEW, replace_at=None, usage=(25,) * 36, runs=4000, **params):
    mode = Mode("m", Distribution.of(name, **params), replace_at)
    return Scenario(usage, units, (mode,), runs=runs)


def means(case):
    return expected(case, case.modes[0])


def test_exponential_failures_are_use_over_the_mean_at_any_age_and_interval():
    case = scenario("exponential", (Units(0, 2), Units(9000)), replace_at=130, scale=200)
    assert means(case)[0] == approx(3 * USE / 200, rel=1e-4)


def test_the_gamma_of_shape_two_has_its_closed_form():
    exact = USE / 200 - (1 - np.exp(-2 * USE / 100)) / 4
    assert means(scenario("gamma", shape=2, scale=100))[0] == approx(exact, rel=1e-4)


def test_a_part_that_never_fails_is_replaced_on_the_dot():
    case = scenario(units=(Units(60), Units(500)), replace_at=100, shape=5, scale=1e9, runs=20)
    exact = (USE + 60) // 100 + 1 + USE // 100
    assert means(case)[1] == approx(exact)
    assert simulate(case).fixed[0, 0, 1].cumsum().tolist() == exact.tolist()


def test_yf26_turbines_replaced_at_400_h_fail_3_37_times():
    case = scenario(units=(Units(10, 10), Units(20, 10)), replace_at=400, shape=6, scale=600)
    assert means(case)[0, -1] == approx(3.37, abs=0.005)


@pytest.mark.parametrize("replace_at", [None, 310])
@pytest.mark.parametrize(
    ("name", "params", "age"),
    [
        ("weibull", {"shape": 0.5, "scale": 150}, 0),
        ("weibull", {"shape": 20, "scale": 300}, 120),
        ("weibull", {"shape": 6, "scale": 300}, 9000),
        ("weibull3", {"shape": 1.5, "scale": 200, "threshold": 100}, 40),
        ("lognormal", {"mu": 5.5, "sigma": 1}, 9000),
        ("normal", {"mu": 250, "sigma": 150}, 0),
        ("gamma", {"shape": 4, "scale": 60}, 90_000),
        ("loglogistic", {"shape": 2, "scale": 250}, 100),
        ("linear_exponential", {"a": 0.001, "b": 2e-5}, 100),
    ],
)
def test_the_simulation_agrees_with_the_renewal_equation(name, params, age, replace_at):
    units = (Units(age, 2), Units(30, usage=40, joins=4), Units(200, retires=20))
    case = scenario(name, units, replace_at, (10, 0, 45, 45) * 9, **params)
    runs = simulate(case).fixed[:, 0].cumsum(axis=2)
    error = runs.std(axis=0) / np.sqrt(len(runs))
    assert (np.abs(runs.mean(axis=0) - means(case)) <= 4.5 * error + 0.004).all()


def test_many_different_ages_add_up_to_the_units_one_by_one():
    units = tuple(Units(age) for age in np.random.default_rng(0).uniform(0, 900, 900))
    case = scenario(units=units, replace_at=500, shape=4, scale=600)
    thirds = [means(replace(case, units=units[i::3])) for i in range(3)]
    assert means(case) == approx(sum(thirds), rel=1e-3)


def test_the_runs_are_the_same_however_they_are_shared_out():
    fitted = fit(Lives.from_ages(stats.weibull_min(2, scale=500).rvs(20, random_state=1)))
    mode = Mode("m", fitted.distribution, 400, fit=fitted)
    case = Scenario((25,) * 12, (Units(100, 300),), (mode,), alternatives=(400, None), runs=700)
    whole, shared = simulate(case), Counts.joined([simulate(case, i, 3) for i in range(3)])
    for name in ("fixed", "drawn", "alternatives"):
        assert (getattr(whole, name) == getattr(shared, name)).all()
    assert (simulate(replace(case, seed=1)).fixed != whole.fixed).any()
    # Twenty failures leave the rate uncertain by about 22%, far more than 300 units' own chance.
    assert whole.drawn[:, 0, 0].sum(axis=1).std() > 2 * whole.fixed[:, 0, 0].sum(axis=1).std()


def test_policies_meet_the_same_lives():
    case = scenario(units=(Units(100, 20), Units(450, 3)), shape=3, scale=600, runs=300)
    never, same, shorter = forecast(replace(case, alternatives=(None, 1e6, 400))).alternatives
    assert same.more_failures_range == (0, 0)
    assert (never.overdue, shorter.overdue) == (0, 3)
    assert shorter.monthly_removals[0] == approx(
        3 + 20 * (1 - np.exp((100**3 - 125**3) / 600**3)), abs=0.01
    )


def test_the_units_at_risk_have_their_conditional_chance():
    case = scenario(
        units=(Units(100, name="young"), Units(500, name="old")), shape=3, scale=600, runs=20
    )
    first, curve = forecast(case).at_risk[0], stats.weibull_min(3, scale=600)
    assert (first.name, first.chance) == ("old", approx(1 - curve.sf(575) / curve.sf(500)))


def test_a_prediction_range_holds_about_ninety_per_cent_of_a_poisson():
    counts = np.random.default_rng(0).poisson([8, 20, 200], (20_000, 3))
    low, high = prediction_range(counts)
    assert stats.poisson.cdf(high, [8, 20, 200]) - stats.poisson.cdf(
        low - 1, [8, 20, 200]
    ) == approx(0.9, abs=0.025)


def test_the_stock_for_poisson_demand_follows_palms_theorem():
    rng = np.random.default_rng(0)
    stock = stock_needed(rng.poisson(4, (3000, 36)), Spares(0.93, 2.5, 0), rng)
    assert stock.units == stats.poisson.ppf(0.93, 4 * 2.5) + 1
    assert stock.fill_rate == approx(stats.poisson.cdf(stock.units - 1, 10), abs=0.005)


def test_scrapped_units_must_be_stocked_as_well():
    rng, moments = np.random.default_rng(0), np.linspace(24, 36, 200)
    away = 4 * (2 * 0.75 + 0.25 * moments)
    exact = next(s for s in range(200) if stats.poisson.cdf(s - 1, away).mean() >= 0.95)
    assert stock_needed(rng.poisson(4, (3000, 36)), Spares(0.95, 2, 0.25), rng).units == approx(
        exact, abs=1
    )


def test_the_handbooks_shutdown_figures():
    risk = shutdown_risk(Shutdown(2, 1, 12, 0.79, 0.01), failures=10.6, engine_use=6000)
    assert round(risk.handbook.all_engines_out, 4) == 0.0368
    assert round(risk.handbook.crash, 3) == 0.008
    assert round(risk.per_engine.all_engines_out, 4) == 0.0093
    assert risk.catastrophic_failures == approx(0.106)
