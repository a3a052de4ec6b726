"""What a cell or a row looks like, before its column's meaning is known."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import StrEnum, auto
from functools import lru_cache
from typing import Any

from ..files import cells, dates
from ..problems import Fault
from .headers.parsing import UNIT_OF
from .vocabulary import NEW_WORDS, folded

SUFFIX = re.compile(r"(.*\d) ?([^\W\d]+)\.?")
SUMMARY_LABEL = r"(grand |sub-? ?)?(totals?|sum|average|mean|합 ?계|소 ?계|총 ?계|총합|계|평균)\b"
SUMMARY = re.compile(
    rf"{SUMMARY_LABEL}[^a-z]*"
    r"((rows?|records?|units?|items?|events?|hours|failures|removals|건|개)\W*)*[\d\W]*",
    re.IGNORECASE,
)
DURATION = re.compile(r"(?:(\d+) days?, )?(\d+):(\d\d):(\d\d)(?:\.\d+)?")


class Kind(StrEnum):
    EMPTY = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


@lru_cache(maxsize=20_000)
def kind_of(text: str) -> Kind:
    """Return what a cell's text is. A date written as bare digits counts as a number."""
    if text.casefold() in cells.BLANKS or text == "*":
        return Kind.EMPTY
    if len(text) > 40 or not re.search(r"\d", text):
        return Kind.TEXT
    unmarked = text.isascii() and "." not in text and "," not in text
    if any(number_in(text, mark) is not None for mark in ("." if unmarked else ".,")):
        return Kind.NUMBER
    return Kind.DATE if dates.readings(text) else Kind.TEXT


def number_in(text: str, decimal: str) -> float | None:
    """Return the number in a cell, leaving aside its unit or a closing "+". "NEW" is 0."""
    if text.isascii() and text.isdigit() and len(text) < 16:
        return float(text)
    if decimal == "." and cells.POINTED.fullmatch(text):
        return float(text)
    if folded(text) in NEW_WORDS:
        return 0.0
    if text[:1].isascii() and text[:1].isalpha():
        return None
    if duration := DURATION.fullmatch(text):
        days, hours, minutes, seconds = map(int, duration.groups("0"))
        return 24 * days + hours + minutes / 60 + seconds / 3600
    bare = without_unit(text.removesuffix("+").strip())[0]
    try:
        return cells.number(bare, lambda written: decimal)
    except Fault:
        return None


def without_unit(text: str) -> tuple[str, str]:
    """Return a number's text and the unit written after it, which is "" if there is none."""
    suffixed = None if cells.HOURS_AND_MINUTES.fullmatch(text) else SUFFIX.fullmatch(text)
    if suffixed and (unit := UNIT_OF.get(folded(suffixed[2]))):
        return suffixed[1], unit
    return text, ""


def is_total(row: Sequence[Any]) -> bool:
    """Return whether a row that starts with a word like "Total" is one.

    Beside its label, a total holds only figures. A part named "Total" has words too.
    """
    words = [cell for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell))]
    return len([cell for cell in words if not cell.startswith("=")]) <= 1
