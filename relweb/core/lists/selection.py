"""Ticking rows of a list, to act on many at once."""

from __future__ import annotations

from typing import Any, NamedTuple

from django.http import QueryDict
from django.utils.html import format_html

from ..errors import Refused

FIELD = "selected"


class Action(NamedTuple):
    """A button that posts the selected rows' ids to an address."""

    label: str
    address: str


def tick_box(row: Any) -> str:
    return format_html(
        '<td class="tick"><input type="checkbox" form="selection" name="{}" value="{}" '
        'aria-label="Select {}"></td>',
        FIELD,
        row.pk,
        row,
    )


def joined(ids: Any) -> str:
    """Return many ids as one field's value, since a request may have only so many fields."""
    return ",".join(map(str, ids))


def selected_ids(data: QueryDict) -> list[int]:
    words = {word for value in data.getlist(FIELD) for word in value.split(",") if word}
    if not all(word.isdecimal() and len(word) < 10 for word in words):
        raise Refused("The selection could not be read. Tick the rows again.")
    return sorted(set(map(int, words)))
