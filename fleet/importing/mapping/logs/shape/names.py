"""The columns that could hold names."""

from __future__ import annotations

from ...cell_kinds import Kind, kind_of
from ...headers.words import Tag
from ...sample import SampleColumn
from ..claims import OUTCOME_TAGS, measures_use
from ..draft import Draft

# Trials are slow, so only this many columns of a kind get one.
MOST_TRIED = 10
LONGEST_NAME = 40


def name_columns(draft: Draft) -> list[SampleColumn]:
    """Return the free columns that could hold names."""
    return [column for column in draft.free(Kind.TEXT, Kind.NUMBER) if _could_hold_names(column)][
        :MOST_TRIED
    ]


def _could_hold_names(column: SampleColumn) -> bool:
    if measures_use(column.header) or column.header.has(*OUTCOME_TAGS, Tag.REMARK):
        return False
    like_names = column.kind == Kind.TEXT or _are_digits_or_names(column)
    return like_names and max(map(len, column.values)) <= LONGEST_NAME


def _are_digits_or_names(column: SampleColumn) -> bool:
    return all(text.isdigit() or kind_of(text) == Kind.TEXT for text in column.values)
