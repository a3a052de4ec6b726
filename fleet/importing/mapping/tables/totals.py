"""Running totals: failures so far, units at risk and units still running.

Rows are converted one at a time, so each step of a total is worked out here and kept by its age.
"""

from __future__ import annotations

from itertools import accumulate, pairwise

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..sample import SampleColumn
from ..sheet_map import IGNORE
from .claims import Says, only_counts, said_by, speaks_of_age
from .numbers import never_falls
from .states import STATES
from .table import TOTALS, Table

RUNNING = "could be a running total, or the number at each age"


def key_of(name: str, age: float) -> str:
    """Return the key of what was inferred or answered about one figure."""
    return f"{name}:{age:f}".rstrip("0").rstrip(".")


def settle_totals(table: Table) -> None:
    for column in table.free(Kind.NUMBER):
        said = said_by(column.header)
        if Says.AT_RISK in said:
            _settle_at_risk(table, column)
        elif Says.RUNNING_TOTAL in said and Says.SHARE not in said:
            if _repeats_the_rows(table, column):
                table.keys[column] = IGNORE
            elif not speaks_of_age(column.header):
                table.doubt(column, RUNNING)
    for column in table.columns_of("failures", "count"):
        plain = only_counts(column.header) and not column.header.has(Tag.TOTAL)
        series = table.holder("age") and not table.holder("inspected")
        if series and not plain and never_falls(column.figures):
            table.doubt(column, RUNNING)
    _settle_remaining(table)
    _infer_steps(table)


def counts_in(column: SampleColumn) -> list[float]:
    return [number or 0 for number in column.numbers]


def _repeats_the_rows(table: Table, total: SampleColumn) -> bool:
    """Return whether it only adds up what other columns say."""
    sources = [counts_in(c) for c in table.columns_of("failures", "survivors", "count", "age")]
    count, state = table.holder("count"), table.holder("state")
    units = counts_in(count) if count else [1.0] * table.sample.size
    if state:
        rows = zip(units, state.meanings(STATES, "state"), strict=True)
        sources.append([0 if meaning == "survivor" else n for n, meaning in rows])
    return any(total.numbers == list(accumulate(source)) for source in [*sources, units])


def _settle_at_risk(table: Table, at_risk: SampleColumn) -> None:
    counts = map(counts_in, table.columns_of("failures", "survivors", "count"))
    leaving = [sum(row) for row in zip(*counts, strict=True)] or [1.0] * table.sample.size
    if at_risk.numbers == list(accumulate(leaving[::-1]))[::-1]:
        table.keys[at_risk] = IGNORE
    elif not table.columns_of("at_risk", "count") and _leaving(table, at_risk, "at_risk"):
        table.keys[at_risk] = "at_risk"


def _settle_remaining(table: Table) -> None:
    """Tell survivors that leave at each age from those that are still running after it."""
    survivors, failures = table.holder("survivors"), table.holder("failures")
    if table.columns_of("survivor_age", *TOTALS):
        return
    for column in [survivors] if survivors else table.unused():
        if column in table.pins or not never_falls(column.figures[::-1]):
            continue
        lost = [a - b for a, b in pairwise(counts_in(column))]
        failed = counts_in(failures)[1:] if failures else [0.0] * len(lost)
        if lost == failed and len(lost) > 2 and _ages(table):
            table.settle(column, "remaining")
            return
        if survivors and all(a >= b for a, b in zip(lost, failed, strict=True)):
            table.doubt(column, "could be the number still running, or those that left at each age")


def _ages(table: Table) -> list[float]:
    """Return the ages if the whole table is one series, youngest first, and otherwise nothing."""
    column = table.holder("age") or table.holder("upper")
    other_units = table.columns_of("entry", "group", "state", "inspected")
    if not column or other_units or not table.sample.whole:
        return []
    ages = column.figures
    in_order = len(ages) == table.sample.size and all(a < b for a, b in pairwise(ages))
    return ages if in_order else []


def _leaving(table: Table, total: SampleColumn, key: str) -> list[float]:
    """Return how many units left sound at each age, or nothing if the total does not add up."""
    failures = table.holder("failures")
    if not (failures and _ages(table)) or None in total.numbers:
        return []
    if table.columns_of("survivors") not in ([], [total]):
        return []
    failed = counts_in(failures)
    before = total.figures
    if key == "remaining":
        before = [left + gone for left, gone in zip(before, failed, strict=True)]
    rows = zip(before, failed, [*before[1:], 0], strict=True)
    leaving = [now - gone - later for now, gone, later in rows]
    return leaving if min(leaving) >= 0 else []


def _infer_steps(table: Table) -> None:
    for total in table.columns_of("at_risk", "remaining"):
        _keep(table, "survivors", _leaving(table, total, table.keys[total]))
        table.notes.append(
            f"The survivors were worked out from {total.title}. "
            "Each is placed at the last age at which it was counted."
        )
    so_far = table.holder("failed_so_far")
    if so_far and None not in so_far.numbers and not table.holder("failures"):
        _keep(table, "failures", [b - a for a, b in pairwise([0, *so_far.figures])])


def _keep(table: Table, name: str, counts: list[float]) -> None:
    for age, count in zip(_ages(table), counts, strict=False):
        table.inferred[key_of(name, age)] = f"{count:.0f}"
