"""A file's open questions, and what each answer would do to its read-back. Needs no database.

Here a question is the dict that a report stores: a `Question`'s fields, and its `effects`.
"""

from __future__ import annotations

import shlex
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from relweb.core.errors import Refused

from ..files.sheets import Sheet
from ..problems import Question
from .figures import Figures, counted, in_words

Asked = dict[str, Any]

SAMPLE_ROWS, FEWEST_SAMPLE_ROWS = 2000, 250
MOST_OPTIONS, MOST_SAMPLES, MOST_TRIALS = 8, 6, 80
# Seconds of processor time for all of a file's trials.
TIME_FOR_TRIALS = 4.0
# The share of a file's rows that can be skipped in place of answering a question about codes.
SKIPPABLE_SHARE = 0.25


class Trial(NamedTuple):
    """What came of reading a file under some answers."""

    parts: Sequence[Figures]
    open_keys: set[str]
    bad_rows: int
    # Why it could not be read at all, if it could not.
    fault: str = ""
    parts_left_out: int = 0


def as_stored(questions: Iterable[Question]) -> list[Asked]:
    """Return the questions as a report holds them, the blocking ones first."""
    return [
        {
            "key": question.key,
            "text": question.text,
            "options": dict(question.options),
            "order": list(question.options),
            "samples": [str(cell)[:60] for cell in question.samples[:MOST_SAMPLES]],
            "blocking": question.blocking,
        }
        for question in sorted(questions, key=lambda question: not question.blocking)
    ]


def in_order(question: Asked) -> Asked:
    """Return a stored question with its answers as they were offered.

    PostgreSQL does not keep the order of JSON keys.
    """
    order = question.get("order") or list(question["options"])
    ordered = dict(question)
    for name in {"options", "effects"} & set(question):
        ordered[name] = {value: question[name][value] for value in order if value in question[name]}
    return ordered


def is_blocking(question: Asked) -> bool:
    # Release 1.0.0 did not store this. Its only other questions were about codes.
    return bool(question.get("blocking", ":" not in question["key"]))


def can_be_skipped(questions: Sequence[Asked], bad_rows: int, rows: int) -> bool:
    """Return whether going on without the bad rows gets past these questions.

    It can get past a stray code, but not past how a whole sheet is to be read.
    """
    return 0 < bad_rows <= SKIPPABLE_SHARE * rows and not any(map(is_blocking, questions))


def flag(key: str, value: str) -> str:
    """Return the flag that gives an answer, always quoted for a shell."""
    answer = f"{key}={value}"
    word = shlex.quote(answer)
    return f"--answer '{word}'" if word == answer else f"--answer {word}"


def sample_of(sheets: Sequence[Sheet]) -> tuple[list[Sheet], str]:
    """Return the sheets cut to their first rows, and a sentence that says so if any was cut."""
    most = max(FEWEST_SAMPLE_ROWS, SAMPLE_ROWS // len(sheets))
    cut, note = [], ""
    for sheet in sheets:
        rows = list(islice(sheet.rows(), most + 1))
        if len(rows) > most:
            cut.append(replace(sheet, rows=rows[:most].__iter__, size=most, text=None))
            note = f"These figures are from the first {most:,} rows only."
        else:
            cut.append(sheet)
    return cut, note


def add_effects(
    questions: Sequence[Asked], attempt: Callable[[str, str], Trial], caveat: str = ""
) -> None:
    """Give each question its `effects` by option, and an `effects_note` on their limits.

    `attempt(key, value)` reads the file again with that answer, on every sheet that asks it.
    """
    deadline, trials = time.process_time() + TIME_FOR_TRIALS, 0
    by_key: dict[str, list[Asked]] = {}
    for question in sorted(questions, key=lambda question: not is_blocking(question)):
        by_key.setdefault(question["key"], []).append(question)
    for key, same in by_key.items():
        effects, options = {}, list(same[0]["options"])
        for value in options[:MOST_OPTIONS]:
            if trials < MOST_TRIALS and time.process_time() < deadline:
                effects[value] = _effect(attempt, key, value)
                trials += 1
        notes = [caveat] if effects and caveat else []
        if effects and len(same) > 1:
            notes.append(f"They take the same answer for all {len(same)} sheets that ask this.")
        if len(effects) < len(options):
            notes.append("Answers with no figures were not tried, to save time.")
        for question in same:
            question |= {"effects": effects, "effects_note": " ".join(notes)}


def _effect(attempt: Callable[[str, str], Trial], key: str, value: str) -> str:
    try:
        trial = attempt(key, value)
    except Refused as error:
        trial = Trial([], set(), 0, str(error))
    lives = sum(part.failures + part.survivors + part.set_aside for part in trial.parts)
    if trial.open_keys and not lives:
        return f"not known, with {counted(len(trial.open_keys), 'question')} still open"
    if trial.fault:
        return f"the file cannot be read: {trial.fault.rstrip('.')}"
    if trial.parts_left_out and not lives:
        return "not worked out, as there are too many records"
    words = in_words(trial.parts)
    if trial.parts_left_out:
        words += f" (without {counted(trial.parts_left_out, 'part')}, to save time)"
    if trial.open_keys:
        return f"{words} so far, with {counted(len(trial.open_keys), 'question')} still open"
    if trial.bad_rows:
        return f"{words}, and {counted(trial.bad_rows, 'bad row')}"
    return words
