"""The fitted distribution's curves: CDF, density, hazard and reliability at all ages."""

from __future__ import annotations

from ..engine import Study
from . import base
from .base import Chart
from .nonparametric import observed_steps
from .study_scales import age_axis, ages_seen, bounds_name, drawn_bounds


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
