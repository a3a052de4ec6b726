"""A file's bad rows and open questions as lines of text. Needs no database."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Sequence

from .problems import Problem, Question

MOST_LISTED = 20


def describe(problems: Sequence[Problem], name: str, sheets: Sequence[str] = ("",)) -> str:
    """Return problems as lines that name the file, the row and the cause."""
    lines = [
        f"{name}, {f'sheet {sheets[p.sheet]}, ' if sheets[p.sheet] else ''}row {p.row}: {p.message}"
        for p in problems[:MOST_LISTED]
    ]
    if len(problems) > MOST_LISTED:
        lines.append(f"... and {len(problems) - MOST_LISTED:,} more rows.")
    return "\n".join(lines)


def how_to_answer(questions: Iterable[Question]) -> str:
    return "\n".join(
        f"{q.text} Answer with --answer {shlex.quote(f'{q.key}=...')}"
        + (f", one of: {' '.join(q.options)}" if q.options else "")
        for q in questions
    )
