"""Whether a row is a change, with one serial off and another on."""

from __future__ import annotations

from itertools import combinations, permutations

from ...layout import LayoutName
from ...sample import SampleColumn
from ..claims import side_of
from ..draft import Draft
from ..history import serials_in, trace
from ..roles import Holds, Role, Side
from .dates import unnamed_dates
from .names import name_columns


def find_serial_pair(draft: Draft) -> None:
    """Make it one change a row if a serial that went on in one column comes off in another."""
    named = draft.all(Holds.SERIAL)
    sides = {draft.roles[column].side for column in named}
    if {Side.ON, Side.OFF} <= sides:
        draft.layout = LayoutName.CHANGES
        return
    pairs = [
        pair
        for pair in combinations([*named, *name_columns(draft)], 2)
        if _may_be_pair(draft, named, pair)
    ]
    if not pairs or not draft.one(Holds.DATE) or len(draft.all(Holds.DATE)) > 2:
        return
    before, layout = dict(draft.roles), draft.layout
    draft.layout, tried = LayoutName.CHANGES, []
    for pair in pairs:
        for on, off in permutations(pair):
            claimed = [before[c].side if c in before else side_of(c.header) for c in (on, off)]
            if claimed[0] != Side.OFF and claimed[1] != Side.ON:
                sides_given = {on: Role(Holds.SERIAL, Side.ON), off: Role(Holds.SERIAL, Side.OFF)}
                draft.roles = before | sides_given
                tried.append((_sense_as_changes(draft, on, off), on, off))
    draft.roles = before
    tried.sort(key=lambda trial: -trial[0])
    best, runner_up = [*(trial[0] for trial in tried), 0, 0][:2]
    # The best reading must make clearly more sense than the next.
    if best > 1.5 * max(runner_up, 0) and best > (0 if len(named) > 1 else 1):
        for column, side in zip(tried[0][1:], (Side.ON, Side.OFF), strict=True):
            if before.get(column) != Role(Holds.SERIAL, side):
                draft.infer(column, Role(Holds.SERIAL, side), f"the serial that went {side}")
    elif len(named) > 1:
        for column in named:
            draft.doubt(column, "could be the serial that came off or the one that went on")
    else:
        draft.layout = layout


def _may_be_pair(
    draft: Draft, named: list[SampleColumn], pair: tuple[SampleColumn, SampleColumn]
) -> bool:
    if not set(named[:2]) <= set(pair):
        return False
    return len(named) > 1 or _share_serials(draft, *pair)


def _share_serials(draft: Draft, one: SampleColumn, other: SampleColumn) -> bool:
    first, second = (serials_in(column, column.texts) for column in (one, other))
    shared = (set(first) & set(second)) - {""}
    same = sum(first[row] == second[row] != "" for row in draft.rows)
    enough = len(shared) >= max(2, 0.25 * min(len(set(first)), len(set(second))))
    # Meters at install and removal share values too, but those rise along each row.
    pairs = [(a, b) for a, b in zip(one.numbers, other.numbers, strict=True) if a and b]
    two_dates = len(draft.all(Holds.DATE)) + len(unnamed_dates(draft)) > 1
    meters = two_dates and len(pairs) > 1 and len({a < b for a, b in pairs}) == 1
    return enough and 2 * same < len(draft.rows) and not meters


def _sense_as_changes(draft: Draft, on: SampleColumn, off: SampleColumn) -> int:
    """Return the stays that begin and end, and the reasons beside a removal, less the faults."""
    history = trace(draft)
    sense = sum(bool(stay.days) for stay in history.whole) - 2 * history.faults
    if reason := draft.one(Holds.REASON):
        for row in draft.rows:
            if bool(on.texts[row]) != bool(off.texts[row]):
                sense += 1 if bool(reason.texts[row]) == bool(off.texts[row]) else -1
    return sense
