"""Where a proposal departs from its study, and so needs a justification."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...engine.decisions.verdict import Action, Basis
from ...studies import made_better_wording as wording
from ...studies.choices import narrowing, removals_missing
from ...studies.made_better import MADE_BETTER
from ...studies.models import Study
from .unearned import unearned_by_trial


def lengthens(policy: Mapping[str, Any], interval: float, first_interval: float | None) -> bool:
    """Whether either the interval or the first inspection would come later than under `policy`."""
    first_was = policy["first_interval"] or policy["interval"]
    return interval > policy["interval"] or (first_interval or interval) > first_was


def departures(study: Study, interval: float, first_interval: float | None = None) -> list[str]:
    """A sentence for each thing about a proposal that needs a justification."""
    assert study.result
    review, unit = study.result["review"], study.result["unit"]
    found = []
    selected = study.result["fits"].get(study.result["selected"])
    if review["action"] == Action.INSUFFICIENT_DATA:
        found.append("The study gives no recommendation.")
    elif interval != review["interval"]:
        found.append(f"The study recommends {review['interval']:,.10g} {unit}.")
    if review["first_interval"] not in (None, first_interval or interval):
        found.append(
            f"The study recommends a first inspection at {review['first_interval']:,.10g} {unit}."
        )
    longer = lengthens(review["policy"], interval, first_interval)
    if review.get("basis") == Basis.ASSUMED and longer:
        found.append("The extension rests on an assumed distribution, not on the records alone.")
    if longer:
        found += unearned_by_trial(study)
    if selected and selected["rejected"]:
        found.append(f"The fit is rejected: {selected['rejection']}.")
    codes = {warning["code"] for warning in study.result["warnings"]}
    left_out = codes & {"failures_set_aside", "rows_skipped"}
    if left_out and longer:
        found.append("It extends the interval while failures or bad rows are left out.")
    if removals_missing(study.facts) and longer:
        found.append("It extends the interval while the latest removals may be missing.")
    if longer:
        found += _unsupported(study.result, interval, first_interval)
    return found + narrowing(study.choices)


def _unsupported(result: Mapping[str, Any], interval: float, first: float | None) -> list[str]:
    """A sentence for each verdict beside the study's own that would not give this lengthening."""
    better, unit = result.get(MADE_BETTER), result["unit"]
    if better is None:
        return [wording.NOT_KNOWN]
    found = []
    if not _gives(better["uncorrected"], interval, first):
        found.append(wording.uncorrected_sentence(better, unit))
    if not _gives(better["whole"], interval, first):
        found.append(wording.whole_sentence(better, unit))
    if better["untraced"]:
        found.append("An import that may have held failures of this part was undone.")
    return found


def _gives(verdict: Mapping[str, Any] | None, interval: float, first: float | None) -> bool:
    """Whether a verdict, if there is one, advises intervals at least this long."""
    if verdict is None:
        return True
    return verdict["action"] == Action.EXTEND and not lengthens(verdict, interval, first)
