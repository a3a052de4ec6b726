"""The calendar months of a forecast, each written as "2024-07". Needs no Django."""

from __future__ import annotations

from datetime import date

import numpy as np


def months_from(first: date, count: int) -> list[str]:
    """`count` months, beginning with the one that holds this day."""
    return [str(month) for month in np.datetime64(first, "M") + np.arange(count)]


def in_words(month: str) -> str:
    """A month as a sentence has it: "July 2024"."""
    return f"{date.fromisoformat(f'{month}-01'):%B %Y}"


def span(months: list[str]) -> str:
    """A run of months as a sentence has it: "July 2024 to December 2024"."""
    first, last = in_words(months[0]), in_words(months[-1])
    return first if first == last else f"{first} to {last}"
