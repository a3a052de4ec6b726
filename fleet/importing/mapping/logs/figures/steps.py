"""The order in which a log's numbers are worked out."""

from __future__ import annotations

from ..draft import Draft
from ..history import History
from .columns import open_columns
from .counters import find_counters, try_lone_age
from .meters import check_claimed_meters, doubt_use_of_periods, find_meters, find_present_meters
from .scales import settle_scales
from .sides import side_claimed_figures
from .units import name_the_unit_of_plain_ages


def settle_figures(draft: Draft, history: History) -> None:
    """Give roles to a draft's numeric columns, the surest first."""
    doubt_use_of_periods(draft)
    check_claimed_meters(draft)
    side_claimed_figures(draft, history)
    find_meters(draft, history)
    find_counters(draft, history)
    find_present_meters(draft, history)
    for column in open_columns(draft):
        try_lone_age(draft, history, column)
    name_the_unit_of_plain_ages(draft, history)
    settle_scales(draft)
