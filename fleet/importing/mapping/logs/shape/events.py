"""Whether a column in unknown words says install and removal."""

from __future__ import annotations

from .....terms import EventKind
from ...cell_kinds import Kind
from ...headers.words import Tag
from ...layout import LayoutName
from ...sample import SampleColumn
from ..draft import Draft
from ..history import trace
from ..roles import Holds, Role


def find_unknown_events(draft: Draft) -> None:
    """Find an event column in unknown words: only one of its codes has a reason beside it."""
    if not draft.one(Holds.DATE) or len({draft.roles[c].side for c in draft.all(Holds.DATE)}) > 1:
        return
    reason, serial = draft.one(Holds.REASON), draft.one(Holds.SERIAL)
    for column in draft.free(Kind.TEXT, Kind.NUMBER):
        named = column.header.has(Tag.EVENT) and column.header.only(Tag.EVENT, Tag.TYPE, Tag.NAME)
        if named and len(column.values) > 1:
            draft.assign(column, Role(Holds.EVENT))
        if not (reason and serial and 2 <= len(column.values) <= 5):
            if draft.one(Holds.EVENT):
                return
            continue
        removals = {column.texts[row] for row in draft.rows if reason.texts[row]}
        installs = {column.texts[row] for row in draft.rows if not reason.texts[row]}
        installs = {c for c in installs if any(map(serial.texts.__getitem__, column.rows_of(c)))}
        if len(removals) == len(installs) == 1 and removals != installs:
            _try_as_events(draft, column, installs.pop(), removals.pop())
        if draft.one(Holds.EVENT):
            return


def _try_as_events(draft: Draft, column: SampleColumn, install: str, removal: str) -> None:
    before, layout = dict(draft.roles), draft.layout
    draft.roles[column], draft.layout = Role(Holds.EVENT), LayoutName.EVENTS
    draft.codes |= {
        column.answer_key("event", column.texts.index(install)): EventKind.INSTALL.value,
        column.answer_key("event", column.texts.index(removal)): EventKind.REMOVE.value,
    }
    history = trace(draft)
    paired = sum(bool(stay.days) for stay in history.whole)
    if history.faults or paired < max(3, 0.7 * column.values[removal]):
        draft.roles, draft.layout = before, layout
        draft.codes.clear()
    else:
        draft.notes.append(f"The serials' histories show what the codes under {column.title} mean.")
