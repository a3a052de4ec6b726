"""A file's bad rows and open questions as lines of text. Needs no database."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .preview.questions import Asked, flag
from .problems import Problem, quoted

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


def how_to_answer(questions: Iterable[Asked]) -> str:
    """Return each question once, with its sample cells and the flag for each of its answers."""
    by_key: dict[str, Asked] = {}
    for question in questions:
        by_key.setdefault(question["key"], question)
    return printable(line for question in by_key.values() for line in ("", *_asking(question)))


def printable(lines: Iterable[str]) -> str:
    """Return the lines as one text, with nothing that a terminal would obey."""
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _asking(question: Asked) -> list[str]:
    key, options, effects = question["key"], question["options"], question.get("effects", {})
    lines = [question["text"]]
    if samples := question.get("samples"):
        lines.append(f"  Cells: {', '.join(map(quoted, samples))}")
    if not options:
        lines.append(f"  {flag(key, 'YOUR ANSWER')}")
    shown = list(effects) or list(options)[:1]
    width = max((len(flag(key, value)) for value in shown), default=0)
    for value in shown:
        effect = f": {effects[value]}" if value in effects else ""
        lines.append(f"  {flag(key, value):{width}}  {options[value]}{effect}")
    if others := [value for value in options if value not in shown]:
        lines.append(f"  Other answers: {' '.join(others)}")
    if key.startswith("column:"):
        lines.append("  Or name the column of each field, with --column FIELD=HEADER.")
    if note := question.get("effects_note"):
        lines.append(f"  {note}")
    return lines
