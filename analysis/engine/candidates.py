"""Every family fitted and tested, and the choice among them."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from .common import SIGNIFICANCE, NoEstimate
from .diagnosis.goodness import FitTest, fit_test, ks_distance
from .estimation.fitting import fit, given
from .estimation.mle import Fit, maximum_likelihood
from .estimation.nonparametric import Steps, estimate, plotting_positions
from .estimation.rank_regression import correlation, plotted
from .families import FAMILIES
from .families.distribution import Distribution
from .lives import Lives
from .settings import Settings
from .uncertainty.bootstrap import Design
from .uncertainty.bounds import Band

PLAUSIBLE_AICC = 4.0
BROKE_DOWN = "The computation broke down for this family on these lives. Use another family."


@dataclass(frozen=True)
class Candidate:
    """One family's outcome. Without a `fit`, `reason` says why."""

    name: str
    fit: Fit | None
    reason: str = ""
    r: float = math.nan
    ks_d: float = math.nan
    test: FitTest | None = None
    # Why the fit is rejected; empty if it is not.
    rejection: str = ""
    b_life: Band | None = None
    reliability: Band | None = None

    @property
    def rejected(self) -> bool:
        return bool(self.rejection)


class CandidateFitter:
    """What all families of one study share, worked out once."""

    def __init__(self, lives: Lives, settings: Settings) -> None:
        self.lives, self.settings = lives, settings

    @cached_property
    def steps(self) -> Steps:
        return estimate(self.lives)

    @cached_property
    def points(self) -> Steps:
        return plotting_positions(self.lives, self.steps)

    @cached_property
    def design(self) -> Design:
        return Design(self.lives)

    @cached_property
    def trend(self) -> tuple[str, float]:
        """The hazard's direction, and the p-value of the Weibull against the exponential."""
        try:
            weibull, level = (
                maximum_likelihood(FAMILIES[name], self.lives)
                for name in ("weibull", "exponential")
            )
        except NoEstimate:
            return "unknown", math.nan
        p = float(chdtrc(1, max(0.0, 2 * (weibull.loglik - level.loglik))))
        if p >= SIGNIFICANCE:
            return "level", p
        return "rising" if weibull.params["shape"] > 1 else "falling", p

    def candidates(self, names: Iterable[str], step: Callable[[str], None]) -> dict[str, Candidate]:
        found = {}
        for name in names:
            step(name)
            found[name] = self.candidate(name, as_chosen=name == self.settings.chosen)
        return found

    def candidate(self, name: str, as_chosen: bool) -> Candidate:
        try:
            return self._tested(name, self.fit(name, as_chosen))
        except NoEstimate as error:
            unfitted = Candidate(name, None, str(error))
            return self._bounded_only(unfitted) if as_chosen else unfitted
        except (ArithmeticError, ValueError):
            # One family's trouble must not cost the planner the others.
            logging.getLogger(__name__).exception("Fitting the %s failed", name)
            return Candidate(name, None, BROKE_DOWN)

    def fit(self, name: str, as_chosen: bool) -> Fit:
        settings = self.settings
        if as_chosen and settings.given is not None:
            return given(self.lives, Distribution.of(name, **settings.given))
        return fit(
            self.lives,
            name,
            method=settings.method,
            shape=settings.shape if as_chosen else None,
            threshold=settings.threshold if as_chosen else None,
            points=None if settings.method == "mle" or not self.lives.failures else self.points,
        )

    def _tested(self, name: str, fitted: Fit) -> Candidate:
        settings, distribution = self.settings, fitted.distribution
        basis = fitted.basis or fitted
        faults = []
        if name == "exponential" and self.trend[1] < SIGNIFICANCE:
            faults.append(f"the Weibull beats it by likelihood ratio (p = {self.trend[1]:.2g})")
        testable = self.lives.failures and basis.method in ("mle", "given")
        wanted = testable and not (faults and settings.brief)
        test = fit_test(basis, self.design, settings.seed) if wanted else None
        if test and test.ks_p < SIGNIFICANCE:
            faults.append(f"the bootstrap K-S test gives p = {test.ks_p:.2g}")
        if not math.isfinite(fitted.loglik):
            faults.append("it calls a recorded failure impossible")
        candidate = Candidate(name, fitted, test=test, rejection=", and ".join(faults))
        if settings.brief:
            return candidate
        return replace(
            candidate,
            r=correlation(distribution, *plotted(self.points, distribution)),
            ks_d=ks_distance(distribution, self.lives, self.steps),
            b_life=settings.limits.life(fitted, np.array(settings.percents) / 100),
            reliability=settings.limits.reliability(fitted, settings.ages),
        )

    def _bounded_only(self, candidate: Candidate) -> Candidate:
        """Weibayes with no failure has lower bounds, though no estimate."""
        settings = self.settings
        worst = worst_case(self.lives, settings)
        if worst is None:
            return candidate
        lives = worst.quantile(np.array(settings.percents) / 100)
        reliability = worst.reliability(np.array(settings.ages))
        return replace(
            candidate,
            reason="No unit has failed, so Weibayes gives lower bounds and no estimate.",
            b_life=Band(lives * np.nan, lives, lives * np.inf),
            reliability=Band(reliability * np.nan, reliability, np.ones_like(reliability)),
        )


def worst_case(lives: Lives, settings: Settings) -> Distribution | None:
    """The Weibayes lower bound as a distribution, where a shape is given and nothing failed."""
    lives = lives.shifted(settings.threshold or 0.0)
    if settings.shape is None or lives.failures or not len(lives):
        return None
    scale = settings.limits.without_failures(lives, settings.shape)
    worst = Distribution.of("weibull", shape=settings.shape, scale=scale)
    return replace(worst, threshold=settings.threshold)


def contenders(candidates: Mapping[str, Candidate]) -> dict[str, Fit]:
    """The fits that may be selected, best first. A threshold claims zero risk at exactly the ages
    that a grade-1 verdict rests on, so `weibull3` is never among them.
    """
    fits = {name: c.fit for name, c in candidates.items() if c.fit and name != "weibull3"}
    return dict(sorted(fits.items(), key=lambda item: (item[1].aicc, item[1].estimated)))


def select(candidates: Mapping[str, Candidate]) -> str | None:
    ranked = list(contenders(candidates))
    return next(iter([name for name in ranked if not candidates[name].rejected] or ranked), None)


def plausible(candidates: Mapping[str, Candidate]) -> dict[str, Fit]:
    """Maximum-likelihood fits that are not rejected and are within 4 AICc of the best such."""
    fits = {
        name: fitted.basis or fitted
        for name, fitted in contenders(candidates).items()
        if not candidates[name].rejected
    }
    fits = {name: fitted for name, fitted in fits.items() if fitted.method == "mle"}
    best = min((fitted.aicc for fitted in fits.values()), default=0.0)
    return {name: fitted for name, fitted in fits.items() if fitted.aicc <= best + PLAUSIBLE_AICC}
