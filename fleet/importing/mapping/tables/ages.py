"""Which of a life table's columns are ages, limits of an age, or ages at entry."""

from __future__ import annotations

import re
from itertools import pairwise

from ..cell_kinds import Kind
from ..sample import SampleColumn
from ..vocabulary import squeezed
from .claims import Says, is_aside, said_by
from .numbers import could_be_counts, is_a_code, looks_like_names, never_falls, numbers_the_rows
from .states import STATES
from .table import AGES, Table

WINDOW_STATES = {"left", "interval", "leftcensored", "intervalcensored", "right", "rightcensored"}
NO_AGE = {Says.TRUNCATED, Says.AT_RISK, Says.COUNT, Says.SHARE, Says.RUNNING_TOTAL, Says.SIZE}
# Beside an upper limit, these make a column the lower one beyond doubt.
LIMIT_WORDS = {"lower", "left", "lo", "low", "min", "last", "l", "하한"}


def find_age(table: Table) -> None:
    if table.columns_of(*AGES):
        return
    columns = unnamed_ages(table)
    lone = table.free(Kind.NUMBER)
    if len(table.sample.columns) == 1 and lone and not is_aside(lone[0]):
        columns = lone
    columns = columns or _named_as_the_state_is(table)
    ages = [column for column in columns if not could_be_counts(column)] or columns
    dated = any(column.kind == Kind.DATE for column in table.sample.columns)
    if len(ages) == 1 and not (dated or looks_like_names(ages[0])):
        table.keys[ages[0]] = "age"
        table.notes.append(f"From its cells, {ages[0].title} was taken as the age.")
    else:
        for column in columns:
            table.doubt(column, "could be the age, or a limit of it, or a name")


def _named_as_the_state_is(table: Table) -> list[SampleColumn]:
    """Return the column that pairs with the state as Minitab's "Temp80" does with "Cens80"."""
    state = table.holder("state")
    ending = state and re.fullmatch(r"(?i)cens\D*(\d+)", state.header.text)
    if not ending:
        return []
    return [c for c in table.free(Kind.NUMBER) if c.header.words[-1:] == (ending[1],)]


def unnamed_ages(table: Table) -> list[SampleColumn]:
    return [
        column
        for column in table.free(Kind.NUMBER)
        if not (is_aside(column) or numbers_the_rows(column, least=2) or column.is_flag)
        and not said_by(column.header) & NO_AGE
        and not is_a_code(column)
    ]


def settle_lists(table: Table) -> None:
    """Make "Failure time" every row's age, unless "Suspension time" stands beside it."""
    failed, survived = table.holder("failure_age"), table.holder("survivor_age")
    two_lists = failed and not table.columns_of("state", "age")
    if failed and not survived and not table.holder("survivors"):
        del table.keys[failed]
        if failed in table.pins:
            table.keys.update(table.pins)
        else:
            table.claim(failed, "age")
    elif survived and not two_lists:
        table.doubt(survived, "could be the ages of more units, or of the same ones")
    elif failed and survived and _could_be_the_same_units(table, failed, survived):
        table.doubt(survived, "could be a list of survivors, or when each unit was last seen")
    elif failed and not survived:
        table.move(failed, "age")
    count = table.holder("count")
    if count and table.holder("failures") and not table.holder("inspected"):
        table.doubt(count, "could be the number inspected, the number at risk or the survivors")


def _could_be_the_same_units(table: Table, failed: SampleColumn, survived: SampleColumn) -> bool:
    if not len(failed.figures) == len(survived.figures) == table.sample.size:
        return False
    words = survived.header.words
    as_a_list = any(word.startswith("susp") or word in ("survivors", "s") for word in words)
    return bool(table.unused() or table.holder("serial")) or not as_a_list


def settle_limits(table: Table) -> None:
    """A start and an end are a window, or else R's form for late entry."""
    _doubt_falling_starts(table)
    lower, upper, age = map(table.holder, ("lower", "upper", "age"))
    if upper and not lower:
        ends = {"end", "stop", "endtime"} & set(upper.header.words)
        if age:
            table.doubt(upper, f"could be an upper limit, with {age.title} the lower one")
        elif ends or table.holder("entry"):
            table.move(upper, "age")
    if lower and not (upper or age):
        upper = _find_upper(table, lower)
    other = upper or age
    if not lower or lower in table.pins:
        return
    two_ends = upper and age
    if not other or two_ends:
        table.doubt(lower, "could be the age at entry, or a lower limit of the age")
    elif _is_late_entry(table, lower, other):
        table.keys[lower] = "entry"
        table.move(other, "age")
        table.notes.append(f"{lower.subject} was taken as the entry age.")
    elif _could_be_late_entry(table, lower, other):
        table.doubt(lower, "could be the age at entry, or a lower limit of the age")
    elif lower not in table.doubts:
        table.move(other, "upper")


def _doubt_falling_starts(table: Table) -> None:
    """Ask about an "Entered" or a "Left" that falls as the age rises, as a number of units does."""
    age = table.holder("age")
    if age and never_falls(age.figures) and not table.holder("state"):
        for column in table.columns_of("lower", "entry"):
            if column.is_whole and never_falls(column.figures[::-1]):
                table.doubt(column, "could be an age, or the number of units still running")


def _find_upper(table: Table, lower: SampleColumn) -> SampleColumn | None:
    """Return the one unnamed column that is never below the lower limit, as the upper one."""
    found = [
        column
        for column in unnamed_ages(table)
        if all(
            b is None or (a or 0) <= b for a, b in zip(lower.numbers, column.numbers, strict=True)
        )
    ]
    if len(found) != 1:
        return None
    table.keys[found[0]] = "upper"
    table.notes.append(f"From its cells, {found[0].title} was taken as the end of the span.")
    return found[0]


def _could_be_late_entry(table: Table, start: SampleColumn, end: SampleColumn) -> bool:
    """Return whether survivors have a span too, and the spans are not a grouped table's classes."""
    state = table.holder("state")
    limit_words = LIMIT_WORDS if table.holder("upper") else {"last"}
    if not state or limit_words & set(start.header.words) or table.holder("entry"):
        return False
    rows = zip(start.numbers, end.numbers, state.meanings(STATES, "state"), strict=True)
    spans = [(a, b, meaning) for a, b, meaning in rows if a is not None and b and a < b]
    classes = sorted({(a, b) for a, b, _ in spans})
    overlap = any(later[0] < earlier[1] for earlier, later in pairwise(classes))
    return overlap and any(meaning == "survivor" for _, _, meaning in spans)


def _is_late_entry(table: Table, start: SampleColumn, end: SampleColumn) -> bool:
    state = table.holder("state")
    begins = {"start", "begin", "debut", "inicio"} & set(start.header.words)
    if not (state and begins) or table.holder("entry"):
        return False
    if WINDOW_STATES & set(map(squeezed, state.values)):
        return False
    meanings = state.meanings(STATES, "state")
    rows = zip(start.numbers, end.numbers, meanings, strict=True)
    survivors = [(a, b) for a, b, meaning in rows if meaning == "survivor"]
    if any(a is None for a in start.numbers) or any(b in (None, a) for a, b in survivors):
        return False
    if not survivors and all(meanings):
        table.doubt(start, "could be the age at entry, or the last age known to be sound")
        return False
    return True
