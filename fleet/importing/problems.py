"""What can be wrong with a file, a row or a cell, and the limits on a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relweb.core.errors import Refused

MAX_BYTES = 500 * 2**20
MAX_UNPACKED_BYTES = 2**30
# For xls, HTML and XML, which are slow to read and are held whole meanwhile.
MAX_MARKUP_BYTES = 100 * 2**20
MAX_SHEETS = 500
MAX_ROWS = 2_500_000
MAX_COLUMNS = 256
MAX_CELLS = 60_000_000
# Blank cells count too, up to each sheet's last row and column.
MAX_WORKBOOK_CELLS = 16_000_000
# The top of every sheet stays in memory while the columns are mapped.
MAX_HEAD_CELLS = 2_000_000
MAX_MERGES = 1_000_000
MAX_CELL_LENGTH = 10_000
MAX_NAME_LENGTH = 100


class BadFile(Refused):
    """The file as a whole cannot be read."""


@dataclass(frozen=True)
class Question:
    """Something that only the planner knows. With no `options`, the answer is typed.

    `samples` are cells that the question is about. A `blocking` question is about how the whole
    sheet is read, so going on without some rows does not get past it.
    """

    key: str
    text: str
    options: Mapping[str, str] = field(default_factory=dict, compare=False)
    samples: Sequence[str] = field(default=(), compare=False)
    blocking: bool = True


class Fault(Exception):
    """A row cannot be used. Rows are grouped by `cause`; `detail` is this row's own."""

    def __init__(self, cause: str, detail: str = "", question: Question | None = None) -> None:
        self.cause, self.detail, self.question = cause, detail, question


class Problem(NamedTuple):
    sheet: int
    row: int
    cause: str
    detail: str

    @property
    def message(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


def quoted(value: object) -> str:
    """Return a cell as a message shows it: short, with nothing that a terminal would obey."""
    text = "".join(c if c.isprintable() else " " for c in str(value).strip())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'
