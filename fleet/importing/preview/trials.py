"""Reading a checked file again under each answer that its questions allow."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from ..opening import with_answers
from ..storing.checking import Check, check
from .questions import Trial, add_effects, sample_of
from .read_back import trial_figures


def try_answers(result: Check, reports: list[dict[str, Any]]) -> None:
    """Add to the questions in the sheets' reports what each answer would do."""
    asked = [(i, question) for i, report in enumerate(reports) for question in report["questions"]]
    if not asked:
        return
    sheets, caveat = sample_of(result.sheets)

    def attempt(key: str, value: str) -> Trial:
        mappings = deepcopy(result.mappings)
        for index in [index for index, question in asked if question["key"] == key]:
            mappings = with_answers(sheets, mappings, {key: value}, index)
        again = check(sheets, mappings, lambda share, message: None)
        readings = again.readings.values()
        missing = [need for reading in readings for need in reading.missing]
        parts, left_out = trial_figures(again)
        return Trial(
            parts,
            {key for reading in readings for key in reading.questions},
            len(again.problems),
            f"no column holds the {missing[0]}" if missing else "",
            left_out,
        )

    add_effects([question for _, question in asked], attempt, caveat)
