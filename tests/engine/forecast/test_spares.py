import numpy as np
import pytest
from scipy import stats

from analysis.engine.forecast.scenario import Spares
from analysis.engine.forecast.spares import shelf


def poisson_shelf(rate, spares):
    rng = np.random.default_rng(1)
    return shelf(rng.poisson(rate, (4000, 12)), spares, rng)


@pytest.mark.parametrize(
    ("rate", "turnaround", "fill"), [(2, 1.5, 0.95), (0.5, 2, 0.95), (6, 1, 0.9)]
)
def test_stock_for_poisson_demand_follows_palms_theorem(rate, turnaround, fill):
    """The units in repair are Poisson with mean rate times turnaround."""
    away = stats.poisson(rate * turnaround)
    found = poisson_shelf(rate, Spares(fill, turnaround))
    assert found.needed == away.ppf(fill) + 1
    assert np.mean(found.fill_rates(3)[3:]) == pytest.approx(away.cdf(2), abs=0.015)


def test_scrap_drains_the_shelf_in_the_month_that_the_poisson_law_gives():
    """At time t the units away are Poisson with mean rate (scrap t + (1 - scrap) min(t, T))."""
    times = np.arange(12)[:, None] + np.linspace(0.005, 0.995, 100)
    exact = stats.poisson.cdf(8, 2 * (0.4 * times + 0.6 * np.minimum(times, 1))).mean(axis=1)
    found = poisson_shelf(2, Spares(0.95, 1, 0.4))
    assert found.fill_rates(9) == pytest.approx(exact, abs=0.025)
    assert found.first_short(9) == np.argmax(exact < 0.95)
    assert found.first_short(found.needed) is None
    assert found.first_short(found.needed - 1) is not None


def test_overdue_units_need_their_spares_together_however_quick_the_repair():
    found = shelf(np.zeros((50, 12), int), Spares(0.95, 0.01), np.random.default_rng(1), at_once=70)
    assert (found.needed, found.first_short(69), found.fill_rates(70)[:2]) == (70, 0, [1, None])


def test_no_demand_needs_no_stock():
    found = shelf(np.zeros((50, 12), int), Spares(), np.random.default_rng(1))
    assert (found.needed, found.first_short(0)) == (0, None)
