"""Telling dates that are written as bare digits from other numbers."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date

from ..files import dates
from .headers.parsing import Header
from .headers.words import Tag

EARLIEST_DAY = date(1971, 1, 1)


def are_dates_as_digits(values: Collection[str], header: Header) -> bool:
    """Return whether bare numbers are dates, such as 20210114 or 21014, beyond all chance."""
    digits = [text for text in values if text.isdigit()]
    if header.unit or header.has(Tag.SERIAL, Tag.PART) or not digits:
        return False
    if 2 * len(digits) < len(values) or len(set(map(len, digits))) > 1:
        return False
    found = [dates.readings(text) for text in digits] if len(digits[0]) in (5, 7, 8) else []
    if len(digits[0]) == 5:
        # Only a third of all numbers are Julian dates, but a few close together all may be.
        found = [{"": day[dates.JULIAN]} if dates.JULIAN in day else {} for day in found]
        if len(digits) < 5 or len({text[:2] for text in digits}) < 2:
            return False
    today = date.today()
    return bool(found) and all(any(EARLIEST_DAY <= d <= today for d in f.values()) for f in found)
