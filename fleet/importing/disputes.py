"""Where saved profiles that fit the same sheet would read it differently, the reader asks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import islice

from ..terms import FAILURES
from .files.sheets import Sheet
from .layouts import LAYOUTS
from .layouts.coded_cells import read_code
from .mapping.headers.rows import column_keys, headers_of
from .mapping.sheet_map import IGNORE, SheetMap
from .mapping.vocabulary import squeezed
from .problems import Fault, Question, quoted

Answers = Mapping[str, str]
# No code has this meaning, so the reader asks, even about a word that it knows.
DISPUTED = "?"


def with_disputes(
    sheet: Sheet, mapping: SheetMap, rivals: Mapping[str, Answers], given: Answers
) -> SheetMap:
    """Return the mapping with a question wherever the profiles disagree and nothing was `given`.

    `rivals` has the answers of each profile that fits, by its name.
    """
    if not mapping.layout:
        return mapping
    notes = [*mapping.notes, *_notes_on_failures(mapping, given)]
    readings: list[Answers] = [{**answers, **given} for answers in rivals.values()]
    if all(reading == readings[0] for reading in readings):
        return replace(mapping, notes=notes)
    codes = dict.fromkeys(_disputed_codes(sheet, mapping, readings), DISPUTED)
    columns = {question.key: question for question in _disputed_columns(sheet, mapping, readings)}
    if codes or columns:
        notes.append(
            f"The profiles {', '.join(map(quoted, rivals))} read this file differently. "
            "Until one is deleted or asked for by name, each such file is asked about."
        )
    answers = {key: value for key, value in mapping.answers.items() if key not in columns}
    questions = [*mapping.questions, *map(asdict, columns.values())]
    return replace(mapping, answers=answers | codes, questions=questions, notes=notes)


def _disputed_codes(sheet: Sheet, mapping: SheetMap, readings: list[Answers]) -> Iterator[str]:
    """Yield the key of each code in the sheet that has two meanings among the readings."""
    headers = headers_of(sheet, mapping.header_row)
    for field in LAYOUTS[mapping.layout].fields:
        prefix = f"{field.key}:"
        own = [{k: v for k, v in one.items() if k.startswith(prefix)} for one in readings]
        if not field.codes or all(one == own[0] for one in own):
            continue
        columns = [i for i, key in enumerate(mapping.columns) if key == field.key]
        rows = islice(sheet.rows(), mapping.header_row, None)
        found = {(headers[i], row[i] if i < len(row) else "") for row in rows for i in columns}
        for header, cell in found or {("", "")}:
            # A cell that cannot be read is reported when its row is.
            with suppress(Fault):
                codes = [read_code(cell, field, header, answers) for answers in own]
                if len({code.meaning for code in codes if code.meaning}) > 1:
                    yield from (prefix + squeezed(code.text) for code in codes)


def _disputed_columns(
    sheet: Sheet, mapping: SheetMap, readings: list[Answers]
) -> Iterator[Question]:
    headers = headers_of(sheet, mapping.header_row)
    labels = {field.key: field.label for field in LAYOUTS[mapping.layout].fields}
    labels[IGNORE] = "Nothing that bears on a life"
    for header, name in zip(headers, column_keys(headers), strict=True):
        key = f"column:{name}"
        held = sorted({one[key] for one in readings if one.get(key) in labels})
        if len(held) > 1:
            text = f"Saved profiles disagree on the column {quoted(header)}. What does it hold?"
            yield Question(key, text, {field: labels[field] for field in held}, [])


def _notes_on_failures(mapping: SheetMap, given: Answers) -> Iterator[str]:
    """Yield a note for each usual word for a failure that the profile reads as something else."""
    for field in LAYOUTS[mapping.layout].fields:
        for key, meaning in sorted(mapping.answers.items()):
            name, _, code = key.partition(":")
            if name != field.key or not field.codes or key in given or meaning in FAILURES:
                continue
            if field.codes.meaning(code, "") in FAILURES and meaning in field.codes.labels:
                yield (
                    f"The profile {quoted(mapping.profile)} reads {quoted(code)} as "
                    f"{quoted(field.codes.labels[meaning])}. It usually means a failure."
                )
