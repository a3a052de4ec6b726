"""The cost of use against the replacement age."""

from __future__ import annotations

import numpy as np

from ..engine import Study
from ..engine.decisions.cost import AgeReplacement
from ..engine.wording.numbers import figure
from . import base
from .base import Chart
from .study_scales import age_axis, ages_seen


def cost(study: Study, ratio: float, planned_cost: float | None, assumed: bool) -> Chart | None:
    """The cost chart, or None without a finite cost. `assumed` means the ratio is a guess."""
    if not study.fit:
        return None
    service = AgeReplacement(study.fit.distribution)
    best = service.best(ratio)
    # In a limited population the long-run cost is 0: in the end only sound units are left.
    limited = study.selected == "weibull_limited"
    if not (limited or 0 < best.cost_rate < np.inf):
        return None
    unit, scale = study.settings.unit, 1000 * (planned_cost or 1)
    top = max(float(study.fit.distribution.quantile(0.9)), 1.5 * (best.age or 0))
    if limited:
        top = float(ages_seen(study)[-1])
    if best.age:
        top = min(top, 4 * best.age)
    ages = np.linspace(0, top, 201)[1:]
    traces = [
        base.line("Replace at this age", ages, scale * service.cost_rate(ages, ratio)),
        base.line("Run to failure", [0, top], [scale * best.run_to_failure] * 2, base.GREY, "dash"),
    ]
    caption = "No costs are on record. " if assumed else ""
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
        if best.age > study.lives.oldest:
            caption += " No unit on record has run that long."
    else:
        caption += "running to failure is cheapest."
    if limited:
        caption += " Its cost tends to 0 only if the sound units really never fail."
    marks = []
    if study.review and study.review.policy.restores:
        safe_age = study.review.age_at_target or 0
        if (best.age or np.inf) > safe_age:
            caption += " That misses the grade's target, and safety outranks cost."
        if 0 < safe_age < top:
            marks.append((safe_age, "target missed from here"))
    what = "Cost" if planned_cost else "Relative cost"
    high = scale * max(1.4 * best.run_to_failure, 2 * best.cost_rate)
    if limited:
        high = scale * float(service.cost_rate(top / 10, ratio))
    y = base.axis(f"{what} per 1,000 {base.safe(unit)}", range=[0, high])
    return Chart(
        "Cost",
        caption,
        base.layout(traces, age_axis(study, "Replacement age"), y, **base.uprights(marks)),
    )
