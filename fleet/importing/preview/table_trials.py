"""Reading a life table again under each answer that its questions allow. Needs no database."""

from __future__ import annotations

import io
from collections.abc import Callable
from itertools import islice

from ..files.sheets import Sheet, is_workbook
from ..layouts.reading import Reading
from .figures import of_table
from .questions import SAMPLE_ROWS, Asked, Trial, add_effects

MOST_ROWS_UNCUT = 20_000


def try_table_answers(
    questions: list[Asked],
    data: bytes,
    sheet: Sheet,
    read: Callable[[bytes, dict[str, str]], Reading],
) -> None:
    """Add to the questions what each answer would do. `read` takes a file and more answers."""
    caveat = ""
    if sheet.size > MOST_ROWS_UNCUT:
        # Only plain text with one byte to a line end can be cut and still be read the same way.
        if is_workbook(data) or not sheet.separator or b"\0" in data[:1000]:
            for question in questions:
                question["effects_note"] = "The file is too large to try each answer on."
            return
        data = b"".join(islice(io.BytesIO(data), SAMPLE_ROWS))
        caveat = f"These figures are from the first {SAMPLE_ROWS:,} rows only."

    def attempt(key: str, value: str) -> Trial:
        reading = read(data, {key: value})
        return Trial([of_table(reading)], set(reading.questions), len(reading.problems))

    add_effects(questions, attempt, caveat)
