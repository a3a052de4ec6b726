import math

import numpy as np
import pytest
from scipy import optimize

from analysis.engine.recurrence.histories import Histories, System
from analysis.engine.recurrence.mean_count import mean_counts
from analysis.engine.recurrence.power_law import fit_power_law
from analysis.engine.recurrence.trend import trend_of
from analysis.engine.wording.recurrence import headline


def system(ages, *spans, stopped=False):
    return System("", spans, [(age, 1) for age in ages], stopped)


def with_gaps(seed):
    """Systems with late starts, a gap each and tied ages."""
    random = np.random.default_rng(seed)
    systems = []
    for _ in range(6):
        a, b, c, d = np.sort(random.choice(40, 4, replace=False)).tolist()
        ages = [t for t in random.integers(1, 40, 15).tolist() if a < t <= b or c < t <= d]
        systems.append(system(ages, (a, b), (c, d)))
    return systems


def test_the_mean_count_of_two_systems_worked_on_paper():
    histories = Histories.of([system([1, 3], (0, 4)), system([5], (0, 6))])
    early, late, past = mean_counts(histories, [3, 6, 6.1])
    # Each residual is +-(1/2)(1/2) twice. At age 5 the one system left has no residual.
    assert (early.value, early.se) == pytest.approx((1, math.sqrt(0.5)))
    assert (late.value, late.se, late.at_risk) == pytest.approx((2, math.sqrt(0.5), 1))
    assert past.value is None


@pytest.mark.parametrize("seed", range(5))
def test_the_mean_count_agrees_with_its_definition(seed):
    systems = with_gaps(seed)
    value, residuals = 0.0, np.zeros(len(systems))
    for age in range(1, 26):
        watched = np.array([any(a < age <= b for a, b in s.spans) for s in systems])
        events = np.array([s.events.count((age, 1)) for s in systems])
        if watched.any():
            value += events.sum() / watched.sum()
            residuals += watched * (events - events.sum() / watched.sum()) / watched.sum()
    (count,) = mean_counts(Histories.of(systems), [25])
    assert (count.value, count.se) == pytest.approx((value, np.linalg.norm(residuals)))


@pytest.mark.parametrize("seed", range(3))
def test_the_power_law_maximises_the_likelihood_over_the_watched_spans(seed):
    systems = with_gaps(seed)
    ages = np.array([age for s in systems for age, _ in s.events])
    starts, ends = np.array([span for s in systems for span in s.spans]).T

    def cost(logs):
        shape, scale = np.exp(logs)
        expected = ((ends / scale) ** shape - (starts / scale) ** shape).sum()
        return expected - np.log(shape / scale * (ages / scale) ** (shape - 1)).sum()

    best = optimize.minimize(cost, [0, 1], method="Nelder-Mead", options={"xatol": 1e-8})
    law = fit_power_law(Histories.of(systems))
    assert (law.shape, law.scale) == pytest.approx(np.exp(best.x), rel=1e-4)


def test_one_system_has_the_closed_forms_and_no_error():
    ages = [10, 40, 70, 90]
    trend = trend_of([system(ages, (0, 100))])
    shape = 4 / sum(math.log(100 / age) for age in ages)
    assert trend.power_law.shape == pytest.approx(shape)
    assert trend.power_law.shape_bounds[1] == pytest.approx(shape * math.exp(1.644854 / 2))
    assert trend.laplace.statistic == pytest.approx((210 - 200) / (100 * math.sqrt(4 / 12)))
    assert trend.direction == "too_few"
    assert mean_counts(trend.histories, [50])[0].se is None


def test_the_event_that_stops_a_watch_is_not_tested():
    trend = trend_of([system([10, 40, 100], (0, 100), stopped=True)])
    assert trend.laplace.statistic == pytest.approx(-50 / (100 * math.sqrt(2 / 12)))


def test_a_late_start_is_not_a_trend():
    ages = np.arange(20_005, 22_000, 10).tolist()
    assert trend_of([system(ages, (20_000, 22_000))]).direction == "steady"
    assert trend_of([system(ages, (0, 22_000))]).direction != "steady"


def test_bad_old_systems_beside_good_young_ones_are_not_a_trend():
    young = system(np.arange(5, 100, 10).tolist(), (0, 100))
    old = system(np.arange(101, 200, 2).tolist(), (100, 200))
    trend = trend_of([young, old] * 5)
    assert trend.power_law.shape > 1.5
    assert trend.direction == "steady"


def test_one_cluster_fools_laplace_and_not_the_conclusion():
    trend = trend_of([system([20, 50, *[90] * 12], (0, 100))])
    assert trend.laplace.p < 0.001
    assert trend.direction == "unclear"


def test_a_sharp_rise_that_many_systems_share_is_a_trend():
    random = np.random.default_rng(0)
    fleet = [system([*random.uniform(0, 100, 4), 96, 98], (0, 100)) for _ in range(60)]
    assert trend_of(fleet).direction == "worse"


def test_a_bathtub_is_not_called_steady():
    ages = 50 - 50 * np.cos(np.linspace(0.02, np.pi - 0.02, 200))
    assert trend_of([system(ages.tolist(), (0, 100))]).direction == "uneven"


def test_the_shapes_bounds_allow_for_old_systems_that_are_the_bad_ones():
    """Each system is steady, so its shape is 1. The older it is, the higher its rate."""
    steady = [
        system(start + (np.arange(count) + 0.5) * 100 / count, (start, start + 100))
        for start, count in [(0, 4), (100, 12), (200, 20), (300, 28)] * 10
    ]
    law = trend_of(steady).power_law
    assert law.shape > 1.8 and law.scale_bounds is None
    assert law.shape_bounds[0] < 1 < law.shape < law.shape_bounds[1]


def test_systems_that_end_with_their_only_event_give_no_bounds_and_no_test():
    trend = trend_of([system([age], (0, age), stopped=True) for age in range(10, 110, 10)])
    assert trend.power_law.shape_bounds is None
    assert headline(trend, "removal", "h").endswith("records go on, and it has 0 of 10.")
