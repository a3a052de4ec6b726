"""Tests of what a life table's numbers look like, alone or beside others."""

from __future__ import annotations

from statistics import median

from ..headers.words import Tag
from ..sample import SampleColumn
from .states import STATES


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
