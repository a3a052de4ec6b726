"""The fitted curves: reliability against the ladder, cost, and the distribution's other faces."""

from __future__ import annotations

import numpy as np

from ..engine import Study
from ..engine.candidates import worst_case
from ..engine.common import Array
from ..engine.decisions.cost import AgeReplacement
from ..engine.wording.numbers import figure, probability
from . import base
from .base import Chart, Figure
from .paper import bounds_name, drawn_bounds, observed_steps


def age_axis(study: Study, title: str = "Age") -> Figure:
    return base.axis(base.with_unit(title, study.settings.unit), rangemode="tozero")


def ages_seen(study: Study, size: int = 40) -> Array:
    top = float(study.lives.last_seen.max(initial=0))
    if study.fit and not top:
        top = float(study.fit.distribution.quantile(0.99))
    return np.linspace(0, 1.1 * top, size)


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
        heights = [rung.value if fit else rung.lower for rung in rungs]
        traces.append(
            base.points(
                "Rungs",
                [rung.interval for rung in rungs],
                heights,
                marker={"size": 9, "symbol": "diamond"},
                text=[
                    f"{r.interval:,g}: R {probability(h)}"
                    for r, h in zip(rungs, heights, strict=True)
                ],
                hoverinfo="text",
            )
        )
        if fit and repeats:
            lower, upper = np.array([(rung.lower, rung.upper) for rung in rungs]).T
            traces[1:1] = base.band("90% bounds", [rung.interval for rung in rungs], lower, upper)
        for rung in rungs:
            role = {review.interval: " advised", policy.interval: " now"}.get(rung.interval, "")
            marks.append((rung.interval, f"{rung.interval:,g}{role}"))
        caption = (
            "An interval must keep the curve above the target; to extend, so must the lower bound."
        )
    x = age_axis(study, "Interval between inspections" if repeats else "Age")
    return Chart(
        "Reliability",
        caption,
        base.layout(traces, x, base.axis("Reliability"), **base.uprights(marks)),
    )


def cost(study: Study, ratio: float, planned_cost: float | None, assumed: bool) -> Chart | None:
    if not study.fit:
        return None
    service = AgeReplacement(study.fit.distribution)
    best = service.best(ratio)
    if not 0 < best.cost_rate < np.inf:
        return None
    unit, scale = study.settings.unit, 1000 * (planned_cost or 1)
    top = max(float(study.fit.distribution.quantile(0.9)), 1.5 * (best.age or 0))
    top = min(top, 4 * best.age) if best.age else top
    ages = np.linspace(0, top, 201)[1:]
    traces = [
        base.line("Replace at this age", ages, scale * service.cost_rate(ages, ratio)),
        base.line("Run to failure", [0, top], [scale * best.run_to_failure] * 2, base.GREY, "dash"),
    ]
    caption = "No costs are on record. " * assumed
    caption += f"If a failure costs {figure(ratio, 3)} times a planned replacement, "
    if best.age:
        look = {"size": 11, "symbol": "diamond"}
        name = f"Minimum at {figure(best.age)} {base.safe(unit)}"
        traces.append(
            base.points(name, [best.age], [scale * best.cost_rate], base.ORANGE, marker=look)
        )
        saving = 1 - best.cost_rate / best.run_to_failure
        caption += (
            f"replacing at {figure(best.age)} {unit} saves {saving:.1%} on running to failure."
        )
        caption += " No unit on record has run that long." * bool(best.age > study.lives.oldest)
    else:
        caption += "running to failure is cheapest."
    marks = []
    if study.review and study.review.policy.restores:
        safe_age = study.review.age_at_target or 0
        if (best.age or np.inf) > safe_age:
            caption += " That misses the grade's target, and safety outranks cost."
        if 0 < safe_age < top:
            marks.append((safe_age, "target missed from here"))
    what = "Cost" if planned_cost else "Relative cost"
    high = scale * max(1.4 * best.run_to_failure, 2 * best.cost_rate)
    y = base.axis(f"{what} per 1,000 {base.safe(unit)}", range=[0, high])
    return Chart(
        "Cost",
        caption,
        base.layout(traces, age_axis(study, "Replacement age"), y, **base.uprights(marks)),
    )


def cdf(study: Study) -> Chart | None:
    if not study.fit:
        return None
    ages = ages_seen(study)
    limits = drawn_bounds(study, study.fit, ages)
    traces = base.band(bounds_name(study), ages, 100 * (1 - limits.upper), 100 * (1 - limits.lower))
    traces.append(base.line("Fit", ages, 100 * (1 - limits.value)))
    if study.lives.failures:
        traces.append(observed_steps(study, study.fit))
    drawn = base.layout(traces, age_axis(study), base.axis("Failed (%)", rangemode="tozero"))
    return Chart("Share failed (CDF)", "The share of new units failed by each age.", drawn)


def density(study: Study) -> Chart | None:
    return _rate(study, "pdf", "Density", "Where failures fall among units that start new.")


def hazard(study: Study) -> Chart | None:
    return _rate(study, "hazard", "Hazard", "How fast units that have reached each age fail.")


def survival(study: Study) -> Chart | None:
    """The whole reliability curve, where the first chart shows only the ladder's stretch."""
    if not (study.fit and study.review):
        return None
    ages = ages_seen(study, 200)
    traces = [base.line("Fit", ages, study.fit.distribution.reliability(ages))]
    drawn = base.layout(traces, age_axis(study), base.axis("Reliability", range=[0, 1.01]))
    return Chart("Reliability at all ages", "The share of new units still sound.", drawn)


def _rate(study: Study, curve: str, title: str, caption: str) -> Chart | None:
    if not study.fit:
        return None
    ages = ages_seen(study, 201)[1:]
    traces = [base.line("Fit", ages, 1000 * getattr(study.fit.distribution, curve)(ages))]
    y = base.axis(
        f"Failures per unit per 1,000 {base.safe(study.settings.unit)}", rangemode="tozero"
    )
    return Chart(title, caption, base.layout(traces, age_axis(study), y))
