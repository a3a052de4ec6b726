import numpy as np
import pytest
from scipy import stats

from analysis.charts.factors import ratio_chart
from analysis.engine import Lives
from analysis.engine.diagnosis.factors.factor import Factor
from analysis.engine.diagnosis.factors.log_rank import RiskSets
from analysis.engine.diagnosis.factors.regression import regress
from analysis.engine.diagnosis.factors.screen import screen
from analysis.engine.wording.factors import screen_sentences

AIRCRAFT = np.arange(180) % 12


def named(name, values):
    return Factor.of_names(name, [str(value) for value in values])


def fleet(ratios):
    ages = np.random.default_rng(4).weibull(2, 180) * 1000 * ratios
    bases = np.where(AIRCRAFT < 4, "coastal", "inland")
    factors = [named("base", bases), named("aircraft", AIRCRAFT), named("shop", np.arange(180) % 5)]
    return screen(Lives.from_ages(np.minimum(ages, 1200), ages < 1200), factors)


def test_the_log_rank_counts_agree_with_scipy():
    random = np.random.default_rng(1)
    ages, failed, inside = random.exponential(size=60), *(random.random((2, 60)) < 0.6)
    tally = RiskSets(Lives.from_ages(ages, failed)).tally(inside)
    sides = [stats.CensoredData.right_censored(ages[r], ~failed[r]) for r in (inside, ~inside)]
    z = (tally.observed - tally.expected) / tally.variance**0.5
    assert z == pytest.approx(stats.logrank(*sides).statistic)


def test_a_late_entry_is_not_at_risk_before_it_enters():
    lives = Lives.from_ages([10, 30, 40, 50], [1, 1, 0, 0], entry=[0, 0, 20, 0])
    tally = RiskSets(lives).tally(np.array([False, False, True, False]))
    assert (tally.failures, tally.observed, tally.expected) == (1, 0, pytest.approx(1 / 3))


def test_a_bad_base_is_named_once_and_cannot_be_told_from_its_aircraft():
    found = fleet(np.where(AIRCRAFT < 4, 0.4, 1))
    (finding,) = found.findings
    assert finding.contrast.term.lower < np.log(0.4) < finding.contrast.term.upper
    first, second = screen_sentences(found)
    assert first.startswith("Units from the coastal base last 0.")
    assert "cannot tell base apart from aircraft" in second


def test_one_bad_aircraft_is_not_blamed_on_its_base():
    (finding,) = fleet(np.where(AIRCRAFT == 2, 0.2, 1)).findings
    assert (finding.contrast.factor.name, finding.contrast.level) == ("aircraft", "2")
    assert finding.rivals == ()


def test_with_no_effect_it_says_what_could_have_been_missed():
    first, second, *_ = screen_sentences(fleet(1))
    assert first.startswith("Nothing stands out") and "could have been missed" in second


@pytest.mark.parametrize("failures", [0, 1, 4])
def test_a_few_failures_are_too_few_to_tell(failures):
    lives = Lives.from_ages(np.arange(1, 21), np.arange(20) < failures)
    found = screen(lives, [named("base", np.arange(20) % 2)])
    assert screen_sentences(found)[0].startswith("There are too few failures")


def test_a_new_supplier_that_fools_the_weibull_is_not_named():
    """With a bathtub hazard, young units look worse to a Weibull than they are."""
    random = np.random.default_rng(2)
    early, recent = random.random(3000) < 0.2, np.arange(3000) < 1500
    ages = np.where(early, 0.1 * random.weibull(0.8, 3000), random.weibull(5, 3000))
    end = np.where(recent, 0.1, 2)
    lives, factors = Lives.from_ages(np.minimum(ages, end), ages < end), [named("supplier", recent)]
    assert regress(lives, factors, profile=False).terms[1].p < 1e-4
    assert not screen(lives, factors).findings


def test_at_most_one_screen_in_twenty_names_a_factor_that_does_nothing():
    random, alarms = np.random.default_rng(3), 0
    for _ in range(100):
        ages = random.lognormal(size=80)
        factors = [named(str(n), random.integers(n, size=80)) for n in (2, 3, 4, 25)]
        alarms += bool(screen(Lives.from_ages(ages, ages < 1), factors, ratios=False).findings)
    assert alarms <= 5


def test_the_chart_keeps_a_name_as_text():
    lives = Lives.from_ages(np.arange(1, 21))
    chart = ratio_chart(screen(lives, [named("base", ["<b>x", "y"] * 10)]))
    assert "base: &lt;b&gt;x" in chart.figure["layout"]["yaxis"]["ticktext"]
