"""The life distribution behind a forecast from records."""

from __future__ import annotations

import numpy as np

from ...engine import Distribution, Fit, Lives, NoEstimate, fit
from ...engine.estimation.fitting import given
from ...engine.families import LABELS
from ...engine.wording.numbers import counted, figure
from ...studies.choices import narrowing
from .removals import Scope

# With fewer, the standard error of a Weibull shape is over a third of the shape itself.
FEWEST_FAILURES = 5
NOT_APPLIED = {"date_from", "date_to", "exclusions", "inspection_ages", "method"}


def fitted(
    lives: Lives, scope: Scope, selected: str | None, earlier: Fit | None
) -> tuple[Fit | None, str]:
    """Return the fit and a sentence on it, or None and the reason.

    The family is the one that the planner named, else the `selected` one, else the Weibull.
    `earlier` is reused if it is of that family and of these very lives.
    """
    choices = scope.choices
    shape, threshold = choices.get("shape"), choices.get("threshold")
    family = choices.get("family") or selected or "weibull"
    if not choices.get("family") and (shape or threshold is not None):
        family = "weibull" if threshold is None else "weibull3"
    failures = counted(lives.failures, "failure")
    if choices.get("given") and len(lives):
        found = given(lives, Distribution.of(family, **choices["given"]))
        return found, f"The age model is given: {_described(found)}."
    if lives.failures < (1 if shape else FEWEST_FAILURES):
        return None, f"The records have {failures} with a usable age, too few for an age model."
    if earlier and earlier.distribution.family.name == family and _same(earlier.lives, lives):
        found = earlier
    else:
        try:
            found = fit(lives, family, shape=shape, threshold=threshold)
        except NoEstimate:
            return None, f"No {LABELS[family]} distribution can be fitted to the {failures}."
    return found, (
        f"The age model is {_described(found)}. It is fitted to {failures}, and counts each "
        "life only from the day when the recording of removals began."
    )


def scope_notes(scope: Scope) -> list[str]:
    """Return sentences on which of a study's choices the forecast follows."""
    choices = scope.choices
    notes = narrowing({key: value for key, value in choices.items() if key not in NOT_APPLIED})
    if narrowing({key: value for key, value in choices.items() if key in NOT_APPLIED}):
        notes.append(
            "The study's dates, exclusions and inspection ages are not applied, because every "
            "failure on record needs a spare."
        )
    return notes


def _described(found: Fit) -> str:
    values = (f"{name.replace('_', ' ')} {figure(value)}" for name, value in found.params.items())
    return f"{LABELS[found.distribution.family.name]} ({', '.join(values)})"


def _same(a: Lives, b: Lives) -> bool:
    columns = ("entry", "lower", "upper", "count")
    return all(np.array_equal(getattr(a, name), getattr(b, name)) for name in columns)
