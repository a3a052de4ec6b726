"""Putting a study's lives and fits before the interval review."""

from __future__ import annotations

from dataclasses import replace

from .candidates import CandidateFitter
from .common import MIN_FAILURES
from .decisions.review import review
from .diagnosis.selection import plausible
from .estimation.mle import Fit
from .results import Study


def reviewed(study: Study, fitter: CandidateFitter) -> Study:
    """Return the study with its verdict, if it has a policy to review."""
    settings = study.settings
    if not settings.policy:
        return study
    verdict = review(
        settings.policy,
        fitter.lives,
        study.fit,
        _witnesses(study, fitter),
        shape=settings.shape,
        seed=settings.seed,
    )
    return replace(study, review=verdict)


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
