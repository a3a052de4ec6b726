"""Whether a column's blanks stand for the value above."""

from __future__ import annotations

from ..layout import LayoutName
from ..sample import SampleColumn
from .draft import Draft
from .history import trace
from .roles import Holds


def is_filled_down(draft: Draft, column: SampleColumn) -> bool:
    """Return whether a column's blanks stand for the value above.

    Among events, a shop visit has no aircraft and a reading no part, so those blanks prove nothing.
    """
    if not column.written_once:
        return False
    if draft.layout in (LayoutName.PRESENT_AGES, LayoutName.READINGS):
        return not draft.one(Holds.PLACE) or draft.roles[column].holds == Holds.PART
    stays = trace(draft).stays
    rows = [row for stay in stays for row in (stay.on, stay.off) if row is not None]
    blank = {row for row in rows if not column.texts[row]}
    if draft.roles[column].holds == Holds.POSITION:
        # A part that has only one place on the aircraft often has no position at all.
        parts = draft.names(Holds.PART)
        placed = {parts[row] for row in rows if column.texts[row]}
        if any(parts[row] not in placed for row in blank):
            return False
    return len(blank) >= 2


def may_be_filled_down(draft: Draft, column: SampleColumn) -> bool:
    """Return whether a column has too few blanks to show that they stand for the value above."""
    gaps = any(not column.texts[stay.row] for stay in trace(draft).stays)
    unanswered = "blank:part" not in draft.sample.answers
    like_blocks = any(column.texts[:1]) and column.never_repeats
    return gaps and unanswered and like_blocks
