"""What the records alone show of reliability, against the target and the ladder's rungs."""

from __future__ import annotations

import numpy as np

from ..engine import Study
from ..engine.decisions.records import bound
from ..engine.decisions.verdict import Review
from . import base
from .base import Chart, Figure
from .reliability import rung_label
from .study_scales import age_axis

CAPTION = (
    "The records prove a rung if the lower bound is above the target there. It assumes no "
    "distribution. Ages at which no unit was watched are shaded."
)
AT_RISK = "The numbers along the top are the units at risk."
AFTER_A_GAP = (
    "From the first shaded age on, the lower bound is 0, and the records' line leaves out any "
    "failures at the shaded ages."
)


def records(study: Study) -> Chart | None:
    review, lives = study.review, study.lives.merged()
    if not (review and study.steps and len(lives)):
        return None
    policy = review.policy
    top = 1.15 * max(review.next_rung or 0, policy.interval)
    rungs = policy.rungs[policy.rungs < top]
    unwatched = bound.unwatched(lives)
    if policy.restores:
        ages = np.union1d(np.linspace(top / 200, top, 80), rungs)
        values = np.where(ages <= lives.oldest, bound.estimate_at(study.steps, ages), np.nan)
        for start, end in unwatched:
            values[(ages > start) & (ages < end)] = np.nan
        lower = np.array([bound.lower_bound(lives, age) for age in ages])
    else:
        ages = rungs
        values, lower = np.array([(r.value, r.lower) for r in review.records[: ages.size]]).T
    traces = [
        base.line("Records", ages, values, base.INK),
        base.line("95% lower bound", ages, lower),
        base.line(f"Target {policy.target:g}", [0, top], [policy.target] * 2, base.RED, "dash"),
    ]
    if study.fit:
        fitted = policy.reliability(study.fit.distribution, ages, lives.oldest)
        traces.append(base.line("Fit", ages, fitted, base.GREY, "dot"))
    marks = base.uprights([(age, rung_label(age, review)) for age in rungs.tolist()])
    if policy.restores:
        gaps = [*unwatched, (float(lives.last_seen.max()), top)]
        marks["shapes"] += [_shade(start, min(end, top)) for start, end in gaps if start < top][:20]
        marks["annotations"] += _at_risk(study, top)
    title = "Age" if policy.restores else "Interval between inspections"
    x = age_axis(study, title) | {"range": [0, top]}
    y = base.axis("Reliability", range=_heights(review, top))
    caption = f"{CAPTION} {AT_RISK}" if policy.restores else CAPTION.rpartition(" Ages")[0]
    if policy.restores and unwatched and unwatched[0][0] < top:
        caption += f" {AFTER_A_GAP}"
    return Chart("What the records prove", caption, base.layout(traces, x, y, **marks))


def _heights(review: Review, top: float) -> list[float]:
    """Return a range that shows the target and the rungs, and is not squeezed by a bound of 0."""
    near = [record for record in review.records if record.interval < top]
    shown = [review.policy.target, *(r.value for r in near), *(r.lower for r in near if r.lower)]
    depth = min(1.0, 1.4 * (1 - float(np.nanmin(shown))))
    return [1 - depth, 1 + 0.12 * depth]


def _shade(start: float, end: float) -> Figure:
    place = {"type": "rect", "x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper"}
    return place | {"fillcolor": base.GRID, "opacity": 0.7, "line": {"width": 0}, "layer": "below"}


def _at_risk(study: Study, top: float) -> list[Figure]:
    ages = top * np.linspace(0.04, 0.96, 8)
    label = {"y": 1, "yref": "paper", "yanchor": "top", "showarrow": False}
    counts = bound.at_risk(study.lives, ages)
    return [
        label | {"x": x, "text": f"{n:,.0f}"} for x, n in zip(ages.tolist(), counts, strict=True)
    ]
