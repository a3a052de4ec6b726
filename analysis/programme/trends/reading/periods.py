"""Counts for whole periods, such as the failures of each month, whose exact ages are not known."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fleet.importing.problems import Question
from relweb.core.errors import Refused

from .rows import Mark
from .table import Choices
from .words import Kind

COUNTS = Question(
    "counts",
    "When did the events that a row counts happen?",
    {
        "period": "In the period that ends at the row's age, and starts at the system's row before",
        "running": "At any time up to the row's age: the count is the system's running total",
        "exact": "All at the row's own age",
    },
)
SPREAD = (
    "Each row's events are spread evenly over its period. The mean count is exact at the ends of "
    "periods. The power law and the tests are approximate, and miss a change within a period."
)
# Events seldom share one exact age.
MOST_TIED = 0.2
MOST_STEPS = 20


def meaning_of_counts(systems: Mapping[str, list[Mark]], choices: Choices) -> str:
    """Return an answer to `COUNTS`. Ask, unless they are plainly single events.

    Put at the end of its period, each event would be late, and a steady rate would seem to rise.
    """
    counts, ages, empty = [], set(), False
    for marks in systems.values():
        last = max(mark.age for mark in marks)
        events = [mark for mark in marks if mark.kind == Kind.EVENT]
        counts += [mark.count for mark in events if mark.count]
        ages |= {mark.age for mark in events if mark.count}
        empty |= any(not mark.count and 0 < mark.age < last for mark in events)
    tied = sum(counts) - len(ages) > max(2, MOST_TIED * sum(counts))
    if COUNTS.key in choices.answers or empty or tied:
        return choices.answer(COUNTS)
    return "exact"


def take_differences(marks: list[Mark]) -> None:
    """Turn a system's running totals into the counts of its periods."""
    total = 0
    for mark in sorted(marks, key=lambda mark: (mark.age, mark.count)):
        if mark.kind != Kind.EVENT and not mark.count:
            continue
        if mark.count < total:
            raise Refused(f"Row {mark.row}: Its running total is lower than the one before.")
        total, mark.count = mark.count, mark.count - total


def spread(marks: list[Mark]) -> list[Mark]:
    """Return a system's rows, with each row's events at even steps through its period."""
    result, before, last = [], 0.0, 0.0
    for mark in sorted(marks, key=lambda mark: mark.age):
        if mark.age > last:
            before, last = last, mark.age
        if mark.kind == Kind.EVENT and mark.count:
            result += [*_steps(mark, max(before, mark.start or 0.0)), replace(mark, count=0)]
        else:
            result.append(mark)
    return result


def _steps(mark: Mark, start: float) -> Iterator[Mark]:
    if mark.age <= start:
        raise Refused(f"Row {mark.row}: It counts events in a period that has no length.")
    steps = min(mark.count, MOST_STEPS)
    for step in range(steps):
        low, high = (mark.count * edge // steps for edge in (step, step + 1))
        age = start + (mark.age - start) * (low + high) / (2 * mark.count)
        yield replace(mark, age=age, count=high - low)
