"""Which columns give the part number."""

from __future__ import annotations

from ...cell_kinds import Kind
from ...layout import LayoutName
from ...sample import SampleColumn
from ..behaviour import determines, is_round
from ..draft import Draft
from ..roles import Holds, Role, Side
from ..shape.names import name_columns
from .serials import PAPERWORK


def find_parts(draft: Draft) -> None:
    """A part number looks like one, and is the same wherever its serial turns up."""
    named = draft.all(Holds.PART)
    sides = {draft.roles[column].side for column in named}
    changes = draft.layout == LayoutName.CHANGES
    if named and not (changes and len(named) == 1 and Side.ANY not in sides):
        return
    serials = draft.all(Holds.SERIAL)
    if not (serials or draft.all(Holds.EVENT, Holds.REASON)):
        return
    found = [
        column
        for column in name_columns(draft)
        if looks_like_part_numbers(draft, column) and _goes_with(serials, column)
    ]
    # A number that goes with the aircraft is its MSN, and one that is round is a price.
    owners = draft.owners(Holds.METER) or []
    worded = [column for column in found if column.kind == Kind.TEXT]
    own = [c for c in found if c.kind == Kind.NUMBER and owners and not determines(owners, c.names)]
    long_numbers = [c for c in own if not is_round(c) and len(c.names[0]) > 5]
    found = [*worded, *long_numbers] or found
    if named:
        found = [column for column in found if set(column.values) & set(named[0].values)]
    no_aircraft = not (draft.all(Holds.AIRCRAFT, Holds.MSN, Holds.ENGINE) or draft.aircraft)
    pair = changes and len(found) == 2 and set(found[0].values) & set(found[1].values)
    clear = len(found) == 1 or pair
    placed = named or not no_aircraft
    if clear and placed:
        for column in found:
            draft.infer(column, Role(Holds.PART), "the part number")
        side_the_parts(draft)
    else:
        for column in found:
            draft.doubt(column, "could be the part number")


def looks_like_part_numbers(draft: Draft, column: SampleColumn) -> bool:
    few = len(column.values) <= max(1, 0.5 * len(draft.rows))
    return (
        few
        and all(
            len(name) > 3 and " " not in name and any(map(str.isdigit, name))
            for name in column.names
            if name
        )
        and not any(PAPERWORK.match(name) for name in column.names)
    )


def _goes_with(serials: list[SampleColumn], column: SampleColumn) -> bool:
    """Return whether a serial keeps its value. Some may not, as parts can share serials."""
    return not serials or any(determines(s.texts, column.names, slack=0.3) for s in serials)


def side_the_parts(draft: Draft) -> None:
    """In a change, a part number goes with the serial that is blank when it is, or beside it."""
    parts = draft.all(Holds.PART)
    if draft.layout != LayoutName.CHANGES:
        return
    serials = [draft.one(Holds.SERIAL, side) for side in (Side.ON, Side.OFF)]
    on, off = serials
    if len(parts) != 2 or not (on and off) or all(draft.roles[part].side for part in parts):
        return
    first, second = parts
    straight = _agreement(draft, first, on) + _agreement(draft, second, off)
    crossed = _agreement(draft, first, off) + _agreement(draft, second, on)
    first_is_on = straight > crossed if straight != crossed else on.index < off.index
    if side := draft.roles[first].side:
        first_is_on = side == Side.ON
    elif side := draft.roles[second].side:
        first_is_on = side.opposite == Side.ON
    draft.set_side(first, Side.ON if first_is_on else Side.OFF)
    draft.set_side(second, Side.OFF if first_is_on else Side.ON)


def _agreement(draft: Draft, one: SampleColumn, other: SampleColumn) -> int:
    return sum(bool(one.texts[row]) == bool(other.texts[row]) for row in draft.rows)
