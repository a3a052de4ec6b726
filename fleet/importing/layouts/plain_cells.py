"""Reading many cells at once, when every one is written in the plainest way.

Each function returns None unless it is sure of them all. They are then read one by one.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from ..files.cells import LARGEST
from ..problems import MAX_NAME_LENGTH, Fault

FIGURES = re.compile(r"[0-9.,eE+\n-]*")
# No ditto mark, error or word for "unknown" has a digit among these characters alone.
NAMES = re.compile(r"(?:[A-Za-z/_-]*+[0-9][A-Za-z0-9/_-]*+\n|\n)*+")


def plain_numbers(cells: Sequence[Any], decimal: Callable[[str], str]) -> list[Any] | None:
    """Return the numbers, with None for an empty cell. `decimal` gives the sheet's mark."""
    text = _one_to_a_line(cells)
    if text is None or not FIGURES.fullmatch(text):
        return None
    marks = [mark for mark in ".," if mark in text]
    if len(marks) > 1 or ".\n" in text:
        return None
    if marks == [","]:
        cells = text.replace(",", ".").splitlines()
    try:
        numbers = list(map(float, filter(None, cells)))
        # None of them is larger than their hypotenuse, which is quick to find.
        if math.hypot(*numbers) >= LARGEST or (marks and decimal(marks[0]) != marks[0]):
            return None
    except (ValueError, Fault):
        return None
    if len(numbers) == len(cells):
        return numbers
    filled = iter(numbers)
    return [next(filled) if cell else None for cell in cells]


def plain_names(cells: Sequence[Any]) -> list[Any] | None:
    """Return names such as SN-0042, which stand as they are written."""
    text = _one_to_a_line(cells)
    if text is None or not NAMES.fullmatch(text) or max(map(len, cells)) > MAX_NAME_LENGTH:
        return None
    return list(cells)


def _one_to_a_line(cells: Sequence[Any]) -> str | None:
    try:
        text = "\n".join(cells) + "\n"
    except TypeError:
        # A workbook's cells need not be text.
        return None
    return text if text.count("\n") == len(cells) else None
