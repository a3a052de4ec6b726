"""A study's cautions as warnings: what could mislead, and what to do about it."""

from __future__ import annotations

from dataclasses import dataclass

from ..common import MIN_FAILURES
from ..diagnosis.cautions import Caution, Concern
from .compounds import compound_meaning
from .fits import GAPS, family_name, why_rejected
from .numbers import amount, figure


@dataclass(frozen=True)
class Advice:
    code: str
    message: str
    next_step: str


# Each concern's message and next step. `_figures` fills in the braces.
TEXTS = {
    Concern.FEW_FAILURES: (
        f"Failures in service: {{failures}}. Under {MIN_FAILURES}, a fit is very uncertain.",
        "Read the bounds rather than the estimate, or give a known shape (Weibayes).",
    ),
    Concern.NO_SURVIVORS: (
        "Every unit in these records failed. If units still in service were left out, lives look "
        "shorter than they are.",
        "Add each installed or shelved unit at its present age.",
    ),
    Concern.FAILED_ON_FIT: (
        "Failures with no time in service: {failures}. They are counted, but kept out of the fit, "
        "so its reliability is for units that worked when fitted.",
        "Check that their ages were recorded; if so, look at repair and installation quality.",
    ),
    Concern.HEAPING: (
        "{heaped} of {failures} failures lie at {heap}. They were probably found at an inspection "
        "there, and happened earlier.",
        "If there is an inspection at about {inspection}, refit them as intervals.",
    ),
    Concern.NO_AGE_TREND: (
        "Older units were not found failed clearly more often than younger ones, so these "
        "inspections say little about when failures begin.",
        "Check which finding means a failure, and inspect units over a wider range of ages.",
    ),
    Concern.PLOT_UNSETTLED: (
        "The plotted points (Turnbull's estimate) did not settle, so they and the K-S distance "
        "are rough.",
        "Rely on the maximum-likelihood fit and its fit test, which do not use them.",
    ),
    Concern.NO_FIT_ACCEPTED: (
        "The fit test rejects every family tried, so treat the numbers as rough.",
        "Look at the probability plot for a bend or a step: fit by failure mode or group, or "
        "refit failures found at inspections as intervals.",
    ),
    Concern.FIT_REJECTED: (
        "The {family} is rejected: {rejection}.",
        "Use a family that passes, or justify this one.",
    ),
    Concern.FIT_UNTESTED: (
        "The fit test of the {family} could not be finished, because too few simulated samples "
        "had an estimate. The fit has not passed it.",
        "Judge the fit by the probability plot, and add more lives.",
    ),
    Concern.BOUNDS_OPEN: (
        "The {family} is poorly pinned down by these records. {gap}",
        "Do not rely on the estimate where a bound is missing. Add more lives.",
    ),
    Concern.NO_WEAR_OUT: (
        "The records do not show the chance of failing rising with age. Without wear-out, a "
        "shorter replacement interval prevents nothing.",
        "Compare failures before and after a change; consider inspection or redesign instead.",
    ),
    Concern.EXTRAPOLATION: (
        "Results at {age} lie beyond the oldest age seen, {oldest}. They rest on the family's "
        "shape alone.",
        "Do not rely on them until some units have run that long.",
    ),
    Concern.NEGATIVE_AGES: (
        "The normal puts {chance:.1%} of failures before age 0, which is impossible.",
        "For early ages, prefer the Weibull or the lognormal.",
    ),
    Concern.TWO_POPULATIONS: (
        "One simple curve does not describe these lives. {meaning}",
        "Look for what sets the early failures apart: supplier, batch, shop, installation or "
        "failure mode. Then study each by itself.",
    ),
    Concern.GROUPS_DIFFER: (
        "The groups do not share one life distribution (p = {chance:.2g}).",
        "Study each group by itself; one interval for all may be too long for the worst.",
    ),
}
UNWATCHED = (
    "No unit was watched from {unwatched}. Results that depend on those ages rest on the "
    "family's shape alone.",
    "Add the records of units that went through those ages.",
)


def advice(caution: Caution, unit: str) -> Advice:
    """The warning for a caution."""
    message, next_step = UNWATCHED if caution.gap else TEXTS[caution.concern]
    figures = _figures(caution, unit)
    return Advice(caution.concern, message.format(**figures), next_step.format(**figures))


def _figures(caution: Caution, unit: str) -> dict[str, object]:
    figures: dict[str, object] = {
        "failures": f"{caution.failures:,}",
        "chance": caution.chance,
        "age": amount(caution.age, unit),
        "oldest": amount(caution.oldest, unit),
    }
    if caution.gap:
        figures["unwatched"] = f"{figure(caution.gap[0])} to {amount(caution.gap[1], unit)}"
    if heap := caution.heap:
        ages = amount(heap.last, unit)
        figures["heap"] = f"{figure(heap.first)} to {ages}" if heap.first < heap.last else ages
        figures["heaped"] = f"{heap.failures:,}"
        figures["inspection"] = amount(heap.inspection, unit)
    if family := caution.family:
        figures["family"] = family_name(family.name)
        figures["rejection"] = why_rejected(family.objections)
        figures["gap"] = GAPS[family.gap] if family.gap else ""
        if family.fit and caution.concern == Concern.TWO_POPULATIONS:
            figures["meaning"] = compound_meaning(family.fit.distribution, caution.oldest, unit)
    return figures
