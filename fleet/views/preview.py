"""What an upload's page shows of its read-back and its questions."""

from typing import Any

from ..importing.preview.figures import (
    Figures,
    amount,
    counted,
    in_words,
    stored_figures,
    warned_first,
)
from ..importing.preview.life_lines import charts
from ..importing.preview.questions import Asked, flag
from ..models import Upload

FIRST_PARTS = 12


def read_back(upload: Upload, open_questions: bool) -> dict[str, Any] | None:
    parts = warned_first(stored_figures(upload.report))
    stored = upload.state == Upload.State.STORED
    # Figures that wait on an answer would be read as the file's own.
    if not parts or upload.report["blocked"] or (open_questions and not stored):
        return None
    if upload.state in (Upload.State.UNDONE, Upload.State.DISCARDED):
        return None
    rows, histories = [_row(part) for part in parts], upload.report["histories"]
    warned = sum(bool(row["warnings"]) for row in rows)
    return {
        "total": in_words(parts),
        "scope": _scope(upload, len(parts)),
        "warning": f"Worth a second look: {counted(warned, 'part')}." if warned else "",
        "several": len(parts) > 1,
        "first": rows[:FIRST_PARTS],
        "rest": rows[FIRST_PARTS:],
        "histories": histories,
        "charts": charts(histories),
    }


def answers(question: Asked) -> list[dict[str, str]]:
    """Return the answers that were tried, each with its effect and its flag."""
    return [
        {
            "label": question["options"][value],
            "effect": effect,
            "flag": flag(question["key"], value),
        }
        for value, effect in question.get("effects", {}).items()
        if value in question["options"]
    ]


def _scope(upload: Upload, parts: int) -> str:
    if upload.report["life_table"]:
        return "Do these agree with what you know of the table?"
    if upload.state == Upload.State.STORED:
        return f"All the records of {counted(parts, 'part')}, as they stood after this import."
    return (
        f"All the records of {counted(parts, 'part')}, as they would stand with this file. "
        "Do they agree with what you know?"
    )


def _row(part: Figures) -> dict[str, Any]:
    return {
        "figures": part,
        "use": amount(part.exposure, part.unit),
        "oldest": amount(part.oldest, part.unit),
        "warnings": part.warnings,
    }
