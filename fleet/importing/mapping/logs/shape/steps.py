"""The order in which a log's layout is worked out."""

from __future__ import annotations

from ...layout import LayoutName
from ..draft import Draft
from ..roles import Holds
from .changes import find_serial_pair
from .dates import find_dates, find_period, keep_one_date
from .events import find_unknown_events
from .lists import kind_of_list


def find_shape(draft: Draft) -> None:
    """Settle the layout, unless the planner has, and the dates and serials that go with it."""
    chosen = draft.layout
    find_dates(draft)
    if chosen in ("", LayoutName.CHANGES) and not draft.one(Holds.EVENT):
        find_serial_pair(draft)
    if draft.layout in ("", LayoutName.EVENTS) and not draft.one(Holds.EVENT):
        find_unknown_events(draft)
    if not draft.layout and draft.one(Holds.EVENT):
        draft.layout = LayoutName.EVENTS
    if draft.layout in ("", LayoutName.PERIODS):
        find_period(draft)
    if draft.layout not in (LayoutName.PERIODS, LayoutName.PRESENT_AGES, ""):
        keep_one_date(draft)
    if not draft.layout:
        draft.layout = kind_of_list(draft)
        if draft.layout not in (LayoutName.PERIODS, LayoutName.PRESENT_AGES):
            keep_one_date(draft)
