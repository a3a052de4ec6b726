"""Columns whose headers make sense only as a pair."""

from __future__ import annotations

from itertools import pairwise

from ..cell_kinds import Kind
from ..headers.parsing import parse_header
from ..sample import SampleColumn
from ..sheet_map import IGNORE
from ..vocabulary import squeezed
from .claims import Says, numeric_field, said_by, speaks_of_age
from .table import Table


def claim_pairs(table: Table) -> None:
    for first, second in pairwise(table.sample.columns):
        both_free = {first, second} <= set(table.free(Kind.NUMBER))
        if both_free and (keys := _keys(first, second)) and not table.columns_of(*keys):
            table.keys[first], table.keys[second] = keys
    _claim_truncation(table)


def _keys(first: SampleColumn, second: SampleColumn) -> tuple[str, str] | None:
    """Return the fields of neighbours such as "F, S", "HoursL, HoursU" or R's "time, time2"."""
    one, two = squeezed(first.header.text), squeezed(second.header.text)
    if (one, two) == ("f", "s"):
        return "failures", "survivors"
    rows = list(zip(first.numbers, second.numbers, strict=True))
    stem = two[:-1]
    of_age = speaks_of_age(parse_header(stem))
    sides = one == stem + "l" and (two == "r" or (of_age and two[-1] in "ru"))
    if sides and all(b is None or (a or 0) <= b for a, b in rows):
        return "lower", "upper"
    flagged = any(
        column.is_flag and squeezed(column.header.text) in ("event", "status")
        for column in first.sample.columns
    )
    spans = all(a is not None and b is not None and a < b for a, b in rows)
    if one in ("time", "time1") and two == "time2" and flagged and spans:
        return "entry", "age"
    return None


def _claim_truncation(table: Table) -> None:
    """Take a truncation age as the entry if the column beside it says "Left" of every one."""
    columns = [c for c in table.free(*Kind) if Says.TRUNCATED in said_by(c.header)]
    kinds = {column.kind: column for column in columns}
    if len(columns) != 2 or set(kinds) != {Kind.NUMBER, Kind.TEXT} or table.holder("entry"):
        return
    ages, sides = kinds[Kind.NUMBER], kinds[Kind.TEXT]
    rows = zip(ages.numbers, map(squeezed, sides.texts), strict=True)
    all_left = all(side == "left" or (not age and side in ("", "none")) for age, side in rows)
    if all_left and not table.sample.later_values([sides])[sides.index]:
        table.keys[ages], table.keys[sides] = "entry", IGNORE


def count_the_lists(table: Table) -> None:
    """Give each of two lists of ages the plain count that follows it."""
    keys = {"failure_age": "failures", "survivor_age": "survivors"}
    counts = {
        after: keys[table.keys[ages]]
        for ages, after in pairwise(table.sample.columns)
        if table.keys.get(ages) in keys and numeric_field(after, table.layout) == "count"
    }
    if len(counts) == 2 and not table.columns_of("failures", "survivors"):
        for column, key in counts.items():
            table.settle(column, key)
