"""What an admin asks for each of many parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from ..grading import suggest
from ..models import Grade, Part

# Stands in place of a grade, for the one that each part's own attributes suggest.
AS_SUGGESTED = "As suggested"
NO_SUGGESTION = "No grade is suggested for it. Say what it does, or choose a grade."


@dataclass(frozen=True)
class Wish:
    """New values for one part, by field, or else why it cannot have them.

    A refused row of a file may name no part.
    """

    label: str
    part: Part | None
    values: Mapping[str, Any] = field(default_factory=dict)
    refusal: str = ""


def wish_for(part: Part, values: Mapping[str, Any], grades: Mapping[int, Grade]) -> Wish:
    """Return the wish for those of the values that the part does not have yet."""
    values = dict(values)
    if values.get("grade") == AS_SUGGESTED:
        del values["grade"]
        suggestion = suggest(edited(part, values))
        if suggestion is None or suggestion.grade not in grades:
            return Wish(part.number, part, refusal=NO_SUGGESTION)
        values["grade"] = grades[suggestion.grade]
    return Wish(part.number, part, {k: v for k, v in values.items() if getattr(part, k) != v})


def same_for_all(parts: Iterable[Part], values: Mapping[str, Any], unit: str) -> list[Wish]:
    """Return a wish for each part. An interval or ladder goes only to those that count `unit`."""
    grades = grades_by_number()
    needs_unit = "interval" in values or "ladder" in values
    wishes = []
    for part in parts:
        if needs_unit and part.unit != unit:
            refusal = f"It counts {part.unit}, but the interval and ladder are in {unit}."
            wishes.append(Wish(part.number, part, refusal=refusal))
        else:
            wishes.append(wish_for(part, values, grades))
    return wishes


def edited(part: Part, values: Mapping[str, Any]) -> Part:
    """Return a copy of the part with those values, unsaved."""
    new = copy(part)
    for name, value in values.items():
        setattr(new, name, value)
    return new


def grades_by_number() -> dict[int, Grade]:
    return {grade.number: grade for grade in Grade.objects.all()}
