"""How a sheet is to be read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..problems import Question
from .cell_kinds import Kind
from .layout import Layout
from .sample import SampleColumn
from .vocabulary import squeezed

# The answers that leave out a column, and a sheet.
IGNORE, LEAVE_OUT = "ignore", "none"
# Answers that say nothing of what the columns hold.
ONLY_ABOUT_ROWS = ("as_of", "state:", "finding:", "condition:", "remark:", "removed_on:")
FIELD_KINDS = {
    Kind.DATE: ("date",),
    Kind.NUMBER: ("age", "number", "life", "count", "code", "name", "serial", "date"),
    Kind.TEXT: ("code", "serial", "name", "text"),
}


@dataclass
class SheetMap:
    """`columns` has a field's key, or "", for each column. No `layout` leaves the sheet out.

    `header_row` is the header's last row, from 1, and is 0 where the data have no header.
    `answers` holds all that the planner chose. The rest is worked out from that and from the sheet,
    and is to be worked out again if `layout` is set and `columns` is empty.
    """

    layout: str = ""
    header_row: int = 0
    columns: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    profile: str = ""
    # Each column's unit, where its header or its cells showed one.
    units: list[str] = field(default_factory=list)
    # What the cells showed, keyed as answers are. An answer outranks it.
    inferred: dict[str, str] = field(default_factory=dict)
    questions: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The unused columns that were empty or had one value, so that nothing is known of them.
    idle: list[str] = field(default_factory=list)
    # How each column of a log is kept, whatever its field: a word of `kept.Kept`, or "".
    factors: list[str] = field(default_factory=list)

    @property
    def settled(self) -> dict[str, str]:
        return self.inferred | self.answers

    def ask(self, *questions: Question) -> None:
        self.questions += [asdict(question) for question in questions]

    def answered(self, answers: Mapping[str, str]) -> SheetMap:
        """Return the mapping with more answers, and without its columns if they could change."""
        new = {k: v for k, v in normal_answers(answers).items() if self.answers.get(k) != v}
        changed = replace(self, answers=self.answers | new)
        if all(key.startswith(ONLY_ABOUT_ROWS) for key in new):
            return changed
        layout = changed.answers.get("layout") or self.layout
        return replace(
            changed, layout="" if layout == LEAVE_OUT else layout, columns=[], questions=[]
        )


def normal_answers(answers: Mapping[str, str]) -> dict[str, str]:
    """Return the answers keyed as the reader looks them up."""
    normal = {}
    for key, value in answers.items():
        name, colon, code = key.partition(":")
        normal[key if name == "blank" else name + colon + squeezed(code)] = value
    return normal


def column_question(column: SampleColumn, why: str, layout: Layout) -> Question:
    """Return the question of what a column holds, with the fields that its cells could be."""
    kinds = FIELD_KINDS.get(column.kind, (*FIELD_KINDS[Kind.NUMBER], "text"))
    fields = sorted(
        (f for f in layout.fields if f.kind in kinds), key=lambda f: kinds.index(f.kind)
    )
    options = {IGNORE: "Nothing that bears on a life"} | {f.key: f.label for f in fields}
    text = f"{column.subject} {why}. What does it hold?"
    return Question(f"column:{column.key}", text, options, column.examples)
