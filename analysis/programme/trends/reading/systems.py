"""A file's rows as systems: what the ages mean, and when each system was watched."""

from __future__ import annotations

import math
from datetime import date
from itertools import pairwise

from fleet.importing.problems import Question, quoted
from relweb.core.errors import Refused

from ....engine.recurrence.histories import Span, System, holds, joined
from ....engine.wording.numbers import counted, listed
from ..subject import Subject
from . import periods, words
from .columns import map_columns
from .rows import Mark, RowReader
from .table import Choices, asking, open_table
from .words import Field, Kind

Marks = dict[str, list[Mark]]

AGES = {
    "cumulative": "The system's total age at the row",
    "between": "The time since the system's row above",
}
STARTS = {"new": "From age 0", "first": "From its first row, which is then not counted"}
# Ask about a quiet beginning if a steady rate would give it less often than this.
UNLIKELY = 0.001
# At one age, events belong to the span that ends there, and the next span starts after that.
ORDER = [Kind.EVENT, Kind.OTHER, Kind.END, Kind.START]


def file_subject(data: bytes, choices: Choices) -> Subject:
    """Return the file's systems. What is unclear is refused, with the flag that settles it."""
    table = open_table(data, choices)
    columns = map_columns(table, choices)
    reader = RowReader(table, columns, choices)
    marks = reader.read()
    header = table.headers[columns[Field.AGE]]
    subject = Subject([], "days" if reader.dated else words.unit_of(header), "event")
    read_as = [f"{quoted(table.headers[index])} as the {field}" for field, index in columns.items()]
    subject.notes.append(f"Read {listed(read_as)}.")
    unused = [quoted(h) for i, h in enumerate(table.headers) if i not in columns.values()]
    if unused:
        subject.notes.append(f"Columns not used: {listed(unused)}.")
    if reader.dated:
        _count_days(marks, choices)
    else:
        if _are_gaps(marks, header, choices):
            _add_up(marks, bool(reader.problems))
        _settle_starts(marks, choices)
    counts = periods.meaning_of_counts(marks, choices) if Field.COUNT in columns else "exact"
    if counts == "running":
        for own in marks.values():
            periods.take_differences(own)
    if counts != "exact":
        if reader.problems:
            raise Refused("Counts by period cannot be used without every row. Correct them.")
        marks = {name: periods.spread(own) for name, own in marks.items()}
        subject.notes.append(periods.SPREAD)
    unwatched = []
    for name, own in marks.items():
        if system := _system(name, own, reader.problems):
            subject.systems.append(system)
        else:
            unwatched.append(quoted(name))
    reader.stop_at_problems()
    if not subject.systems:
        raise Refused("No system was watched for any time. Give each row the system's age.")
    if unwatched:
        subject.notes.append(f"Left out, with no time watched: {listed(unwatched)}.")
    subject.notes += [f"Left out. {problem}" for problem in reader.problems]
    return subject


def _has_start(marks: list[Mark]) -> bool:
    """Return whether the file says when the system's watch began."""
    first = min(mark.age for mark in marks)
    return any(m.start is not None or (m.kind == Kind.START and m.age == first) for m in marks)


def _are_gaps(systems: Marks, header: str, choices: Choices) -> bool:
    """Return whether the ages are times between events. Ask, unless they are plainly totals."""
    rising = all(a.age <= b.age for own in systems.values() for a, b in pairwise(own))
    # In a list of gaps, the last one would seldom be the longest in every system.
    chance = 1.0
    for own in systems.values():
        closed = max(own, key=lambda mark: (mark.age, mark.kind == Kind.END)).kind == Kind.END
        chance = chance / len(own) if closed else math.inf
    doubted = words.says(header, f"{words.BETWEEN}|{words.DOUBTFUL}")
    spanned = all(mark.start is not None for own in systems.values() for mark in own)
    if "ages" in choices.answers or doubted or not (rising or spanned or chance < UNLIKELY):
        text = f"What are the numbers in the column {quoted(header)}?"
        return choices.answer(Question("ages", text, AGES)) == "between"
    return False


def _add_up(systems: Marks, rows_lost: bool) -> None:
    if rows_lost:
        raise Refused("Times between events cannot be added up without every row. Correct them.")
    for marks in systems.values():
        total = 0.0
        for mark in marks:
            if mark.start:
                raise Refused(f"Row {mark.row}: A start cannot go with times between events.")
            total += mark.age
            mark.age = round(total, 9)


def _count_days(systems: Marks, choices: Choices) -> None:
    """Turn each system's dates into days since its start."""
    for marks in systems.values():
        if not _has_start(marks):
            _start_on_date(marks, choices)
        origin = min(mark.age if mark.start is None else mark.start for mark in marks)
        for mark in marks:
            mark.age -= origin
            mark.start = None if mark.start is None else mark.start - origin
            mark.end = None if mark.end is None else mark.end - origin


def _start_on_date(marks: list[Mark], choices: Choices) -> None:
    answer = choices.answers.get("start", "")
    if answer == "first":
        _start_at_first(marks)
        return
    try:
        day = date.fromisoformat(answer).toordinal()
    except ValueError:
        text = f"The rows have dates. From when was {quoted(marks[0].system)} watched?"
        options = {"YYYY-MM-DD": "From this date, like the others", "first": STARTS["first"]}
        raise asking(Question("start", text, options)) from None
    if early := [mark for mark in marks if mark.age < day]:
        raise Refused(f"Row {early[0].row}: Its date is before the start, {answer}.")
    marks.append(Mark(0, marks[0].system, day, 0, None, None, None, Kind.START))


def _start_at_first(marks: list[Mark]) -> None:
    first = min(mark.age for mark in marks)
    for mark in marks:
        if mark.age == first:
            mark.kind = Kind.START


def _settle_starts(systems: Marks, choices: Choices) -> None:
    """Ask whether systems were watched from new, if their events begin suspiciously late."""
    unstated = [marks for marks in systems.values() if not _has_start(marks)]
    late, log_chance = [], 0.0
    for marks in unstated:
        ages = [mark.age for mark in marks if mark.kind == Kind.EVENT and mark.count]
        last = max(mark.end or mark.age for mark in marks)
        if ages and last / 3 < min(ages) < last:
            # The chance, at a steady rate, that every event comes this late.
            own = len(ages) * math.log(1 - min(ages) / last)
            log_chance += own
            if own < math.log(UNLIKELY / len(unstated)):
                late.append(marks)
        elif ages and min(ages) < last:
            log_chance = math.inf
    if "start" in choices.answers or late or log_chance < math.log(UNLIKELY):
        text = (
            f"The events of {counted(len(late or unstated), 'system')} begin at a late age. From "
            "when was each system watched? If they differ, give each a row with the event start."
        )
        if choices.answer(Question("start", text, STARTS)) == "first":
            for marks in unstated:
                _start_at_first(marks)


def _system(name: str, marks: list[Mark], problems: list[str]) -> System | None:
    marks = sorted(marks, key=lambda mark: (mark.age, ORDER.index(mark.kind)))
    spans, events = joined(_spans(marks)), []
    for mark in marks:
        if mark.kind == Kind.EVENT and mark.count and holds(spans, mark.age):
            events.append((mark.age, mark.count))
        elif mark.kind == Kind.EVENT and mark.count:
            problems.append(
                f"Row {mark.row}: An event must come after the start of its system's observation, "
                "and not after the end."
            )
        elif mark.kind == Kind.END and spans and mark.age > spans[-1][1]:
            problems.append(f"Row {mark.row}: The system's observation has already ended.")
    if not spans:
        return None
    last = spans[-1][1]
    closed = any(m.end or (m.age == last and (m.kind != Kind.EVENT or not m.count)) for m in marks)
    return System(name, spans, events, bool(events) and events[-1][0] == last and not closed)


def _spans(marks: list[Mark]) -> list[Span]:
    """Return the spans that a system's rows give. The last row ends one that is still open."""
    if any(mark.start is not None for mark in marks):
        first = min(mark.start for mark in marks if mark.start is not None)
        return [(first if m.start is None else m.start, m.end or m.age) for m in marks]
    spans: list[Span] = []
    # A first start with no end before it is where the watch begins, even if events precede it.
    edges = [mark.kind for mark in marks if mark.kind in (Kind.START, Kind.END)]
    start = None if edges[:1] == [Kind.START] else 0.0
    if _has_start(marks):
        start = marks[0].age
    for mark in marks:
        if mark.kind == Kind.START and start is None:
            start = mark.age
        elif mark.kind == Kind.END and start is not None:
            spans.append((start, mark.age))
            start = None
    if start is not None:
        spans.append((start, max(mark.end or mark.age for mark in marks)))
    return spans
