"""Putting a study's lives and fits before the interval review."""

from __future__ import annotations

from dataclasses import replace

from .candidates import CandidateFitter, worst_case
from .common import MIN_FAILURES
from .decisions.advice import IntervalAdvice, advise
from .decisions.case import Case
from .decisions.records.groups import split
from .decisions.review import review
from .diagnosis.selection import plausible
from .diagnosis.trend import Trend
from .estimation.mle import Fit
from .results import Study


def reviewed(study: Study, fitter: CandidateFitter) -> Study:
    """Return the study with its verdict, or with advice if it has no interval to review."""
    settings, best = study.settings, study.best
    accepted = bool(best and best.fit and not (best.rejected or best.untested))
    if not settings.policy:
        return replace(study, advice=_advice(study, accepted))
    case = Case(
        settings.policy,
        fitter.lives,
        fitter.steps,
        study.fit,
        _witnesses(study, fitter),
        worst_case(fitter.lives, settings),
        accepted=accepted,
        named=settings.chosen is not None,
        assumed=settings.shape is not None or settings.given is not None,
        trend=study.trend,
        groups=split(study.lives),
        set_aside=settings.set_aside,
        seed=settings.seed,
        removals_missing=settings.removals_missing,
    )
    return replace(study, review=review(case))


def _advice(study: Study, accepted: bool) -> IntervalAdvice:
    fit, lives = study.fit, study.lives
    if not (fit and lives.oldest) or lives.failures < MIN_FAILURES or study.trend == Trend.UNKNOWN:
        return IntervalAdvice(None)
    advice = advise(fit.distribution, lives.oldest)
    # The fit alone is not enough: the trend test must point the same way.
    if advice.helps != (study.trend == Trend.RISING) or (advice.helps and not accepted):
        return IntervalAdvice(None)
    return advice


def _witnesses(study: Study, fitter: CandidateFitter) -> dict[str, Fit]:
    """The fits that must all agree to an extension."""
    settings, best = study.settings, study.best
    if settings.shape is not None and study.lives.failures < MIN_FAILURES:
        if best and best.fit and not (best.rejected or best.untested):
            return {best.name: best.fit}
        return {}
    candidates = dict(study.candidates)
    assumed = (settings.shape, settings.threshold, settings.given) != (None, None, None)
    if assumed and settings.chosen:
        # An assumed parameter must not silence the same family fitted freely.
        candidates[settings.chosen] = fitter.candidate(settings.chosen, as_chosen=False)
    return plausible(candidates)
