"""Whether a figure is from the install or from the removal."""

from __future__ import annotations

from collections import defaultdict
from itertools import permutations

from .....terms import Unit
from ...sample import SampleColumn
from ..behaviour import close, gains
from ..draft import Draft
from ..history import History
from ..roles import GAUGES, Holds, Side
from .columns import CounterColumns, disorder, known_uses, strays
from .meters import is_present_meter


def side_claimed_figures(draft: Draft, history: History) -> None:
    """Say which end of a stay each figure is from, where its header does not."""
    if not (draft.is_periods or draft.is_changes):
        return
    groups = defaultdict(list)
    for column in draft.all(Holds.TSN, Holds.TSO, *(GAUGES if draft.is_periods else ())):
        holds, side, unit = draft.roles[column]
        if side != Side.NOW:
            groups[holds, unit].append(column)
    for columns in groups.values():
        unsided = [c for c in columns if not draft.roles[c].side]
        unsided = [column for column in unsided if column not in draft.pinned]
        if len(columns) == 2 and unsided:
            _side_pair(draft, history, *columns)
        elif len(columns) == 1 and unsided:
            _side_single(draft, history, unsided[0])


def _side_pair(draft: Draft, history: History, first: SampleColumn, second: SampleColumn) -> None:
    roles = draft.roles
    trials = sorted(
        (
            (disorder(draft, history, CounterColumns(on, off)), on.index, CounterColumns(on, off))
            for on, off in permutations((first, second))
            if roles[on].side != Side.OFF and roles[off].side != Side.ON
        ),
    )
    if len(trials) == 2 and trials[0][0] == trials[1][0]:
        for column in (first, second):
            draft.doubt(column, "could be the figure at install or the one at removal")
        return
    draft.set_side(trials[0][2].on, Side.ON)
    draft.set_side(trials[0][2].off, Side.OFF)


def _side_single(draft: Draft, history: History, column: SampleColumn) -> None:
    if draft.roles[column].holds in GAUGES:
        ends = draft.one(Holds.DATE, Side.OFF)
        running = [row for row in draft.rows if ends and not ends.days[row]]
        if is_present_meter(draft, history, column):
            draft.set_side(column, Side.NOW)
        elif running and all(column.numbers[row] is None for row in running):
            draft.set_side(column, Side.OFF)
        else:
            # Its partner may have a header that says nothing.
            draft.release(column)
        return
    zeros = column.figures.count(0)
    tso = draft.roles[column].holds == Holds.TSO
    extra_strays = strays(draft, column, Side.OFF) - strays(draft, column, Side.ON)
    often_new = not tso and zeros >= max(2, 0.4 * len(column.figures))
    if extra_strays > 0 or often_new:
        draft.set_side(column, Side.ON)
        draft.notes.append(f"From its cells, {column.title} was taken as the age at install.")
    elif not tso and _below_use(draft, history, column):
        draft.doubt(column, "is less than the use of some stays, so it may be from install")
    else:
        draft.set_side(column, Side.OFF)


def _below_use(draft: Draft, history: History, column: SampleColumn) -> bool:
    unit = draft.roles[column].unit or Unit.HOURS
    ages = gains(history, None, column)
    for use in known_uses(draft, history):
        pairs = [(a, b) for a, b in zip(ages, use.by_stay, strict=True) if a is not None and b]
        short = sum(a < b and not close(a, b) for a, b in pairs)
        if use.unit == unit and short >= max(2, 0.25 * len(pairs)):
            return True
    return False
