import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis.engine.decisions.action_effect import Months, Outcome, effect_of_action
from analysis.engine.decisions.standing_levels import Method, StandingLevel, baseline_of
from benchmarks.alerts import Scatter, action_outcomes, alert_shares

EVEN = np.full(12, 1000.0)


def months(*counts):
    return Months(np.array(counts, float), np.full(len(counts), 1000.0))


def test_a_multiple_of_the_mean_gives_the_published_figure():
    level = StandingLevel(Method.MULTIPLE, baseline_of([20] * 12, EVEN), 1.3)
    assert (level.rate_at(1000), level.most_removals(1000)) == (approx(26), 26)


def test_mean_plus_two_deviations_gives_the_published_figure():
    # Any twelve rates with the published mean and deviation (divisor N) will do.
    use = 1000 * 50 / (20.1667 + 2.76385 * np.tile([-1, 1], 6))
    level = StandingLevel(Method.SIGMA, baseline_of([50] * 12, use), 2)
    assert level.rate_at(1000) == approx(25.694, abs=5e-4)


def test_poisson_gives_the_published_figure():
    baseline = baseline_of([7] + [5] * 11, np.full(12, 36840 / 12))
    assert baseline.rate * 5.895 == approx(9.92, abs=5e-3)
    assert StandingLevel(Method.POISSON, baseline).most_removals(5895) == 15


def test_with_no_extra_scatter_the_default_is_the_gamma_poisson_prediction_limit():
    confidence = stats.norm.cdf(stats.t.ppf(0.975, 11))
    expected = stats.nbinom.ppf(confidence, 120.5, 12000 / (12000 + 1500))
    level = StandingLevel(Method.PREDICTIVE, baseline_of([10] * 12, EVEN))
    assert level.most_removals(1500) == expected


def test_incomplete_and_idle_months_are_no_history():
    assert baseline_of([1] * 13, [*EVEN[:11], np.nan, 0]) is None


def test_only_a_rising_baseline_is_called_rising():
    counts = np.arange(5, 17)
    assert [baseline_of(c, EVEN).rising for c in (counts, counts[::-1], [0] * 12)] == [1, 0, 0]


@given(st.lists(st.integers(0, 500), min_size=12, max_size=12), st.sampled_from(Method))
def test_more_use_never_allows_fewer_removals(counts, method):
    allowed = StandingLevel(method, baseline_of(counts, EVEN)).most_removals([1, 500, 1000, 5000])
    assert np.isfinite(allowed).all() and (np.diff(allowed) >= 0).all() and allowed[0] >= 0


@pytest.mark.parametrize(("mean", "scatter"), [(0.2, Scatter.CLUSTERS), (50, Scatter.BAD_MONTHS)])
def test_the_default_fires_in_at_most_3_percent_of_steady_months(mean, scatter):
    false_alerts, _ = alert_shares(mean, 12, scatter, 600)[Method.PREDICTIVE]
    assert 0.005 < false_alerts <= 0.03


def test_a_useless_action_on_a_steady_fleet_is_seldom_said_to_have_worked():
    said = action_outcomes(10, 12, Scatter.BAD_MONTHS, 1, False, 100)
    assert said[Outcome.WORKED] <= 5 and said["plain"] > 40


def test_the_bounds_are_the_normal_ones_for_large_counts():
    baseline = baseline_of([1000] * 12, EVEN)
    effect = effect_of_action(baseline, months(1000, 1100), months(500), None)
    dispersion = 11 / stats.chi2.ppf(0.2, 11)
    error = stats.t.ppf(0.995, 11) * np.sqrt(dispersion * (1 / 2100 + 1 / 500))
    assert effect.lower == approx(500 / 1050 * np.exp(-error), rel=0.02)
    assert effect.outcome == Outcome.WORKED


def test_a_rate_that_stays_high_did_not_work_and_a_thin_one_is_never_settled():
    high = effect_of_action(
        baseline_of([50] * 12, EVEN), months(*[150] * 4), months(*[160] * 6), 70
    )
    thin = effect_of_action(baseline_of([0, 1] * 6, EVEN), months(4), months(*[0, 1] * 9), 3)
    assert (high.outcome, thin.outcome) == (Outcome.DID_NOT_WORK, Outcome.NOT_SHOWN)
