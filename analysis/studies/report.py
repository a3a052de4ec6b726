"""A study as JSON: what `analyze --json` prints, what is stored, and what the API returns."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from relweb import __version__

from ..engine import Band, Study
from ..engine.candidates import Candidate
from ..engine.decisions.cost import AgeReplacement, Replacement
from ..engine.decisions.verdict import Review
from ..engine.diagnosis.ks_limit import ks_limit
from ..engine.diagnosis.subsets import Subset, combined_reliability
from ..engine.diagnosis.trend import Trend
from ..engine.estimation.threshold import table_by_threshold
from ..engine.families import LABELS
from ..engine.wording.advice import advice_sentence
from ..engine.wording.fits import (
    GAPS,
    hazard_meaning,
    summary,
    summary_without_fit,
    why_no_estimate,
)
from ..engine.wording.review import explain, headline
from ..engine.wording.warnings import Advice

Json = dict[str, Any]


def finite(value: Any) -> Any:
    """Plain JSON values, with null for what is not finite."""
    if isinstance(value, Mapping):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return finite(value.tolist())
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(
    study: Study, warnings: Iterable[Advice] = (), typed: Mapping[str, Iterable[str]] | None = None
) -> Json:
    """The study as JSON, with more `warnings` ahead of its own.

    `typed` spells the ages ("reliability") and cost ratios ("replacement") as they were typed.
    """
    settings, lives = study.settings, study.lives
    ages, ratios = (
        list((typed or {}).get(name) or map(_key, numbers))
        for name, numbers in (("reliability", settings.ages), ("replacement", settings.cost_ratios))
    )
    shown, exposure = study.candidates, lives.exposure
    if settings.chosen and not settings.compare:
        shown = {settings.chosen: shown[settings.chosen]}
    return finite(
        {
            "version": __version__,
            "unit": settings.unit,
            "settings": {
                name: getattr(settings, name)
                for name in ("method", "confidence", "bounds", "seed", "shape", "mode", "group")
            },
            "data": {
                "units": study.units,
                "failures": study.failures,
                "suspensions": study.units - study.failures,
                "failed_on_fit": study.failed_on_fit,
                "exposure": exposure,
                "oldest": lives.last_seen.max(initial=0),
                "mtbf": exposure / study.failures if study.failures else None,
            },
            "selected": study.selected,
            "headline": _headline(study),
            "hazard": _hazard(study),
            "fits": {name: _fit(study, candidate, ages) for name, candidate in shown.items()},
            "replacement": {
                key: _cost(study, cost)
                for key, cost in zip(ratios, study.replacement, strict=False)
            },
            "review": _review(study, study.review) if study.review else None,
            "advice": _advice(study),
            "modes": _modes(study, ages),
            "groups": study.groups
            and {
                "groups": [_subset(group) for group in study.groups.groups],
                "statistic": study.groups.statistic,
                "degrees": study.groups.degrees,
                "p": study.groups.p,
            },
            "nonparametric": _steps(study),
            "heaps": [asdict(heap) for heap in study.heaps],
            "warnings": [asdict(advice) for advice in (*warnings, *study.warnings)],
        }
    )


def bands(keys: Sequence[str], band: Band | None) -> Json:
    if band is None:
        return {}
    rows = zip(keys, band.value, band.lower, band.upper, strict=True)
    return {key: {"value": value, "lower": low, "upper": high} for key, value, low, high in rows}


def _key(number: float) -> str:
    return f"{number:.12g}"


def _headline(study: Study) -> str:
    unit = study.settings.unit
    if study.review:
        return headline(study.review, unit)
    best = study.best or study.candidates["weibull"]
    if best.fit:
        return summary(best.name, best.fit, best.rejected, unit)
    assert best.obstacle
    return summary_without_fit(best.obstacle, best.obstacle_ages)


def _hazard(study: Study) -> str | None:
    if not study.fit or study.trend == Trend.UNKNOWN or study.settings.given is not None:
        return None
    return hazard_meaning(study.fit.distribution, study.lives, study.trend, study.settings.unit)


def _fit(study: Study, candidate: Candidate, ages: list[str]) -> Json:
    settings, fit, test = study.settings, candidate.fit, candidate.test
    result: Json = {
        "label": LABELS[candidate.name],
        "status": "ok" if fit else "no_estimate",
        "reason": candidate.reason or None,
        "method": fit and fit.method,
        "params": fit and fit.params,
        "loglik": fit and fit.loglik,
        "aicc": fit and fit.aicc,
        "r": candidate.r,
        "mean": fit and fit.distribution.mean,
        "sd": fit and fit.distribution.sd,
        "rejected": candidate.rejected if fit else None,
        "rejection": candidate.rejection or None,
        "ks": {
            "d": candidate.ks_d,
            "critical": None if settings.brief else ks_limit(study.lives.units),
            "p": test and test.ks_p,
            "samples": test and test.copies,
        },
        "ad": {"statistic": test and test.ad, "p": test and test.ad_p},
        "b_life": bands(list(map(_key, settings.percents)), candidate.b_life),
        "reliability": bands(ages, candidate.reliability),
        "bounds_reason": GAPS[candidate.gap] if candidate.gap else None,
    }
    if candidate.name == "weibull3" and study.points:
        result["thresholds"] = table_by_threshold(study.lives, study.points, fit, settings.method)
    return result


def _cost(study: Study, cost: Replacement) -> Json:
    saving = 1 - cost.cost_rate / cost.run_to_failure if cost.age else None
    result = {"age": cost.age, "cost_rate": cost.cost_rate, "saving": saving}
    if not (study.review and study.fit and study.review.policy.restores):
        return result
    # Safety outranks cost.
    ceiling = min(study.review.age_at_target or 0, study.review.policy.limit or math.inf)
    allowed = min(cost.age or math.inf, ceiling) or None
    rate = allowed and AgeReplacement(study.fit.distribution).cost_rate(allowed, cost.ratio)
    safe = {"meets_target": allowed == cost.age and bool(allowed), "allowed_age": allowed}
    return result | safe | {"allowed_cost_rate": rate}


def _review(study: Study, review: Review) -> Json:
    result = asdict(review)
    target = review.policy.target
    for rung in result["rungs"]:
        rung["meets"] = None if math.isnan(rung["value"]) else rung["value"] >= target
        rung["proven"] = rung["lower"] >= target
    for opinion in result["opinions"]:
        opinion["label"] = LABELS[opinion["family"]]
    result["records"] = {_key(record["interval"]): record for record in result["records"]}
    sentences = explain(review, study.lives, study.settings.unit, study.failed_on_fit)
    return result | {"next_rung": review.next_rung, "explanation": sentences}


def _advice(study: Study) -> Json | None:
    if not study.advice:
        return None
    sentence = advice_sentence(study.advice, study.lives.failures, study.settings.unit)
    return asdict(study.advice) | {"explanation": sentence}


def _subset(subset: Subset) -> Json:
    fit = subset.fit
    return {
        "name": subset.name,
        "units": subset.units,
        "failures": subset.failures,
        "family": fit and fit.distribution.family.name,
        "params": fit and fit.params,
        "b10": fit and fit.distribution.quantile(0.1),
        "reason": why_no_estimate(subset.obstacle) if subset.obstacle else None,
    }


def _modes(study: Study, ages: list[str]) -> Json | None:
    if not study.modes:
        return None
    combined = combined_reliability(study.modes, np.array(study.settings.ages))
    return {
        "modes": [_subset(mode) for mode in study.modes],
        "reliability": None if combined is None else dict(zip(ages, combined, strict=True)),
    }


def _steps(study: Study) -> Json | None:
    steps = study.steps
    if steps is None:
        return None
    some = np.unique(np.linspace(0, steps.age.size - 1, min(steps.age.size, 500)).astype(int))
    return {
        "method": "turnbull" if study.lives.windowed.any() else "kaplan_meier",
        "given_survival_to": steps.start,
        "age": steps.age[some],
        "reliability": 1 - steps.failed[some],
    }
