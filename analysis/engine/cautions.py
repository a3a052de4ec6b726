"""Looking over a finished study for what could make its numbers mislead."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .common import MIN_FAILURES, SIGNIFICANCE
from .decisions.case import UNWATCHED
from .decisions.records.bound import unwatched
from .diagnosis.cautions import Caution, Concern
from .diagnosis.trend import Trend
from .estimation.mle import Method, age_trend
from .families import COMPOUND
from .results import Study
from .uncertainty.bounds import Gap

ONE_SIDED_95 = 1.645


def cautions(study: Study) -> list[Caution]:
    """The study's cautions, those about the records first."""
    return [*_about_lives(study), *_about_fits(study), *_about_results(study)]


def _about_lives(study: Study) -> Iterator[Caution]:
    lives = study.lives
    if lives.failures < MIN_FAILURES:
        yield Caution(Concern.FEW_FAILURES, lives.failures)
    if lives.failures and lives.failed.all():
        yield Caution(Concern.NO_SURVIVORS)
    if study.failed_on_fit:
        yield Caution(Concern.FAILED_ON_FIT, study.failed_on_fit)
    for heap in study.heaps:
        yield Caution(Concern.HEAPING, lives.failures, heap=heap)
    if lives.one_shot and not lives.entry.any() and age_trend(lives) < ONE_SIDED_95:
        yield Caution(Concern.NO_AGE_TREND)
    if study.steps and not study.steps.settled:
        yield Caution(Concern.PLOT_UNSETTLED)


def _about_fits(study: Study) -> Iterator[Caution]:
    best = study.best
    fitted = [c for c in study.candidates.values() if c.fit]
    fitted = [c for c in fitted if c.name != "weibull3" or c is best]
    if study.fit and fitted and all(candidate.rejected for candidate in fitted):
        yield Caution(Concern.NO_FIT_ACCEPTED)
    elif best and best.rejected:
        yield Caution(Concern.FIT_REJECTED, family=best)
    elif best and best.untested:
        yield Caution(Concern.FIT_UNTESTED, family=best)
    open_bounds = best and best.gap not in (None, Gap.NEVER_REACHED)
    if best and best.fit and open_bounds and best.fit.method != Method.GIVEN:
        yield Caution(Concern.BOUNDS_OPEN, family=best)
    if study.selected in COMPOUND and not study.settings.chosen:
        yield Caution(Concern.TWO_POPULATIONS, oldest=study.lives.last_seen.max(), family=best)


def _about_results(study: Study) -> Iterator[Caution]:
    settings, fit = study.settings, study.fit
    assumed = settings.shape is not None or settings.given is not None
    if study.trend in (Trend.LEVEL, Trend.FALLING) and not (assumed or _wears_out_late(study)):
        yield Caution(Concern.NO_WEAR_OUT)
    furthest, oldest = _furthest_age(study), study.lives.last_seen.max(initial=0)
    if len(study.lives) and furthest > oldest:
        yield Caution(Concern.EXTRAPOLATION, age=furthest, oldest=oldest)
    if gap := _widest_gap(study):
        yield Caution(Concern.EXTRAPOLATION, gap=gap)
    if fit and not fit.distribution.family.log_ages:
        negative = float(fit.distribution.cdf(0))
        if negative > 0.001:
            yield Caution(Concern.NEGATIVE_AGES, chance=negative)
    if study.groups and study.groups.p < SIGNIFICANCE:
        yield Caution(Concern.GROUPS_DIFFER, chance=study.groups.p)


def _wears_out_late(study: Study) -> bool:
    """Whether a compound fit shows wear-out that its early failures hide from the trend test."""
    if not (study.fit and study.selected in COMPOUND):
        return False
    hazard = study.fit.distribution.hazard(np.linspace(0, study.lives.oldest, 101)[1:])
    return bool(hazard[-1] > 2 * hazard.min())


def _widest_gap(study: Study) -> tuple[float, float] | None:
    """Return the widest stretch of unwatched ages that the verdict depends on, if it matters."""
    if not study.review:
        return None
    age = max(study.review.next_rung or 0, study.review.policy.first_due, study.review.interval)
    gaps = [(a, b) for a, b in unwatched(study.lives) if min(b, age) - a > UNWATCHED * age]
    return max(gaps, key=lambda gap: gap[1] - gap[0], default=None)


def _furthest_age(study: Study) -> float:
    """The greatest age at which the study gives a result that someone will act on."""
    asked = list(study.settings.ages)
    if not study.settings.compare:
        asked += [cost.age or 0 for cost in study.replacement]
    if review := study.review:
        asked += [review.policy.interval, review.interval, review.first_interval or 0]
    if study.fit:
        b10 = float(study.fit.distribution.quantile(0.1))
        asked += [b10] if np.isfinite(b10) else []
    return max(asked, default=0)
