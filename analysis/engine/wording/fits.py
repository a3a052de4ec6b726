"""Why a family has no estimate, is rejected or lacks bounds, and what a fit means."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..common import Obstacle
from ..diagnosis.selection import Objection, Test
from ..diagnosis.trend import Trend
from ..estimation.mle import Fit, Method
from ..families import LABELS
from ..families.compound import MOST_SHAPE, Compound
from ..families.distribution import Distribution
from ..lives import Lives
from ..uncertainty.bounds import Gap
from .compounds import compound_meaning
from .numbers import amount, figure

OBSTACLES = {
    Obstacle.NO_FAILURES: (
        "No unit has failed in service, so the records say nothing of when units fail. "
        "Give a known Weibull shape (Weibayes) to get a lower bound on reliability."
    ),
    Obstacle.NONE_SOUND: (
        "Every unit had already failed when it was first inspected, so failures could be as early "
        "as you like. Add the units that were found clear."
    ),
    Obstacle.ONE_AGE: (
        "The records allow every failure to lie at one single age that no unit outlived, so they "
        "do not show how lives scatter. Add more lives, or give a known Weibull shape (Weibayes)."
    ),
    Obstacle.NO_TREND: (
        "Older units were not found failed more often than younger ones, so the likelihood keeps "
        "rising as the spread grows. Check which finding means a failure, or inspect younger units."
    ),
    Obstacle.NO_MAXIMUM: (
        "The likelihood has no single maximum for this family: it keeps rising, or stays level, "
        "as a parameter runs to its limit. Use another family, or add lives watched from new."
    ),
    Obstacle.UNANCHORED: (
        "No unit was watched from new, so the plot cannot be placed without a maximum-likelihood "
        "fit, and none exists for this family. Use another family."
    ),
    Obstacle.NO_PEAK: (
        "The likelihood has no peak at a threshold between 0 and the first failure. Use the "
        "two-parameter Weibull, give a threshold from engineering knowledge, or use rank "
        "regression."
    ),
    Obstacle.NO_STRAIGHTEST: (
        "No threshold below the first failure makes the plot straightest, or there are fewer than "
        "four failure ages to judge by. Use the two-parameter Weibull, or give a threshold."
    ),
    Obstacle.TOO_FEW_POINTS: (
        "A line needs failures at two or more different ages on the plot. Use maximum likelihood, "
        "or give a known Weibull shape (Weibayes)."
    ),
    Obstacle.THRESHOLD_TOO_LATE: (
        "A unit had failed by {}, which a threshold of {} calls impossible. Give a threshold "
        "below the first failure."
    ),
    Obstacle.UNSETTLED_PLOT: (
        "The plot's points (Turnbull's estimate) did not settle, so no line is drawn through "
        "them. Use maximum likelihood."
    ),
    Obstacle.NO_BEST_LINE: (
        "The search for the closest curve through the plot did not finish. Use maximum "
        "likelihood, or another family."
    ),
    Obstacle.TOO_FEW_AGES: (
        "The failures lie at fewer different ages than this model has parameters. Use a simple "
        "family, or add more lives."
    ),
    Obstacle.NO_SECOND_PART: (
        "The search found no maximum inside this model: the records do not pin down a second "
        "population or cause. Use a simple family, or another compound model."
    ),
    Obstacle.SPIKE: (
        f"The likelihood keeps rising as a shape passes {MOST_SHAPE:g}, which fits a cluster of "
        "failures and not a population. Use a simple family, and check whether those failures "
        "were found at an inspection."
    ),
    Obstacle.BOUNDS_ONLY: "No unit has failed, so Weibayes gives lower bounds and no estimate.",
    Obstacle.BROKE_DOWN: (
        "The computation broke down for this family on these lives. Use another family."
    ),
}
GAPS = {
    Gap.NO_LIKELIHOOD: "There are no bounds, because no maximum-likelihood fit lies behind it.",
    Gap.FEW_REFITS: (
        "There are no bootstrap bounds, because too many simulated samples had no estimate."
    ),
    Gap.THRESHOLD_OPEN: (
        "There are no bounds, because the records allow thresholds at which no estimate exists."
    ),
    Gap.NOT_COMPUTED: "Some bounds could not be computed, and are left out.",
    Gap.NEVER_REACHED: (
        "Some B-lives, or their bounds, are never reached, because only a share of units can fail."
    ),
    Gap.UNLIMITED: (
        "Some bounds are as wide as they can be, because the search found no value that the "
        "records rule out."
    ),
}


def family_name(name: str) -> str:
    """A family as it reads inside a sentence."""
    return LABELS[name].lower().replace("weibull", "Weibull")


def why_no_estimate(obstacle: Obstacle, ages: Sequence[float] = ()) -> str:
    """The reason, and what to do about it."""
    return OBSTACLES[obstacle].format(*map(figure, ages))


def why_rejected(objections: Sequence[Objection]) -> str:
    """A clause for each test that the fit failed; empty if it failed none."""
    clauses = {
        Test.LIKELIHOOD_RATIO: "the Weibull beats it by likelihood ratio (p = {:.2g})",
        Test.BOOTSTRAP_KS: "the bootstrap K-S test gives p = {:.2g}",
        Test.POSSIBLE: "it calls a recorded failure impossible",
    }
    return ", and ".join(clauses[objection.test].format(objection.p) for objection in objections)


def summary(name: str, fit: Fit, rejected: bool, unit: str) -> str:
    """The conclusion of a study that has a fit and no interval to review."""
    b10, median = fit.distribution.quantile([0.1, 0.5])
    source = "rejected" if rejected else "fitted"
    if fit.method == Method.GIVEN:
        source = "given"
    if np.isinf(median) and "share" in fit.params:
        most = f"only about {figure(100 * fit.params['share'], 3)}% ever fail"
        first = f"10% of units fail by {amount(b10, unit)}, and " if np.isfinite(b10) else ""
        return f"On the {source} {family_name(name)}, {first}{most}."
    early = "half of all units fail"
    if b10 > 0:
        early = f"10% of units fail by {amount(b10, unit)} and half"
    return f"On the {source} {family_name(name)}, {early} by {amount(median, unit)}."


def summary_without_fit(obstacle: Obstacle, ages: Sequence[float]) -> str:
    """The conclusion of a study that has neither a fit nor an interval to review."""
    reason = why_no_estimate(obstacle, ages)
    return reason if obstacle == Obstacle.BOUNDS_ONLY else f"No estimate exists. {reason}"


def hazard_meaning(distribution: Distribution, lives: Lives, trend: Trend, unit: str) -> str:
    """What the hazard's direction means for maintenance."""
    if isinstance(distribution.family, Compound):
        return compound_meaning(distribution, lives.last_seen.max(), unit)
    if trend == Trend.LEVEL:
        return (
            "Random failures: the records do not show that age changes the chance of failing, "
            "so replacing sound units may prevent nothing."
        )
    if trend == Trend.FALLING:
        return (
            "Early failures: the chance of failing falls with age. Look at build, overhaul and "
            "installation quality; replacing sound units would add failures."
        )
    ages = np.linspace(0, lives.last_seen.max(), 101)[1:]
    hazard = np.nan_to_num(distribution.hazard(ages))
    peak = int(hazard.argmax())
    if peak and hazard[-1] < 0.8 * hazard[peak]:
        return (
            f"Wear-out, up to a point: the chance of failing rises until about "
            f"{figure(ages[peak], 2)} {unit}".strip()
            + ", and on this fit it eases after that."
        )
    return "Wear-out: the chance of failing rises with age, so renewal in time prevents failures."
