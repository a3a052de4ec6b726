"""What a code or a remark means, or the question that would settle it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...terms import Reason
from ..files import cells
from ..mapping.codes import REASONS, Word
from ..mapping.fields import Field
from ..mapping.headers.parsing import parse_header
from ..mapping.headers.words import Tag
from ..mapping.sheet_map import IGNORE
from ..mapping.vocabulary import NO, YES, squeezed
from ..problems import Fault, Question, quoted
from .values import Code, Remark

OTHER_CODES = "*"
NOT_APPLICABLE = cells.BLANKS - {"unknown", "unk"}
# What a remark can say that would change its row, and the answers to the question about that.
TELLING: dict[str, dict[str, str]] = {
    Word.VOID: {Word.VOID: "The row is cancelled"},
    Reason.NO_FAULT_FOUND: {Reason.NO_FAULT_FOUND: "No fault was found"},
    Reason.CANNIBALISED: {Reason.CANNIBALISED: "The unit was robbed, and had not failed"},
    Word.OVERHAUL: {
        Word.OVERHAUL: "The unit that came off was overhauled",
        Word.OVERHAULED: "The unit that went on had just been overhauled",
    },
}


def read_code(cell: Any, field: Field, header: str, answers: Mapping[str, str]) -> Code:
    """Return the cell's code with its meaning, or with the question that would settle it."""
    text = cells.text(cell)
    assert field.codes
    cells.check_error(cell)
    key = f"{field.key}:{squeezed(text)}"
    known = field.codes.meaning(text, header)
    if not known and field.key == "void" and text and text.casefold() not in NOT_APPLICABLE:
        known = Word.VOID if marks_void(header) else None
    if not known and text.casefold() in NOT_APPLICABLE and key not in answers:
        text, key = "", f"{field.key}:"
    answer = answers.get(key) or known or answers.get(f"{field.key}:{OTHER_CODES}")
    if answer and answer in field.codes.labels:
        return Code(text, answer, answered=not known and squeezed(text) not in YES | NO)
    if text and header:
        ask = f"What does {quoted(text)} mean under {quoted(header)}"
    elif text:
        ask = f"What does {quoted(text)} mean"
    elif header:
        ask = f"What does an empty cell under {quoted(header)} mean"
    else:
        rows = "the removals in this file" if field.key == "reason" else "these rows"
        ask = f"No column gives the {field.key}. What is it for {rows}"
    options = {str(key): label for key, label in field.codes.labels.items()}
    return Code(text, "", Question(key, f"{ask}?", options, [text] if text else [], blocking=False))


def marks_void(header: str) -> bool:
    """Return whether any entry cancels its row, as under "Cancelled on" or "Reversed by"."""
    said = parse_header(header)
    when_or_who = said.has(Tag.DATE, Tag.WEAK_ON) or "by" in said.words
    return said.has(Tag.VOID) and when_or_who and "valid" not in said.words


def read_remark(cell: Any, answers: Mapping[str, str]) -> Remark | None:
    """Return what a remark hints at, if it has words that could change its row."""
    text = cells.text(cell)
    hints = {meaning: words for words, meaning in REASONS.mentioned(text) if meaning in TELLING}
    hint = next((meaning for meaning in TELLING if meaning in hints), None)
    if hint is None:
        return None
    key = f"remark:{squeezed(hints[hint])}"
    options = {IGNORE: "Nothing: the row stands as it is"} | TELLING[hint]
    if answers.get(key) in options:
        return Remark(hint, Code(hints[hint], answers[key]))
    ask = f"What does a remark with {quoted(hints[hint])} in it mean?"
    question = Question(key, ask, options, [text[:60]], blocking=False)
    if hint == Word.VOID:
        raise Fault("A remark may say that the row is cancelled", quoted(cell), question)
    return Remark(hint, Code(hints[hint], "", question))
