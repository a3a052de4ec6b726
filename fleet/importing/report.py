"""The report on a checked file, which accounts for each of its rows."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict
from typing import Any

from ..models import Upload
from ..models.uploads import pack
from .files import cells
from .layouts.reading import Reading
from .mapping.headers.rows import headers_of
from .mapping.sheet_map import SheetMap
from .mapping.vocabulary import squeezed
from .notes import kept_columns, reading_notes
from .preview.figures import table_unit
from .preview.questions import as_stored
from .preview.read_back import read_back
from .preview.trials import try_answers
from .problems import Problem
from .storing.checking import Check
from .storing.event_rows import KIND
from .storing.reconcile import CONFLICT

EXAMPLES, MOST_CODES, SAMPLE_ROWS = 100, 100, 5


def attach_report(upload: Upload, result: Check, every_part: bool) -> None:
    """Put the mapping, the report and the problems on the upload, unsaved.

    The read-back adds the file's events to the stored ones, so this comes before storing them.
    """
    problems = result.problems
    rejected = Counter(problem.sheet for problem in problems)
    sheets = [_sheet_report(result, i, rejected[i]) for i in range(len(result.sheets))]
    try_answers(result, sheets)
    used, names = result.used, result.names
    targets = {reading.layout.target for reading in result.readings.values()}
    notices = [notice for reading in result.readings.values() for notice in reading.notices]
    notices += result.events.factors.differences
    upload.mapping = [asdict(mapping) for mapping in result.mappings]
    upload.problem_data = pack(problems)
    upload.report = {
        **{k: sum(s[k] for s in sheets) for k in ("rows", "accepted", "duplicates", "rejected")},
        "sheets": sheets,
        "causes": _grouped(problems),
        "notices": _grouped(notices),
        "conflicts": sum(problem.cause == CONFLICT for problem in problems),
        "replaced": len(result.events.replacements),
        "factors_added": len(result.events.factors.gains),
        "events": dict(Counter(event[KIND] for event in result.events.new)),
        "new_parts": sorted(
            f"{number} ({names.units[pk]})" for pk, number in names.new_parts.items() if pk in used
        ),
        "new_aircraft": sorted(tail for pk, tail in names.new_tails.items() if pk in used),
        "new_serials": len(used & set(names.new_serials)),
        "twins": names.twins + len(names.respelled),
        "needs_admin": result.parts.needs_admin,
        "life_table": targets == {"lives"},
        "blocked": _why_blocked(result, targets),
        **read_back(result, every_part),
    }


def _why_blocked(result: Check, targets: set[str]) -> str:
    """Return why the file cannot be accepted at all, or "" if it can."""
    readings = result.readings.values()
    if not targets:
        return "The columns match no known layout. Choose the layout and what each column holds."
    if missing := [need for reading in readings for need in reading.missing]:
        return f"No column holds the {', or the '.join(missing)}."
    if "lives" in targets and len(readings) > 1:
        return "A life table is studied by itself. Leave the other sheets out."
    if not any(reading.total for reading in readings):
        # No row is read while a column that the layout needs waits on an answer.
        if waiting := [q for r in readings if not r.columns for q in r.questions.values()]:
            return f"A question is open: {waiting[0].text} Nothing was stored."
        return "The file has a header but no rows."
    return ""


def _sheet_report(result: Check, i: int, rejected: int) -> dict[str, Any]:
    sheet, mapping = result.sheets[i], result.mappings[i]
    reading = result.readings.get(i)
    headers = headers_of(sheet, mapping.header_row)
    below = [row for row in sheet.head[mapping.header_row :] if any(row)]
    duplicates = result.events.duplicates.get(i, 0) + result.parts.duplicates.get(i, 0)
    total = reading.total if reading else 0
    report = {
        "name": sheet.name,
        "headers": headers,
        "samples": [
            [cells.text(c)[:60] for c in row[: len(headers)]] for row in below[:SAMPLE_ROWS]
        ],
        "rows": total,
        "accepted": total - duplicates - rejected,
        "duplicates": duplicates,
        "rejected": rejected,
    }
    if reading is None:
        return report | {"questions": [], "codes": [], "notes": list(mapping.notes)}
    notes = reading_notes(reading, sheet, mapping)
    if i in result.as_of:
        notes.append(f"Rows with no date were taken to hold on {result.as_of[i]}.")
    questions = as_stored(reading.questions.values())
    return report | {
        "questions": questions[:MOST_CODES],
        "more_questions": max(0, len(questions) - MOST_CODES),
        "codes": _codes(reading, mapping),
        "conventions": reading.conventions,
        "as_of": result.as_of[i].isoformat() if i in result.as_of else None,
        "unit": table_unit(reading),
        "kept": kept_columns(headers, mapping),
        "notes": notes,
    }


def _codes(reading: Reading, mapping: SheetMap) -> list[dict[str, Any]]:
    """Return the codes that the sheet uses, each with its meaning and its number of rows."""
    codes: dict[str, dict[str, Any]] = {}
    for column in reading.columns:
        for code, count in column.codes.most_common():
            key = f"{column.field.key}:{squeezed(code.text)}"
            if code.meaning and (key in codes or len(codes) < MOST_CODES):
                entry = {"key": key, "header": column.header, "text": code.text, "rows": 0}
                codes.setdefault(key, entry | {"meaning": code.meaning})["rows"] += count
    for key, meaning in mapping.answers.items():
        # With no column for it, an answer stands for every row, and must stay open to change.
        if key.endswith(":") and key.removesuffix(":") not in mapping.columns:
            codes[key] = {
                "key": key,
                "header": "",
                "text": "",
                "rows": reading.total,
                "meaning": meaning,
            }
    return list(codes.values())


def _grouped(problems: list[Problem]) -> list[dict[str, Any]]:
    groups: dict[str, list[Problem]] = {}
    for problem in problems:
        groups.setdefault(problem.cause, []).append(problem)
    return [
        {"cause": cause, "count": len(rows), "examples": [p._asdict() for p in rows[:EXAMPLES]]}
        for cause, rows in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]
