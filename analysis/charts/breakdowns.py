"""Charts of the lives taken apart: by age, by failure mode and by group."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..engine import Study
from ..engine.diagnosis.subsets import Subset, combined_reliability, mode_counts
from . import base
from .base import Chart, Figure
from .study_scales import age_axis, ages_seen

UNNAMED = "(not stated)"
MOST_BARS = 15


def histogram(study: Study) -> Chart | None:
    lives = study.lives
    if not len(lives):
        return None
    ages = np.where(lives.one_shot, lives.last_seen, lives.midpoints)
    wanted = (np.ptp(ages) or ages.max()) / np.clip(np.sqrt(lives.units) * 1.5, 6, 40)
    decade = 10 ** np.floor(np.log10(wanted))
    width = decade * min(step for step in (1, 2, 2.5, 5, 10) if step * decade >= wanted)
    edges = width * np.arange(ages.min() // width, ages.max() // width + 2)
    traces = [
        base.bars(
            name,
            edges[:-1] + width / 2,
            np.histogram(ages, edges, weights=weight)[0],
            colour,
            width=width * 0.95,
        )
        for name, weight, colour in (
            ("Failures", lives.count * lives.failed, base.BLUE),
            ("Survivors", lives.count * ~lives.failed, "#b7c0ca"),
        )
    ]
    caption = "Units by the age at which they failed, or were last seen sound."
    x = base.axis(base.with_unit("Age", study.settings.unit))
    drawn = base.layout(traces, x, base.axis("Units"), barmode="stack")
    return Chart("Histogram", caption, drawn)


def pareto(study: Study) -> Chart | None:
    totals = mode_counts(study.lives)
    if not any(totals):
        return None
    names, counts = [base.safe(mode or UNNAMED) for mode in totals], list(totals.values())
    if len(names) > MOST_BARS:
        names = [*names[: MOST_BARS - 1], "(all others)"]
        counts = [*counts[: MOST_BARS - 1], sum(counts[MOST_BARS - 1 :])]
    running = 100 * np.cumsum(counts) / sum(counts)
    traces = [
        base.bars("Failures", names, counts),
        base.line("Running share", names, running, base.ORANGE, yaxis="y2", mode="lines+markers"),
    ]
    share = base.axis(
        "Running share (%)",
        overlaying="y",
        side="right",
        range=[0, 105],
        showgrid=False,
        tickmode="linear",
        dtick=20,
    )
    drawn = base.layout(
        traces, base.axis("Failure mode", type="category"), base.axis("Failures"), yaxis2=share
    )
    return Chart("Failure modes", "The commonest mode first.", drawn)


def by_mode(study: Study) -> Chart | None:
    traces = _reliabilities(study, study.modes)
    if not traces:
        return None
    ages = ages_seen(study, 120)
    combined = combined_reliability(study.modes, ages)
    caption = "Each mode is fitted with the others as survivors. "
    if combined is None:
        caption += "A mode has no estimate, so their product would overstate reliability."
    else:
        traces.append(base.line("All modes", ages, combined, base.INK, line={"width": 3}))
        caption += "If they are independent, the part's reliability is their product."
    return Chart("Reliability by mode", caption, _layout(study, traces))


def by_group(study: Study) -> Chart | None:
    traces = _reliabilities(study, study.groups.groups if study.groups else ())
    if not traces:
        return None
    return Chart("Reliability by group", "Each group fitted by itself.", _layout(study, traces))


def _reliabilities(study: Study, subsets: Sequence[Subset]) -> list[Figure]:
    ages = ages_seen(study, 120)
    return [
        base.series(base.safe(s.name or UNNAMED), ages, s.fit.distribution.reliability(ages), i)
        for i, s in enumerate(subsets)
        if s.fit
    ]


def _layout(study: Study, traces: list[Figure]) -> Figure:
    return base.layout(traces, age_axis(study), base.axis("Reliability"), showlegend=True)
