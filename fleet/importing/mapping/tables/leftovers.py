"""A life table's unexplained columns. One that could change a life becomes a question."""

from __future__ import annotations

from ..cell_kinds import Kind
from ..sample import SampleColumn
from .claims import Says, is_aside, said_by, speaks_of_age
from .numbers import (
    could_be_counts,
    is_a_code,
    looks_like_names,
    mirror,
    numbers_the_rows,
    same_but_for_scale,
)
from .outcomes import is_headed_as_state
from .states import STATES
from .table import AGES, Table


def question_leftovers(table: Table) -> None:
    idle = [column for column in table.free(*Kind) if len(column.values) < 2]
    later = table.sample.later_values([column for column in idle if not is_aside(column)])
    for column in table.free(*Kind):
        if later.get(column.index):
            table.doubt(column, "has other values further down, which could change the lives")
        elif column.values and (why := _objection(table, column)):
            table.doubt(column, why)


def _objection(table: Table, column: SampleColumn) -> str:
    """Return why the column could change the lives, or "" if it could not."""
    said, state = said_by(column.header), table.holder("state")
    if Says.TRUNCATED in said:
        return "speaks of truncation. Only an age at entry can be allowed for"
    has_states = column.kind == Kind.TEXT and column.share_known(STATES) > 0.3
    # "F" under "Sex" is no failure.
    letters_aside = is_aside(column) and max(map(len, column.values)) == 1
    if has_states and not letters_aside:
        return "" if state and _agree(column, state) else "could say which units failed"
    if is_aside(column) or numbers_the_rows(column, least=2):
        return ""
    stated = table.columns_of("state", "failures", "survivors", "survivor_age", "upper", "mode")
    if column.kind == Kind.TEXT:
        repeats = len(column.values) <= max(2, 0.5 * column.values.total())
        like_states = repeats and not stated and len(column.values) > 1
        if is_headed_as_state(table, column) or like_states:
            return "could say which units failed"
        return ""
    if Says.AT_RISK in said:
        return "" if _follows_from_counts(table, column) else "could give the number of survivors"
    if state and _repeats_flag(column, state):
        return ""
    could_be_state = not stated or column.is_flag
    if is_a_code(column) and could_be_state:
        return "could say which units failed, or how many a row stands for"
    if set(column.figures) == {1}:
        return ""
    both_counts = table.holder("failures") and table.holder("survivors")
    counted = table.holder("count") or both_counts
    if could_be_counts(column) and not (counted or table.holder("inspected")):
        return "could be a number of units"
    return "could be an age, or a limit of one" if _could_be_an_age(table, column) else ""


def _follows_from_counts(table: Table, at_risk: SampleColumn) -> bool:
    counts = [column.numbers for column in table.columns_of("failures", "survivors")]
    leaving = [sum(number or 0 for number in row) for row in zip(*counts, strict=True)]
    return bool(counts) and at_risk.numbers == [sum(leaving[i:]) for i in range(len(leaving))]


def _could_be_an_age(table: Table, column: SampleColumn) -> bool:
    ages = table.columns_of(*AGES)
    if any(same_but_for_scale(column, age) for age in ages):
        return False
    if speaks_of_age(column.header):
        return True
    for age in ages:
        rows = zip(column.numbers, age.numbers, strict=True)
        pairs = [(a, b) for a, b in rows if a is not None and b is not None]
        if len(pairs) < len(column.figures) or len(pairs) < len(age.figures):
            # It is a list of its own, or has gaps as an open end has.
            return True
        entry = all(0 <= a <= b for a, b in pairs) and any(a > 0.05 * b for a, b in pairs)
        limit = all(a >= b for a, b in pairs) and not looks_like_names(column)
        varied_limit = limit and len(column.values) > 1
        if entry or varied_limit:
            return True
    return False


def _repeats_flag(column: SampleColumn, state: SampleColumn) -> bool:
    same = column.texts == state.texts or mirror(column, state)
    return column.is_flag and same


def _agree(one: SampleColumn, other: SampleColumn) -> bool:
    pairs = zip(one.meanings(STATES), other.meanings(STATES, "state"), strict=True)
    return all((a == "survivor") == (b == "survivor") for a, b in pairs if a and b)
