"""What a cell can become, besides plain text, a number or a date."""

from __future__ import annotations

from typing import NamedTuple

from ..problems import Fault, Question, quoted


class Code(NamedTuple):
    """A coded cell. `question` is set if its meaning is not known."""

    text: str
    meaning: str
    question: Question | None = None
    # Whether the meaning came from the planner, and not from the vocabulary.
    answered: bool = False

    def need(self, cause: str) -> str:
        """Return the meaning, for a row that cannot do without it."""
        if self.question:
            raise Fault(cause, quoted(self.text) if self.text else "", self.question)
        return self.meaning


class Remark(NamedTuple):
    """A remark with words that `hint` at a meaning. `code` has the planner's word on it."""

    hint: str
    code: Code


class Marked(float):
    """An age written with a "+": the unit has gone on past it."""

    __slots__ = ()


class Unnamed(str):
    """What stands for a serial that is not known, such as UNK."""

    __slots__ = ()
