"""Which of a life table's columns says how many units a row stands for."""

from __future__ import annotations

from statistics import mean, median

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..sample import SampleColumn
from ..sheet_map import IGNORE
from .claims import Says, is_aside, said_by
from .numbers import could_be_counts, looks_like_names, runs_on
from .states import STATES
from .table import AGES, COUNTS, Table

# These also head row numbers, serials and cycles to failure.
VAGUE = {"n", "number", "no", "num", "nbr", "unit", "units", "item", "items", "case", "cases"}
WEIGHTS = {"weight", "wt"}
BODY = {"height", "sex", "gender", "bmi", "length", "diameter"}
COVARIATES = {"repairs", "overhauls", "cylinders", "visits", "modifications", "stages", "owners"}


def is_row_number(column: SampleColumn) -> bool:
    return set(column.header.words) <= VAGUE and runs_on(column)


def is_a_covariate(column: SampleColumn) -> bool:
    """Return whether it counts something that each unit has, as "Number of repairs" does."""
    return bool(COVARIATES.intersection(column.header.words))


def check_count(table: Table) -> None:
    """Withdraw a count whose cells look like names, ages or measurements."""
    count = table.holder("count")
    if not count or not count.figures or count in table.pins:
        return
    words, figures = set(count.header.words), count.figures
    large = min(figures) > 20
    distinct = len(count.values) == len(figures) > 7
    if words <= WEIGHTS and (min(figures) > 3 or not count.is_whole):
        measured = any(BODY.intersection(other.header.words) for other in table.sample.columns)
        if measured and large:
            table.keys[count] = IGNORE
        else:
            table.doubt(count, "could be a number of units, or what each one weighs")
    elif runs_on(count):
        table.doubt(count, "could be a number of units, or number the rows")
    elif large and len(figures) > 7 and table.holder("state"):
        table.doubt(count, "could be a number of units, or something that was measured")
    elif words <= VAGUE:
        shuffled = sorted(figures) == list(range(1, len(figures) + 1))
        unlike = large and (distinct or not table.columns_of(*AGES))
        if unlike or (distinct and shuffled) or looks_like_names(count):
            table.doubt(count, "could be a number of units, an age or a name")


def find_removed(table: Table) -> None:
    """Take "Number removed" for the survivors, if it is too small to include the failures."""
    failures = table.holder("failures")
    if not failures or table.columns_of("survivors", "inspected", "state"):
        return
    for column in table.free(Kind.NUMBER):
        header = column.header
        removed = header.only(Tag.OFF, Tag.COUNT) and header.has(Tag.OFF) and not header.unit
        rows = zip(column.numbers, failures.numbers, strict=True)
        if removed and column.is_whole and any((a or 0) < (b or 0) for a, b in rows):
            table.keys[column] = "survivors"
            table.notes.append(f"{column.subject} was taken as units removed before they failed.")
            return


def find_count(table: Table) -> None:
    """Take unnamed whole numbers as counts if failures come singly and survivors in groups."""
    if table.holder("inspected") and not table.holder("failures"):
        for column in table.free(Kind.NUMBER):
            if not is_aside(column):
                table.doubt(column, "could be the number that failed")
    group = table.holder("group")
    if group and group.kind == Kind.NUMBER and not runs_on(group):
        varied = len(group.values) > max(3, 0.6 * table.sample.size)
        if counts_like_groups(table, group) or (varied and could_be_a_total(table, group)):
            table.doubt(group, "could name a group, or be a number of units")
    for column in table.free(Kind.NUMBER):
        said = said_by(column.header)
        unnamed = not (column.header.tags or said)
        of_units = said & {Says.SIZE, Says.COUNT} and said <= {Says.SIZE, Says.COUNT, Says.ASIDE}
        may_count = unnamed or (of_units and not is_aside(column))
        if may_count and not is_a_covariate(column) and counts_like_groups(table, column):
            table.keys[column] = "count"
            table.notes.append(f"From its cells, {column.title} was taken as the count.")
            return


def counts_like_groups(table: Table, column: SampleColumn) -> bool:
    """Return whether failures come singly, and survivors in numbers over twice as large."""
    state = table.holder("state")
    if not state or table.columns_of(*COUNTS) or not could_be_counts(column):
        return False
    rows = list(zip(column.numbers, state.meanings(STATES, "state"), strict=True))
    failed = [n or 0 for n, meaning in rows if meaning == "failure"]
    sound = [n or 0 for n, meaning in rows if meaning == "survivor"]
    singly = len(failed) > 4 and min(failed) == 1 and median(failed) <= 2
    if not singly or len(sound) <= 2 or min(sound) <= 0:
        return False
    return mean(sound) > 2 * mean(failed) and max(sound) > 2 * max(failed)


def could_be_a_total(table: Table, column: SampleColumn) -> bool:
    """Return whether it could be the units of which the row's failures are some."""
    failures = table.holder("failures")
    if not failures or table.columns_of("survivors", "inspected", "at_risk", "remaining", "state"):
        return False
    rows = zip(column.numbers, failures.numbers, strict=True)
    return column.is_whole and all((whole or 0) >= (part or 0) for whole, part in rows)
