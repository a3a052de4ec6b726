"""A life table's unexplained columns. One that could change a life becomes a question."""

from __future__ import annotations

from itertools import pairwise

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..sample import SampleColumn
from .claims import Says, is_aside, said_by, speaks_of_age
from .counts import could_be_a_total, counts_like_groups, is_a_covariate
from .numbers import (
    could_be_counts,
    is_a_code,
    looks_like_names,
    mirror,
    numbers_the_rows,
    runs_on,
    same_but_for_scale,
)
from .outcomes import is_headed_as_state
from .states import STATES
from .table import AGES, COUNTS, TOTALS, Table

STATED = ("state", "failures", "survivors", "survivor_age", "upper", "mode", "failed_so_far")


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
    stated = table.columns_of(*STATED)
    if numbers_the_rows(column, least=2):
        return ""
    if column.kind == Kind.NUMBER and (Says.SHARE in said or "surv" in column.header.text.lower()):
        if not stated and _is_a_curve(column):
            return "holds shares, and a life table needs the numbers of units"
        if Says.SHARE in said and not speaks_of_age(column.header):
            return ""
    if column.header.has(Tag.DATE) and _could_be_entry_ages(table, column):
        return "could be the age at entry"
    if is_aside(column):
        return _objection_to_aside(table, column, bool(stated))
    if state and is_a_covariate(column):
        return ""
    if column.kind == Kind.TEXT:
        repeats = len(column.values) <= max(2, 0.5 * column.values.total())
        like_states = repeats and not stated and len(column.values) > 1
        if is_headed_as_state(table, column) or like_states:
            return "could say which units failed"
        return ""
    if Says.AT_RISK in said:
        return "could give the number of survivors"
    if state and _repeats_flag(column, state):
        return ""
    could_be_state = not stated or column.is_flag
    if is_a_code(column) and could_be_state:
        return "could say which units failed, or how many a row stands for"
    if set(column.figures) == {1}:
        return ""
    both_counts = table.holder("failures") and table.holder("survivors")
    counted = table.holder("count") or both_counts
    like_counts = could_be_counts(column) or said & {Says.COUNT, Says.SIZE}
    if like_counts and not (counted or table.holder("inspected")):
        return "could be a number of units"
    if could_be_a_total(table, column):
        return "could be the number inspected, or the number at risk"
    if _is_part_of_count(table, column):
        return "could be the number that failed"
    return "could be an age, or a limit of one" if _could_be_an_age(table, column) else ""


def _objection_to_aside(table: Table, column: SampleColumn, stated: bool) -> str:
    """Return why the cells belie a header that looks harmless, or "" if they do not."""
    header = column.header
    if column.kind == Kind.TEXT and header.has(Tag.REMARK) and not stated:
        on_some_rows = column.values.total() < table.sample.size
        telling = any(map(STATES.mentioned, column.values))
        return "could say which units failed" if on_some_rows or telling else ""
    if column.kind != Kind.NUMBER or runs_on(column):
        return ""
    of_things = header.has(Tag.PART, Tag.AIRCRAFT, Tag.ENGINE, Tag.GROUP, Tag.HARMLESS)
    of_things = of_things or header.words in (("sample",), ("unit",))
    lone_failures = table.holder("failures") and len(table.columns_of(*COUNTS, *TOTALS)) == 1
    beside_failures = lone_failures and (could_be_counts(column) or could_be_a_total(table, column))
    if counts_like_groups(table, column) or (of_things and beside_failures):
        return "could be a number of units"
    age = table.holder("age")
    if age and not table.holder("entry") and (header.has(Tag.AGE) or header.unit):
        rows = list(zip(column.numbers, age.numbers, strict=True))
        younger = all((a or 0) <= (b or 0) for a, b in rows) and len(column.values) > 1
        if younger and header.has(Tag.DATE, Tag.HARMLESS):
            return "could be the age at entry"
    return ""


def _could_be_entry_ages(table: Table, column: SampleColumn) -> bool:
    """Return whether it holds numbers that are within their rows' ages, but for a few slips."""
    age = table.holder("age") or table.holder("upper") or table.holder("failure_age")
    if not age or table.holder("entry") or 2 * len(column.figures) <= column.values.total():
        return False
    rows = zip(column.numbers, age.numbers, strict=True)
    within = [0 <= a <= b for a, b in rows if a is not None and b is not None]
    return any(column.figures) and sum(within) > 0.8 * len(within)


def _is_a_curve(column: SampleColumn) -> bool:
    """Return whether shares are more than plotting positions, which go up in equal steps."""
    figures = sorted(column.figures)
    steps = [b - a for a, b in pairwise(figures)]
    of_outcomes = said_by(column.header) & {Says.FAILED, Says.SURVIVED}
    in_order = column.figures in (figures, figures[::-1]) and len(column.values) > 2
    return bool(of_outcomes or (in_order and max(steps) > 1.2 * min(steps)))


def _is_part_of_count(table: Table, column: SampleColumn) -> bool:
    count = table.holder("count")
    if not count or table.holder("state") or not column.is_whole:
        return False
    rows = zip(column.numbers, count.numbers, strict=True)
    return all(0 <= (part or 0) <= (whole or 0) for part, whole in rows)


def _could_be_an_age(table: Table, column: SampleColumn) -> bool:
    ages = table.columns_of(*AGES)
    if any(same_but_for_scale(column, age) for age in ages):
        return False
    if speaks_of_age(column.header) or table.holder("failure_age"):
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
