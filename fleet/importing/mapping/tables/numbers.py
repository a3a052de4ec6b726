"""Tests of what a life table's numbers look like, alone or beside others."""

from __future__ import annotations

import math
import re
from itertools import pairwise
from statistics import median

from ..headers.words import Tag
from ..sample import SampleColumn
from .states import STATES

# "1.200" is left out, because it may be twelve hundred.
FIGURE = r"(\d{1,15}(?:\.\d{1,2}|\.\d{4,15})?|0\.\d{3})"
ABOVE = re.compile(rf"(?:>=?|≥) ?{FIGURE}|{FIGURE} ?\+|[(\[]{FIGURE}[,;] ?(?:inf|∞)[)\]]")
BELOW = re.compile(rf"(?:<=?|≤) ?{FIGURE}")
BETWEEN = re.compile(rf"{FIGURE}(?: ?(?:-|–|~|to) ?{FIGURE})?|[(\[]{FIGURE}[,;] ?{FIGURE}[)\]]")


def span_in(text: str) -> tuple[float, float] | None:
    """Return the limits in a cell such as "100-200", ">600" or "<50", or None if it has none."""
    for pattern, before, after in ((ABOVE, [], [math.inf]), (BELOW, [0.0], []), (BETWEEN, [], [])):
        if found := pattern.fullmatch(text.casefold()):
            limits = [*before, *map(float, filter(None, found.groups())), *after]
            return limits[0], limits[-1]
    return None


def holds_spans(column: SampleColumn) -> bool:
    """Return whether all its cells are ages or ranges of ages, and some are no plain number."""
    if len(column.figures) >= column.values.total():
        return False
    return all(span and span[0] <= span[1] for span in map(span_in, column.values))


def holds_some_numbers(column: SampleColumn) -> bool:
    if column.figures:
        return True
    distinct = len(column.values) == column.values.total()
    return not column.share_known(STATES) and column.header.only(*Tag) and distinct


def numbers_the_rows(column: SampleColumn, least: int) -> bool:
    figures = column.figures
    counted = [figures[0] + step for step in range(len(figures))] if figures else []
    from_the_top = len(figures) >= least and figures[0] <= 1
    return from_the_top and figures == counted and len(column.sample.columns) > 1


def runs_on(column: SampleColumn) -> bool:
    """Return whether it counts up by one, from anywhere or afresh in blocks of one size."""
    figures = column.figures
    if len(figures) < 4 or not column.is_whole:
        return False
    size = int(max(figures))
    in_blocks = 3 <= size <= len(figures) / 2 and all(
        figure == row % size + 1 for row, figure in enumerate(figures)
    )
    return in_blocks or all(b == a + 1 for a, b in pairwise(figures))


def never_falls(figures: list[float]) -> bool:
    """Return whether three or more figures end higher than they start, and never fall."""
    return len(figures) > 2 and figures == sorted(figures) and figures[0] < figures[-1]


def is_a_code(column: SampleColumn) -> bool:
    small = column.is_whole and max(map(abs, column.figures), default=0) < 10
    return small and 1 < len(column.values) <= 3 and column.values.total() > len(column.values)


def could_be_counts(column: SampleColumn) -> bool:
    figures = column.figures
    # Counts are whole, mostly small, and some are very small.
    return column.is_whole and 0 <= min(figures) <= 20 and median(figures) <= 100


def looks_like_names(column: SampleColumn) -> bool:
    """Return whether numbers are too long and too alike to be ages, as serials are."""
    figures = column.figures
    if not (column.is_whole and len(figures) > 3 and min(figures) >= 1000):
        return any(text[0] == "0" and text.isdigit() and len(text) > 1 for text in column.values)
    return max(figures) < 1.1 * min(figures) and len(column.values) == len(figures)


def same_but_for_scale(one: SampleColumn, other: SampleColumn) -> bool:
    """Return whether two columns are the same figures, perhaps in another unit such as days."""
    pairs = list(zip(one.numbers, other.numbers, strict=True))
    if len(pairs) < 3 or any((a is None) != (b is None) for a, b in pairs):
        return one.texts == other.texts
    ratios = [a / b for a, b in pairs if a and b]
    # The ratio may vary by rounding alone.
    return len(ratios) > 0.9 * len(one.figures) and max(ratios) < 1.002 * min(ratios)


def mirror(one: SampleColumn, other: SampleColumn) -> bool:
    """Return whether one flag is set exactly where the other is not."""
    pairs = zip(one.numbers, other.numbers, strict=True)
    return one.is_flag and other.is_flag and all((a or 0) + (b or 0) == 1 for a, b in pairs)
