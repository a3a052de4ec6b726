"""The order in which a log's names are worked out."""

from __future__ import annotations

from ...layout import LayoutName
from ..draft import Draft
from ..roles import Holds, Role
from ..shape.names import name_columns
from .aircraft import find_aircraft
from .parts import find_parts, side_the_parts
from .positions import POSITION, find_position
from .serials import find_serial, looks_like_serials, settle_blank_serials


def find_identities(draft: Draft) -> None:
    """Give roles to the columns of names, each by what it does in the history."""
    _engine_as_the_part(draft)
    if not draft.all(Holds.SERIAL) and draft.layout != LayoutName.CHANGES:
        find_serial(draft)
    side_the_parts(draft)
    settle_blank_serials(draft)
    if not draft.all(Holds.AIRCRAFT, Holds.MSN):
        find_aircraft(draft)
    find_parts(draft)
    if not draft.one(Holds.POSITION):
        find_position(draft)


def _engine_as_the_part(draft: Draft) -> None:
    """In a log of whole engines, the engine's serial is the unit's own."""
    engine = draft.one(Holds.ENGINE)
    if not engine or engine in draft.pinned:
        return
    if all(POSITION.fullmatch(name) for name in engine.names if name):
        # "Engine 1" is a place on the aircraft.
        draft.assign(engine, Role(Holds.POSITION))
    elif not draft.all(Holds.SERIAL) and draft.all(Holds.EVENT, Holds.REASON):
        other_serials = any(looks_like_serials(draft, column) for column in name_columns(draft))
        if not other_serials:
            draft.doubt(engine, "could be the unit's own serial, or the engine that it is on")
