"""The ages, axis and bounds that a study's charts share."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..engine import Band, Bounds, Fit, Study
from ..engine.common import Array
from . import base
from .base import Figure

# With this many failures, Fisher's bounds differ from the likelihood's by less than a line's width.
MANY_FAILURES = 1500


def age_axis(study: Study, title: str = "Age") -> Figure:
    return base.axis(base.with_unit(title, study.settings.unit), rangemode="tozero")


def ages_seen(study: Study, size: int = 40) -> Array:
    """Evenly spaced ages from 0 to a little past the oldest on record."""
    top = float(study.lives.last_seen.max(initial=0))
    if study.fit and not top:
        curve = study.fit.distribution
        top = float(curve.quantile(0.99 * curve.cdf(np.inf) if "share" in curve.params else 0.99))
    return np.linspace(0, 1.1 * top, size)


def drawn_bounds(study: Study, fit: Fit, ages: Array) -> Band:
    """The fit's reliability at these ages, with the bounds to draw around it."""
    limits: Bounds = study.settings.limits
    if fit.lives.failures > MANY_FAILURES:
        limits = replace(limits, kind="fisher")
    return limits.reliability(fit, ages)


def bounds_name(study: Study) -> str:
    return f"{100 * study.settings.confidence:g}% bounds"
