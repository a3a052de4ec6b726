"""Warnings: what about these lives could make the numbers mislead, and what to do about it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..common import MIN_FAILURES, SIGNIFICANCE
from ..estimation.mle import age_trend
from ..wording.numbers import figure
from .numbers import amount
from .review import family_name

if TYPE_CHECKING:
    from ..study import Study

ONE_SIDED_95 = 1.645


@dataclass(frozen=True)
class Advice:
    code: str
    message: str
    next_step: str


def advise(study: Study) -> Iterator[Advice]:
    yield from _about_lives(study)
    yield from _about_fits(study)


def _about_lives(study: Study) -> Iterator[Advice]:
    lives, unit = study.lives, study.settings.unit
    if lives.failures < MIN_FAILURES:
        yield Advice(
            "few_failures",
            f"Failures in service: {lives.failures}. Under {MIN_FAILURES}, a fit is very "
            "uncertain.",
            "Read the bounds rather than the estimate, or give a known shape (Weibayes).",
        )
    if lives.failures and lives.failed.all():
        yield Advice(
            "no_survivors",
            "Every unit in these records failed. If units still in service were left out, "
            "lives look shorter than they are.",
            "Add each installed or shelved unit at its present age.",
        )
    if study.failed_on_fit:
        yield Advice(
            "failed_on_fit",
            f"Failures with no time in service: {study.failed_on_fit:,}. They are counted, but "
            "kept out of the fit, so its reliability is for units that worked when fitted.",
            "Check that their ages were recorded; if so, look at repair and installation quality.",
        )
    for heap in study.heaps:
        ages = amount(heap.last, unit)
        if heap.first < heap.last:
            ages = f"{figure(heap.first)} to {ages}"
        yield Advice(
            "heaping",
            f"{heap.failures:,} of {lives.failures:,} failures lie at {ages}. They were probably "
            "found at an inspection there, and happened earlier.",
            f"If there is an inspection at about {amount(heap.inspection, unit)}, refit them as "
            "intervals.",
        )
    if lives.one_shot and not lives.entry.any() and age_trend(lives) < ONE_SIDED_95:
        yield Advice(
            "no_age_trend",
            "Older units were not found failed clearly more often than younger ones, so these "
            "inspections say little about when failures begin.",
            "Check which finding means a failure, and inspect units over a wider range of ages.",
        )


def _about_fits(study: Study) -> Iterator[Advice]:
    lives, settings, best = study.lives, study.settings, study.best
    fitted = [c for c in study.candidates.values() if c.fit]
    fitted = [c for c in fitted if c.name != "weibull3" or c is best]
    if study.fit and fitted and all(candidate.rejected for candidate in fitted):
        yield Advice(
            "no_fit_accepted",
            "The fit test rejects every family tried, so treat the numbers as rough.",
            "Look at the probability plot for a bend or a step: fit by failure mode or group, or "
            "refit failures found at inspections as intervals.",
        )
    elif best and best.rejected:
        yield Advice(
            "fit_rejected",
            f"The {family_name(best.name)} is rejected: {best.rejection}.",
            "Use a family that passes, or justify this one.",
        )
    if study.trend in ("level", "falling") and settings.shape is None and settings.given is None:
        yield Advice(
            "no_wear_out",
            "The records do not show the chance of failing rising with age. Without wear-out, a "
            "shorter replacement interval prevents nothing.",
            "Compare failures before and after a change; consider inspection or redesign instead.",
        )
    asked = list(settings.ages)
    if not settings.compare:
        asked += [cost.age or 0 for cost in study.replacement]
    if study.review:
        review = study.review
        asked += [review.policy.interval, review.interval, review.first_interval or 0]
    if best and best.fit:
        asked.append(float(best.fit.distribution.quantile(0.1)))
    if len(lives) and max(asked, default=0) > lives.last_seen.max():
        yield Advice(
            "extrapolation",
            f"Results at {amount(max(asked), settings.unit)} lie beyond the oldest age seen, "
            f"{amount(lives.last_seen.max(), settings.unit)}. They rest on the family's "
            "shape alone.",
            "Do not rely on them until some units have run that long.",
        )
    if best and best.fit and not best.fit.distribution.family.log_ages:
        negative = float(best.fit.distribution.cdf(0))
        if negative > 0.001:
            yield Advice(
                "negative_ages",
                f"The normal puts {negative:.1%} of failures before age 0, which is impossible.",
                "For early ages, prefer the Weibull or the lognormal.",
            )
    if study.groups and np.nan_to_num(study.groups.p, nan=1) < SIGNIFICANCE:
        yield Advice(
            "groups_differ",
            f"The groups do not share one life distribution (p = {study.groups.p:.2g}).",
            "Study each group by itself; one interval for all may be too long for the worst.",
        )
