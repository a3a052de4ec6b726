"""Reliability against the target and the ladder's rungs."""

from __future__ import annotations

import numpy as np

from ..engine import Study
from ..engine.candidates import worst_case
from ..engine.decisions.verdict import Review, Rung
from ..engine.wording.numbers import probability
from . import base
from .base import Chart, Figure
from .study_scales import age_axis, ages_seen, bounds_name, drawn_bounds


def reliability(study: Study) -> Chart | None:
    review, fit = study.review, study.fit
    worst = worst_case(study.lives, study.settings)
    if not (fit or worst):
        return None
    policy = review.policy if review else None
    ages = ages_seen(study)
    if review and policy:
        # Far rungs would squeeze the ones that the verdict is about.
        top = 1.15 * max(review.next_rung or 0, policy.interval)
        ages = np.union1d(np.linspace(0, top, 30), policy.rungs[policy.rungs < top])
    repeats = policy is not None and not policy.restores

    traces = []
    if fit and policy and repeats:
        traces.append(
            base.line("Fit", ages, policy.reliability(fit.distribution, ages, study.lives.oldest))
        )
    elif fit:
        limits = drawn_bounds(study, fit, ages)
        traces += base.band(bounds_name(study), ages, limits.lower, limits.upper)
        traces.append(base.line("Fit", ages, limits.value))
    elif worst:
        lowest = (
            policy.reliability(worst, ages, study.lives.oldest)
            if policy
            else worst.reliability(ages)
        )
        traces.append(base.line("Weibayes lower bound", ages, lowest))
    caption = "The share of new units still sound at each age."
    marks = []
    if review and policy:
        traces.append(
            base.line(
                f"Target {policy.target:g}", ages[[0, -1]], [policy.target] * 2, base.RED, "dash"
            )
        )
        rungs = [rung for rung in review.rungs if rung.interval <= ages[-1]]
        traces.append(_rung_points(rungs, fitted=fit is not None))
        if fit and repeats:
            lower, upper = np.array([(rung.lower, rung.upper) for rung in rungs]).T
            band = base.band("90% bounds", [rung.interval for rung in rungs], lower, upper)
            fit_line, *overlays = traces
            traces = [fit_line, *band, *overlays]
        marks = [(rung.interval, rung_label(rung.interval, review)) for rung in rungs]
        caption = "The fitted curve explains the records, but proves no extension by itself."
    x = age_axis(study, "Interval between inspections" if repeats else "Age")
    return Chart(
        "Reliability",
        caption,
        base.layout(traces, x, base.axis("Reliability"), **base.uprights(marks)),
    )


def _rung_points(rungs: list[Rung], fitted: bool) -> Figure:
    """A marker at each rung: on the estimate, or without a fit on the lower bound."""
    ages = [rung.interval for rung in rungs]
    heights = [rung.value if fitted else rung.lower for rung in rungs]
    labels = [f"{age:,g}: R {probability(r)}" for age, r in zip(ages, heights, strict=True)]
    marker = {"size": 9, "symbol": "diamond"}
    return base.points("Rungs", ages, heights, marker=marker, text=labels, hoverinfo="text")


def rung_label(age: float, review: Review) -> str:
    label = f"{age:,g}"
    if age == review.policy.interval:
        return f"{label} now"
    if age == review.interval:
        return f"{label} advised"
    return label
