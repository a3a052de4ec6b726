"""The choice among fitted and tested families."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..common import Code, Obstacle
from ..estimation.mle import Fit, Method
from ..uncertainty.bounds import Band, Gap
from .goodness import FitTest

PLAUSIBLE_AICC = 4.0


class Test(Code):
    LIKELIHOOD_RATIO = "likelihood_ratio"
    BOOTSTRAP_KS = "bootstrap_ks"
    # Every recorded failure must be possible under the fit.
    POSSIBLE = "possible"


@dataclass(frozen=True)
class Objection:
    """A test that a fit failed."""

    test: Test
    p: float


@dataclass(frozen=True)
class Assessment:
    """One family's outcome. Without a `fit`, `obstacle` says why."""

    name: str
    fit: Fit | None
    obstacle: Obstacle | None = None
    obstacle_ages: tuple[float, ...] = ()
    r: float = math.nan
    ks_d: float = math.nan
    test: FitTest | None = None
    objections: tuple[Objection, ...] = ()
    b_life: Band | None = None
    reliability: Band | None = None

    @property
    def rejected(self) -> bool:
        return bool(self.objections)

    @property
    def untested(self) -> bool:
        """Whether the fit test was tried and could not be finished."""
        return self.test is not None and math.isnan(self.test.ks_p)

    @property
    def gap(self) -> Gap | None:
        """Why some of its bounds are missing or unlimited, if any are."""
        gaps = [band.gap for band in (self.b_life, self.reliability) if band and band.gap]
        gaps.sort(key=lambda gap: gap == Gap.NEVER_REACHED)
        return gaps[0] if gaps else None


def contenders(assessed: Mapping[str, Assessment]) -> dict[str, Fit]:
    """The fits that may be selected, best first.

    A threshold claims zero risk at exactly the ages that a grade-1 verdict rests on, so `weibull3`
    is never among them.
    """
    fits = {name: one.fit for name, one in assessed.items() if one.fit and name != "weibull3"}
    return dict(sorted(fits.items(), key=lambda item: (item[1].aicc, item[1].estimated)))


def select(assessed: Mapping[str, Assessment]) -> str | None:
    """The family with the lowest AICc among those not rejected, or else among all."""
    ranked = list(contenders(assessed))
    for name in ranked:
        if not assessed[name].rejected:
            return name
    return ranked[0] if ranked else None


def plausible(assessed: Mapping[str, Assessment]) -> dict[str, Fit]:
    """Maximum-likelihood fits that are not rejected and are within 4 AICc of the best such.

    There are none unless one of them has really passed its fit test.
    """
    fits = {
        name: fitted.basis or fitted
        for name, fitted in contenders(assessed).items()
        if not assessed[name].rejected
    }
    fits = {name: fitted for name, fitted in fits.items() if fitted.method == Method.MLE}
    best = min((fitted.aicc for fitted in fits.values()), default=0.0)
    near = {name: fitted for name, fitted in fits.items() if fitted.aicc <= best + PLAUSIBLE_AICC}
    if all(assessed[name].untested for name in near):
        return {}
    return near
