"""Which dates are the rows' own, and whether two of them bound a period."""

from __future__ import annotations

from itertools import permutations

from ...cell_kinds import Kind
from ...headers.words import Tag
from ...layout import LayoutName
from ...sample import SampleColumn
from ..claims import side_of
from ..draft import Draft
from ..roles import Holds, Role, Side
from .names import MOST_TRIED

# Paperwork is dated within this many days of its event.
PAPERWORK_DAYS = 45


def find_dates(draft: Draft) -> None:
    """Take the only date there is, or of several the one that the others follow closely."""
    unnamed = unnamed_dates(draft)
    if draft.all(Holds.DATE) or not unnamed:
        return
    for column in unnamed:
        if all(follows_closely(other, column) for other in unnamed if other is not column):
            draft.infer(column, Role(Holds.DATE, side_of(column.header)), "the date")
            return


def unnamed_dates(draft: Draft) -> list[SampleColumn]:
    return [c for c in draft.free(Kind.DATE) if not c.header.has(Tag.OVERHAUL)][:MOST_TRIED]


def follows_closely(column: SampleColumn, leader: SampleColumn) -> bool:
    """Return whether each of a column's dates is the leader's, or paperwork soon after it."""
    gaps = [(b - a).days for a, b in zip(leader.days, column.days, strict=True) if a and b]
    return bool(gaps) and sum(0 <= gap <= PAPERWORK_DAYS for gap in gaps) >= 0.95 * len(gaps)


def find_period(draft: Draft) -> None:
    """Make it one period a row if two dates are an install and its removal."""
    named = [c for c in draft.all(Holds.DATE) if draft.roles[c].side != Side.NOW]
    sides = {c: side_of(c.header) for c in unnamed_dates(draft)}
    sides |= {column: draft.roles[column].side for column in named}
    fitting = []
    for on, off in permutations(sides, 2):
        if sides[on] == Side.OFF or sides[off] == Side.ON:
            continue
        said = [sides[on] == Side.ON, sides[off] == Side.OFF]
        understood = on in named and off in named
        half_said = any(said) and understood
        if all(said) or half_said or _bound_periods(draft, on, off):
            fitting.append((sum(said) + understood, _handovers(on, off), on, off))
    fitting.sort(key=lambda trial: trial[:2], reverse=True)
    tied = len(fitting) > 1 and fitting[0][:2] == fitting[1][:2]
    if not fitting or tied:
        return
    draft.layout = LayoutName.PERIODS
    *_, on, off = fitting[0]
    for column in named:
        draft.release(column)
    for column, side, what in ((on, Side.ON, "install"), (off, Side.OFF, "removal")):
        if sides[column] == side and column in named:
            draft.assign(column, Role(Holds.DATE, side))
        else:
            draft.infer(column, Role(Holds.DATE, side), f"the {what} date")


def _bound_periods(draft: Draft, on: SampleColumn, off: SampleColumn) -> bool:
    """Return whether the dates are in order, and one unit goes on the day that another left."""
    spans = [(b - a).days for a, b in zip(on.days, off.days, strict=True) if a and b]
    if not spans or sum(span < 0 for span in spans) > 0.1 * len(spans):
        return False
    if follows_closely(off, on) and _handovers(on, off) < 0.5 * len(spans):
        return False
    reason = draft.one(Holds.REASON)
    open_ends = [row for row in draft.rows if on.days[row] and not off.days[row]]
    running = bool(reason and open_ends) and not any(reason and reason.texts[r] for r in open_ends)
    return running or _handovers(on, off) >= max(2, 0.25 * len(spans))


def _handovers(on: SampleColumn, off: SampleColumn) -> int:
    ends = {end for start, end in zip(on.days, off.days, strict=True) if end and end != start}
    return sum(start in ends for start in on.days)


def keep_one_date(draft: Draft) -> None:
    """Keep the date of the row's own event. A removal's date outranks a plain one in a list."""
    order = [Side.ANY, Side.OFF, Side.ON, Side.NOW]
    if draft.layout == LayoutName.REMOVALS:
        order = [Side.OFF, Side.ANY, Side.ON, Side.NOW]

    def rank(column: SampleColumn) -> tuple[bool, bool, int]:
        failure = column.header.has(Tag.FAILURE)
        return column not in draft.pinned, failure, order.index(draft.roles[column].side)

    for column in sorted(draft.all(Holds.DATE), key=rank)[1:]:
        draft.release(column)
