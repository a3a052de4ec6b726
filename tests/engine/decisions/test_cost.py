import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from analysis.engine import Distribution
from analysis.engine.decisions.cost import AgeReplacement


def best(name, ratio, **params):
    return AgeReplacement(Distribution.of(name, **params)).best(ratio)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_best_age_meets_barlow_and_proschans_condition_in_any_unit(unit):
    age, curve = (
        best("weibull", 2.5, shape=2, scale=700 * unit).age / unit,
        stats.weibull_min(2, scale=700),
    )
    served = integrate.quad(curve.sf, 0, age)[0]
    assert curve.pdf(age) / curve.sf(age) * served - curve.cdf(age) == approx(1 / 1.5, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "params", "ratio"),
    [
        ("exponential", {"scale": 100}, 50),
        ("weibull", {"shape": 0.7, "scale": 100}, 50),
        ("weibull", {"shape": 3, "scale": 100}, 1),
        ("weibull", {"shape": 1.1, "scale": 100}, 2),
        ("loglogistic", {"shape": 0.9, "scale": 100}, 5),
    ],
)
def test_without_a_worthwhile_saving_it_runs_to_failure(name, params, ratio):
    assert best(name, ratio, **params).age is None


def test_a_lognormals_local_minimum_does_not_beat_running_to_failure():
    curve, ages = stats.lognorm(1.0, scale=100), np.linspace(0.01, 3000, 300_000)
    rates = (1 + 9 * curve.cdf(ages)) / (curve.sf(ages).cumsum() * 0.01)
    assert (np.diff(rates) > 0).any() and rates.min() > 10 / curve.mean()
    assert best("lognormal", 10, mu=np.log(100), sigma=1.0).age is None
