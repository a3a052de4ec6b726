"""What a code or a remark means, or the question that would settle it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ...terms import Reason
from ..files import cells
from ..mapping.codes import Word
from ..mapping.fields import Field
from ..mapping.vocabulary import NO, YES, squeezed
from ..problems import Fault, Question, quoted
from .values import Code

OTHER_CODES = "*"
NOT_APPLICABLE = cells.BLANKS - {"unknown", "unk"}
NO_CODE = Code("", "")
# Words in a remark that would change what its row means.
TELLING_REMARK = re.compile(
    r"\b(?:(void|voided|cancell?ed|entered in error|in error|duplicate entry)"
    r"|nff|cnd|rtok|no fault found|no defect found)\b|(취소)",
    re.IGNORECASE,
)
REMARK_MEANINGS = {
    "ignore": "Nothing: the row stands as it is",
    Word.VOID: "The row is cancelled",
    Reason.NO_FAULT_FOUND: "No fault was found",
}


def read_code(cell: Any, field: Field, header: str, answers: Mapping[str, str]) -> Code:
    """Return the cell's code with its meaning, or with the question that would settle it."""
    text = cells.text(cell)
    assert field.codes
    cells.check_error(cell)
    key = f"{field.key}:{squeezed(text)}"
    known = field.codes.meaning(text, header)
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


def read_remark(cell: Any, answers: Mapping[str, str]) -> Code:
    """Return an empty code, unless the remark has words that could change its row."""
    found = TELLING_REMARK.search(cells.text(cell))
    if not found:
        return NO_CODE
    key = f"remark:{squeezed(found[0])}"
    if answers.get(key) in REMARK_MEANINGS:
        return Code(found[0], answers[key])
    ask = f"What does a remark with {quoted(found[0])} in it mean?"
    options = {str(key): label for key, label in REMARK_MEANINGS.items()}
    question = Question(key, ask, options, [cells.text(cell)[:60]], blocking=False)
    if found[1] or found[2]:
        raise Fault("A remark may say that the row is cancelled", quoted(cell), question)
    return Code(found[0], "", question)
