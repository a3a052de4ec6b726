"""Which column gives the position on the aircraft."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...cell_kinds import Kind
from ...headers.words import Tag
from ...sample import SampleColumn
from ..behaviour import SLIPS
from ..draft import Draft
from ..factor_columns import names_a_shop
from ..history import trace
from ..roles import Holds, Role, Side

POSITION = re.compile(
    r"(#|NO\.? ?|POS ?|ENG ?)?\d|(L|R)/?H?( ?\d)?|LEFT|RIGHT|FWD|AFT|CTR|UPR|LWR|INBD|OUTBD|좌|우"
)


def find_position(draft: Draft) -> None:
    """A position stays the same from install to removal, and holds one unit at a time."""
    owners = draft.owners(Holds.ENGINE_METER) or draft.owners(Holds.METER)
    parts = draft.names(Holds.PART, Side.ON)
    for column in draft.free(Kind.TEXT, Kind.NUMBER):
        if names_a_shop(column):
            continue
        named = column.header.has(Tag.PLACE, Tag.POSITION)
        if not (named or all(POSITION.fullmatch(name) for name in column.names if name)):
            continue
        draft.assign(column, Role(Holds.POSITION))
        history = trace(draft)
        draft.release(column)
        places = list(zip(parts, owners or parts, column.names, strict=True))
        clashes = history.changes_within_stays(column.names) + history.overlaps(places)
        sound = clashes + history.faults <= SLIPS * len(history.stays)
        if named and sound:
            draft.assign(column, Role(Holds.POSITION))
            return
        if sound and owners and _separates_the_stays(draft, column, places):
            draft.infer(column, Role(Holds.POSITION), "the position")
            return
        if named or _is_in_words(column):
            draft.ignore(column)


def _separates_the_stays(
    draft: Draft, column: SampleColumn, places: Sequence[tuple[str, ...]]
) -> bool:
    """Return whether units would be in each other's way without this column, or it is in words."""
    history = trace(draft)
    crowded = history.faults + history.overlaps([place[:2] for place in places])
    return crowded > 1 or _is_in_words(column)


def _is_in_words(column: SampleColumn) -> bool:
    return column.kind == Kind.TEXT and max(map(len, column.values)) > 1
