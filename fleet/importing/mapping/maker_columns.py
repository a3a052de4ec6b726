"""Which columns of a parts list hold the maker's MTBUR and MTBF.

An export's own "MTBUR" is usually what the fleet achieved, so a header must say whose it is.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from ..problems import Question
from .fields import Field
from .headers.parsing import UNIT_OF
from .sample import Sample, SampleColumn
from .sheet_map import IGNORE, SheetMap
from .vocabulary import folded

BY_FIGURE = {
    "mtbur": Field("maker_mtbur", "Maker's MTBUR", "number"),
    "mtbf": Field("maker_mtbf", "Maker's MTBF", "number"),
}
FIELDS = tuple(BY_FIGURE.values())
KEYS = frozenset(field.key for field in FIELDS)
MAKERS = re.compile(
    r"guaranteed?|warranted|oem|makers?|manufacturers?|mfr|vendor|supplier|spec|specified|design"
    r"|quoted|published|제작사|보증"
)
OBSERVED = {"actual", "observed", "achieved", "current", "measured", "our", "rolling", "실적"}
PADDING = {"s", "in", "flight", "flying", *UNIT_OF}


def settle(mapping: SheetMap, sample: Sample, pinned: Collection[SampleColumn]) -> None:
    """Map the columns that surely hold the maker's figures, and ask about those that may."""
    free = [column for column in sample.columns if column not in pinned]
    for column in free:
        if mapping.columns[column.index] in KEYS:
            mapping.columns[column.index] = ""
    for figure, field in BY_FIGURE.items():
        if field.key in mapping.columns:
            continue
        named = {
            column: words
            for column in free
            if (words := _other_words(column.header.text, figure)) is not None
            and not (mapping.columns[column.index] or OBSERVED & words)
        }
        sure = [c for c, words in named.items() if words and all(map(MAKERS.fullmatch, words))]
        if len(sure) == 1:
            mapping.columns[sure[0].index] = field.key
            continue
        for column in sure or named:
            if column.values:
                text = f"{column.subject} may be the maker's figure or an observed one. Which?"
                options = {field.key: field.label, IGNORE: "An observed figure, or something else"}
                mapping.ask(Question(f"column:{column.key}", text, options, column.examples))


def names_a_figure(header: str) -> bool:
    return any(_other_words(header, figure) is not None for figure in BY_FIGURE)


def is_about_maker(question: dict[str, object]) -> bool:
    options = question["options"]
    return isinstance(options, dict) and not KEYS.isdisjoint(options)


def _other_words(header: str, figure: str) -> set[str] | None:
    """Return what a header says besides the figure's name, or None if it does not name it."""
    plain = folded(header[:200]).replace("%", " percent ")
    if figure not in plain:
        return None
    return set(re.findall(r"[^\W_]+", plain.replace(figure, " "))) - PADDING
