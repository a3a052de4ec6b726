"""What the records show with no family assumed, and the K-S band around the fit."""

from __future__ import annotations

import numpy as np

from ..engine import Fit, Study
from ..engine.diagnosis.ks_limit import ks_limit
from . import base
from .base import Chart, Figure


def observed_steps(study: Study, fit: Fit | None) -> Figure:
    """The nonparametric estimate of the share failed, in per cent."""
    steps = study.steps
    assert steps
    unseen = float(fit.distribution.cdf(steps.start)) if fit and steps.start else 0.0
    some = base.thinned(steps.age.size)
    age, failed = steps.age[some], 100 * steps.anchored(unseen)[some]
    if study.lives.windowed.any():
        return base.points("Observed (Turnbull)", age, failed)
    age = np.concatenate([[steps.start], age, [study.lives.oldest]])
    failed = np.concatenate([[100 * unseen], failed, failed[-1:]])
    style = {"shape": "hv", "width": 1.5}
    return base.line("Observed (Kaplan-Meier)", age, failed, base.INK, line=style)


def ks_band(study: Study) -> Chart | None:
    if not study.lives.failures:
        return None
    fit, unit = study.fit, study.settings.unit
    axes = base.axis(base.with_unit("Age", unit)), base.axis("Failed (%)", rangemode="tozero")
    if fit is None:
        caption = "What the records show with no family assumed."
        return Chart("Share failed", caption, base.layout([observed_steps(study, None)], *axes))
    critical = ks_limit(study.lives.units)
    ages = np.linspace(0, study.lives.last_seen.max() * 1.05, 150)
    share = fit.distribution.cdf(ages)
    low, high = (100 * np.clip(share + side * critical, 0, 1) for side in (-1, 1))
    traces = [
        *base.band(f"K-S band (±{critical:.3f})", ages, low, high),
        base.line("Fit", ages, 100 * share),
        observed_steps(study, fit),
    ]
    caption = (
        "The textbook 5% band. It is lenient when the fit comes from the same lives, and takes no "
        "account of survivors, so the bootstrap test decides."
    )
    return Chart("K-S band", caption, base.layout(traces, *axes))
