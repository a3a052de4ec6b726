"""Counts that may follow the same units from age to age, though their headers do not say so."""

from __future__ import annotations

from collections import defaultdict
from itertools import accumulate, pairwise

from ..sample import SampleColumn
from .claims import Says, said_by
from .numbers import never_falls
from .table import TOTALS, Table
from .totals import RUNNING, counts_in

SAME_UNITS = "could count other units at each age, each inspected once, or the same units again"


def question_same_units(table: Table) -> None:
    """Ask about such a column. It waits for other doubts, as their answers may explain it."""
    if table.doubts:
        return
    failures, inspected = table.holder("failures"), table.holder("inspected")
    if inspected:
        if why := _objection_to_inspected(table, inspected):
            table.doubt(inspected, why)
    elif failures and _keeps_rising(table, failures) and not _shown_to_be_steps(table, failures):
        table.doubt(failures, RUNNING)


def _series(table: Table, column: SampleColumn) -> list[list[float]]:
    """Return each group's counts, youngest first, or nothing if a group has an age twice."""
    age = table.holder("age") or table.holder("upper") or table.holder("span")
    if not age:
        return []
    labels = [c.names for c in table.columns_of("group", "mode")]
    # Ranges of ages are taken in the order in which they are written.
    ages = range(table.sample.size) if table.keys[age] == "span" else age.numbers
    series: dict[tuple[str, ...], dict[float, float]] = defaultdict(dict)
    for row, (at, count) in enumerate(zip(ages, column.numbers, strict=True)):
        if at is None or count is None:
            continue
        counts = series[tuple(names[row] for names in labels)]
        if at in counts:
            return []
        counts[at] = count
    return [[counts[at] for at in sorted(counts)] for counts in series.values()]


def _keeps_rising(table: Table, failures: SampleColumn) -> bool:
    """Return whether the failures never fall with age, over more rows than chance explains."""
    series = _series(table, failures)
    # The counts of a sample with no survivors would tail off, so three rising ones are odd enough.
    fewest = 4 if table.holder("survivors") else 3
    rising = any(never_falls(counts) and len(set(counts)) > 2 for counts in series)
    in_order = all(counts == sorted(counts) for counts in series)
    return rising and in_order and sum(map(len, series)) >= fewest


def _shown_to_be_steps(table: Table, failures: SampleColumn) -> bool:
    """Return whether another column adds up only if each row has its own failures."""
    so_far = list(accumulate(counts_in(failures)))
    at_risk = any(Says.AT_RISK in said_by(column.header) for column in table.keys)
    summed = any(column.numbers == so_far for column in table.sample.columns)
    return bool(table.columns_of(*TOTALS)) or at_risk or summed


def _objection_to_inspected(table: Table, inspected: SampleColumn) -> str:
    """Return why the column may not count units that were each inspected once, or else ""."""
    failures, survivors = table.holder("failures"), table.holder("survivors")
    if not failures:
        return "could be a number of units, as no column counts failures"
    if survivors:
        rows = zip(*map(counts_in, (inspected, failures, survivors)), strict=True)
        if any(whole != failed + sound for whole, failed, sound in rows):
            return f"is not the sum of {failures.title} and {survivors.title}"
    if table.columns_of("lower", "span"):
        return SAME_UNITS
    steps = [
        (before - after, failed)
        for units, found in zip(_series(table, inspected), _series(table, failures), strict=False)
        for (before, after), failed in zip(pairwise(units), found, strict=False)
    ]
    if not steps:
        return ""
    # Units on test are often watched throughout, so under that word a looser likeness is enough.
    if "tested" in inspected.header.words:
        constant = not any(fall for fall, _ in steps)
        same = constant or all(fall >= failed for fall, failed in steps)
    else:
        falls = [fall for fall, _ in steps]
        same = len(steps) > 1 and any(falls) and falls == [failed for _, failed in steps]
    return SAME_UNITS if same else ""
