"""Every family fitted and tested, as a study's settings ask."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from .common import SIGNIFICANCE, Obstacle, Unfittable
from .diagnosis.goodness import fit_test, ks_distance
from .diagnosis.heaping import find_heaps, found_at_inspection
from .diagnosis.screening import worth_trying
from .diagnosis.selection import PLAUSIBLE_AICC, Assessment, Objection, Test, contenders
from .diagnosis.trend import TrendTest, hazard_trend
from .estimation.fitting import estimate_family, given
from .estimation.mle import Fit, Method, compound_fit
from .estimation.nonparametric import Steps, estimate, plotting_positions
from .estimation.rank_regression import correlation, plotted
from .families import COMPOUND, SIMPLE
from .families.compound import Compound
from .families.distribution import Distribution
from .lives import Lives
from .settings import Settings
from .uncertainty.bootstrap import CensoringScheme
from .uncertainty.bounds import Band
from .wording.fits import why_no_estimate, why_rejected

# A compound model is tried unasked from this many failures, and must win by this much AICc.
COMPOUND_FAILURES, COMPOUND_LEAD = 20, 10.0


class Candidate(Assessment):
    """A family's assessment as a study gives it, with its reasons also in words."""

    @property
    def reason(self) -> str:
        """Why there is no fit; empty if there is one."""
        return why_no_estimate(self.obstacle, self.obstacle_ages) if self.obstacle else ""

    @property
    def rejection(self) -> str:
        """Why the fit is rejected; empty if it is not."""
        return why_rejected(self.objections)


class CandidateFitter:
    """Fits and tests a study's families. What they share is worked out once."""

    def __init__(self, lives: Lives, settings: Settings) -> None:
        self.lives, self.settings = lives, settings

    @cached_property
    def steps(self) -> Steps:
        return estimate(self.lives)

    @cached_property
    def points(self) -> Steps:
        return plotting_positions(self.lives, self.steps)

    @cached_property
    def scheme(self) -> CensoringScheme:
        return CensoringScheme(self.lives)

    @cached_property
    def trend_test(self) -> TrendTest:
        return hazard_trend(self.lives)

    def candidates(self, names: Iterable[str], step: Callable[[str], None]) -> dict[str, Candidate]:
        found = {}
        for name in names:
            step(name)
            found[name] = self.candidate(name, as_chosen=name == self.settings.chosen)
        return found

    def compounds(self, simple: Mapping[str, Candidate]) -> dict[str, Candidate]:
        """The compound models that clearly beat every simple family, heaping or not."""
        settings = self.settings
        if self.lives.failures < COMPOUND_FAILURES or settings.method != Method.MLE:
            return {}
        rivals = {name: one for name, one in simple.items() if name in SIMPLE}
        if (settings.shape, settings.threshold, settings.given) != (None, None, None):
            # It takes more than a poor assumption to show a second population.
            rivals |= {
                name: self.candidate(name, as_chosen=False)
                for name in rivals
                if name == settings.chosen != "weibull3"
            }
        name, best = next(iter(contenders(rivals).items()), ("", None))
        if best is None or not worth_trying(rivals[name]):
            return {}
        names = [name for name in COMPOUND if name != settings.chosen]
        try:
            leaders = _leaders(self.lives, names, best.aicc)
            if leaders and (heaps := find_heaps(self.lives, best.distribution)):
                spread = found_at_inspection(self.lives, [heap.inspection for heap in heaps])
                still = _leaders(spread.merged(), leaders, _lowest_aicc(spread.merged()))
                leaders = {name: leaders[name] for name in still}
            return self._front_runners(leaders)
        except (ArithmeticError, ValueError):
            logging.getLogger(__name__).exception("Fitting the compound models failed")
            return {name: Candidate(name, None, Obstacle.BROKE_DOWN) for name in names}

    def candidate(self, name: str, as_chosen: bool) -> Candidate:
        try:
            return self._tested(name, self.fit(name, as_chosen))
        except Unfittable as error:
            unfitted = Candidate(name, None, error.obstacle, error.ages)
            return self._bounded_only(unfitted) if as_chosen else unfitted
        except (ArithmeticError, ValueError):
            # One family's trouble must not cost the planner the others.
            logging.getLogger(__name__).exception("Fitting the %s failed", name)
            return Candidate(name, None, Obstacle.BROKE_DOWN)

    def fit(self, name: str, as_chosen: bool) -> Fit:
        settings = self.settings
        if as_chosen and settings.given is not None:
            return given(self.lives, Distribution.of(name, **settings.given))
        plots = settings.method != Method.MLE and self.lives.failures
        return estimate_family(
            self.lives,
            name,
            method=settings.method,
            shape=settings.shape if as_chosen else None,
            threshold=settings.threshold if as_chosen else None,
            points=self.points if plots else None,
        )

    def _tested(self, name: str, fitted: Fit) -> Candidate:
        settings, distribution = self.settings, fitted.distribution
        basis = fitted.basis or fitted
        objections = []
        if name == "exponential" and self.trend_test.p < SIGNIFICANCE:
            objections.append(Objection(Test.LIKELIHOOD_RATIO, self.trend_test.p))
        testable = self.lives.failures and basis.method in (Method.MLE, Method.GIVEN)
        wanted = testable and not (objections and settings.brief)
        test = fit_test(basis, self.scheme, settings.seed) if wanted else None
        if test and test.ks_p < SIGNIFICANCE:
            objections.append(Objection(Test.BOOTSTRAP_KS, test.ks_p))
        if not math.isfinite(fitted.loglik):
            objections.append(Objection(Test.POSSIBLE, 0.0))
        candidate = Candidate(name, fitted, test=test, objections=tuple(objections))
        if settings.brief:
            return candidate
        return replace(
            candidate,
            r=correlation(distribution, *plotted(self.points, distribution)),
            ks_d=ks_distance(distribution, self.lives, self.steps),
            b_life=settings.limits.life(fitted, np.array(settings.percents) / 100),
            reliability=settings.limits.reliability(fitted, settings.ages),
        )

    def _front_runners(self, fits: Mapping[str, Fit]) -> dict[str, Candidate]:
        """The fits tested, best first, leaving out those far behind one that has passed."""
        tested, bar = {}, math.inf
        for name, fitted in sorted(fits.items(), key=lambda item: item[1].aicc):
            if fitted.aicc <= bar:
                tested[name] = self._tested(name, fitted)
                if not tested[name].rejected:
                    bar = min(bar, fitted.aicc + PLAUSIBLE_AICC)
        return tested

    def _bounded_only(self, candidate: Candidate) -> Candidate:
        """The candidate with the lower bounds that Weibayes gives where nothing has failed."""
        settings = self.settings
        worst = worst_case(self.lives, settings)
        if worst is None:
            return candidate
        lives = worst.quantile(np.array(settings.percents) / 100)
        reliability = worst.reliability(np.array(settings.ages))
        return replace(
            candidate,
            obstacle=Obstacle.BOUNDS_ONLY,
            b_life=Band(lives * np.nan, lives, lives * np.inf),
            reliability=Band(reliability * np.nan, reliability, np.ones_like(reliability)),
        )


def _leaders(lives: Lives, names: Iterable[str], aicc: float) -> dict[str, Fit]:
    """The fits of those compound models that beat this AICc by the lead required."""
    fits = {}
    for name in names:
        family = COMPOUND[name]
        assert isinstance(family, Compound)
        with suppress(Unfittable):
            # The first search gives up early. The second is the one that a stored study repeats.
            compound_fit(family, lives, family.size - (aicc - COMPOUND_LEAD) / 2)
            fits[name] = compound_fit(family, lives)
    return {name: fitted for name, fitted in fits.items() if fitted.aicc <= aicc - COMPOUND_LEAD}


def _lowest_aicc(lives: Lives) -> float:
    """The best simple family's AICc; if none has a fit, one that nothing can beat."""
    scores = []
    for name in SIMPLE.keys() - {"weibull3"}:
        with suppress(Unfittable):
            scores.append(estimate_family(lives, name).aicc)
    return min(scores, default=-math.inf)


def worst_case(lives: Lives, settings: Settings) -> Distribution | None:
    """The Weibayes lower bound as a distribution, where a shape is given and nothing failed."""
    lives = lives.shifted(settings.threshold or 0.0)
    if settings.shape is None or lives.failures or not len(lives):
        return None
    scale = settings.limits.without_failures(lives, settings.shape)
    worst = Distribution.of("weibull", shape=settings.shape, scale=scale)
    return replace(worst, threshold=settings.threshold)
