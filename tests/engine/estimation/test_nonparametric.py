import numpy as np
from pytest import approx
from scipy import optimize, stats

from analysis.engine import Lives
from analysis.engine.estimation.nonparametric import estimate
from tests.helpers import f5_pump

from ..reference import random_lives


def test_kaplan_meier_agrees_with_scipy():
    lives = f5_pump()
    theirs = stats.ecdf(stats.CensoredData.right_censored(lives.lower, ~lives.failed))
    steps = estimate(lives)
    assert steps.failed == approx(theirs.cdf.evaluate(steps.age))


def test_a_late_entrant_is_at_risk_only_after_its_entry():
    # At 2 the third unit has only just entered, so two are at risk; at 4, two again.
    steps = estimate(Lives.from_ages([2, 4, 6], [1, 1, 0], entry=[0, 0, 2]))
    assert steps.failed == approx([1 / 2, 3 / 4])


def test_turnbull_on_a_case_worked_on_paper():
    # The likelihood is p q (p + q), and p + q = 1.
    steps = estimate(Lives.of([0, 2, 0], [1, 3, 3], count=[1, 3, 5]))
    assert steps.age.tolist() == [1, 3]
    assert steps.failed == approx([1 / 4, 1], abs=1e-6)


def test_one_shot_findings_are_pooled_where_they_fall_with_age():
    lives = Lives.of(
        [0, 1, 0, 2, 0, 3], [1, np.inf, 2, np.inf, 3, np.inf], count=[1, 9, 6, 4, 4, 6]
    )
    assert estimate(lives).failed == approx([0.1, 0.5, 0.5])


def test_turnbull_with_late_entry_reaches_a_general_optimisers_likelihood():
    lives = random_lives(4, "mixed", 25)
    ages = np.unique(
        np.concatenate([lives.upper[lives.failed], lives.entry[lives.entry > 0], [1e9]])
    )
    within = np.where(
        lives.exact[:, None], ages == lives.lower[:, None], ages > lives.lower[:, None]
    )
    within &= ages <= lives.upper[:, None]

    def loglik(mass):
        return np.log(within @ mass / ((ages > lives.entry[:, None]) @ mass)).sum()

    best = optimize.minimize(
        lambda x: -loglik(np.exp(x)), np.zeros(ages.size), bounds=[(-25, 25)] * ages.size
    )
    steps, mass = estimate(lives), np.zeros(ages.size)
    mass[np.searchsorted(ages, steps.age)] = np.diff(steps.failed, prepend=0)
    mass[-1] = 1 - steps.failed[-1]
    assert loglik(mass) >= -best.fun - 1e-4
