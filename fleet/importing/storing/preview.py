"""Checking a file: read every sheet, compare it with what is stored, and account for each row."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from django.utils import timezone

from relweb.core import files

from ...models import Profile, Upload
from ...models.uploads import pack
from ..files import cells
from ..files.sheets import Sheet, read_sheets
from ..layouts import LAYOUTS
from ..layouts.rows import Reading, read
from ..mapping.sheet_map import SheetMap, from_profile, guess, headers_of
from ..mapping.vocabulary import squeezed
from ..one_table import choose_columns, normal_answers, reading_notes
from ..problems import BadFile, Problem
from .names import Names
from .parts_list import PartChanges
from .reconcile import CONFLICT, Outcome, reconcile

Progress = Callable[[float, str], None]
EXAMPLES, MOST_CODES, SAMPLE_ROWS = 100, 100, 5


@dataclass
class Check:
    sheets: list[Sheet]
    mappings: list[SheetMap]
    readings: dict[int, Reading]
    names: Names
    parts: PartChanges
    events: Outcome
    as_of: dict[int, date]

    @property
    def problems(self) -> list[Problem]:
        found = [problem for reading in self.readings.values() for problem in reading.problems]
        return sorted(found + self.events.conflicts)

    @property
    def used(self) -> set[int | None]:
        """The ids of every part, serial and aircraft that accepted rows name."""
        events = [*self.events.new, *(event for _, event in self.events.replacements)]
        return {*self.parts.values, *(pk for event in events for pk in event[3:6])}


@contextmanager
def bulk_work() -> Iterator[None]:
    """Millions of new tuples would set off full collections that find nothing to free."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def open_sheets(upload: Upload) -> list[Sheet]:
    return read_sheets(
        files.path_of(upload.digest).read_bytes(), upload.options.get("encoding", "")
    )


def mappings_for(upload: Upload, sheets: list[Sheet]) -> list[SheetMap]:
    """The upload's own mappings, completed by a profile or a guess where they have no columns."""
    if not upload.mapping:
        return _first_mappings(upload.options, sheets)
    mappings = [SheetMap(**entry) for entry in upload.mapping]
    for sheet, mapping in zip(sheets, mappings, strict=True):
        if mapping.layout and not mapping.columns:
            again = guess(sheet, [LAYOUTS[mapping.layout]], mapping.header_row)
            mapping.columns = again.columns
    return mappings


def check(
    sheets: list[Sheet], mappings: list[SheetMap], progress: Progress, replace: bool = False
) -> Check:
    names, parts, readings = Names(), PartChanges(), {}
    today = timezone.localdate()
    # A parts list goes first, since it gives the units and alternate numbers for the rest.
    chosen = [i for i, mapping in enumerate(mappings) if mapping.layout]
    chosen.sort(key=lambda i: mappings[i].layout != "parts")
    for done, i in enumerate(chosen):
        layout, size = LAYOUTS[mappings[i].layout], max(sheets[i].size, 1)

        def tell(rows: int, done: int = done, size: int = size) -> None:
            progress(0.8 * (done + min(rows / size, 1)) / len(chosen), f"Read {rows:,} rows")

        readings[i] = read(
            sheets[i], i, mappings[i], layout, today=today, unit_of=names.unit_of, progress=tell
        )
        if layout.target == "parts":
            parts.plan(readings[i], names)
    progress(0.8, "Comparing with the stored records")
    logs = [readings[i] for i in sorted(readings) if readings[i].layout.target == "events"]
    latest = max((r.date for log in logs for r in log.records if r.date), default=today)
    as_of = {log.index: _as_of(mappings[log.index], latest, today) for log in logs}
    undated = {log.index for log in logs if any(record.date is None for record in log.records)}
    events = reconcile(logs, names, as_of, replace)
    return Check(sheets, mappings, readings, names, parts, events, {i: as_of[i] for i in undated})


def note(upload: Upload, result: Check) -> None:
    """Put the mapping, the report and the problems on the upload, unsaved."""
    problems = result.problems
    rejected = Counter(problem.sheet for problem in problems)
    sheets = [_sheet_report(result, i, rejected[i]) for i in range(len(result.sheets))]
    used, names = result.used, result.names
    targets = {reading.layout.target for reading in result.readings.values()}
    notices = [notice for reading in result.readings.values() for notice in reading.notices]
    upload.mapping = [asdict(mapping) for mapping in result.mappings]
    upload.problem_data = pack(problems)
    upload.report = {
        **{k: sum(s[k] for s in sheets) for k in ("rows", "accepted", "duplicates", "rejected")},
        "sheets": sheets,
        "causes": _grouped(problems),
        "notices": _grouped(notices),
        "conflicts": sum(problem.cause == CONFLICT for problem in problems),
        "replaced": len(result.events.replacements),
        "events": dict(Counter(event[0] for event in result.events.new)),
        "new_parts": sorted(
            f"{number} ({names.units[pk]})" for pk, number in names.new_parts.items() if pk in used
        ),
        "new_aircraft": sorted(tail for pk, tail in names.new_tails.items() if pk in used),
        "new_serials": len(used & set(names.new_serials)),
        "twins": names.twins + len(names.respelled),
        "needs_admin": result.parts.needs_admin,
        "life_table": targets == {"lives"},
        "blocked": _blocked(result, targets),
    }


def _first_mappings(options: dict[str, Any], sheets: list[Sheet]) -> list[SheetMap]:
    wanted = options.get("profile")
    profiles = Profile.objects.filter(name=wanted) if wanted else Profile.objects.order_by("-saved")
    layouts = [LAYOUTS[options["layout"]]] if options.get("layout") else list(LAYOUTS.values())
    allowed = {"", *(layout.name for layout in layouts)}
    if options.get("sheet") and options["sheet"] not in [sheet.name for sheet in sheets]:
        raise BadFile(f"It has no sheet {options['sheet']!r}.")
    mappings = []
    for sheet in sheets:
        saved = (from_profile(sheet, p.name, p.sheets, bool(wanted)) for p in profiles)
        mapping = next((m for m in saved if m and m.layout in allowed), None)
        mapping = mapping or (SheetMap() if wanted else guess(sheet, layouts))
        if options.get("sheet", "") not in ("", sheet.name):
            mapping.layout = ""
        mapping.answers |= normal_answers(options.get("answers", {}))
        if mapping.layout:
            choose_columns(mapping, sheet, LAYOUTS[mapping.layout], options.get("columns", {}))
        mappings.append(mapping)
    if wanted and not any(mapping.profile for mapping in mappings):
        raise BadFile(f"No sheet has the headers that the profile {wanted!r} expects.")
    # A life table is studied, not stored, so it stands alone: the likeliest one, or none in a log.
    tables = [mapping for mapping in mappings if mapping.layout == "lives"]
    tables.sort(key=lambda mapping: -sum(map(bool, mapping.columns)))
    has_log = any(mapping.layout not in ("", "lives") for mapping in mappings)
    for mapping in tables[0 if has_log else 1 :]:
        mapping.layout = ""
    return mappings


def _as_of(mapping: SheetMap, latest: date, today: date) -> date:
    if not mapping.answers.get("as_of"):
        return latest
    try:
        day = date.fromisoformat(mapping.answers["as_of"])
    except ValueError:
        raise BadFile("Give the as-of date as 2024-06-30.") from None
    if day > today:
        raise BadFile("The as-of date is in the future.")
    return day


def _blocked(result: Check, targets: set[str]) -> str:
    """Why the file cannot be accepted at all, if it cannot."""
    readings = result.readings.values()
    if not targets:
        return "The columns match no known layout. Choose the layout and what each column holds."
    if missing := [need for reading in readings for need in reading.missing]:
        return f"No column holds the {', or the '.join(missing)}."
    if "lives" in targets and len(readings) > 1:
        return "A life table is studied by itself. Leave the other sheets out."
    if not any(reading.total for reading in readings):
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
        return report | {"questions": [], "codes": [], "notes": []}
    notes = reading_notes(reading, sheet, mapping)
    if i in result.as_of:
        notes.append(f"Rows with no date were taken to hold on {result.as_of[i]}.")
    codes: dict[str, dict[str, Any]] = {}
    for column in reading.columns:
        for code, count in column.codes.most_common():
            key = f"{column.field.key}:{squeezed(code.text)}"
            if code.meaning and (key in codes or len(codes) < MOST_CODES):
                entry = {"key": key, "header": column.header, "text": code.text, "rows": 0}
                codes.setdefault(key, entry | {"meaning": code.meaning})["rows"] += count
    for key, meaning in mapping.answers.items():
        # With no column for it, an answer stands for every row, and must stay open to change.
        if key.endswith(":") and key[:-1] not in mapping.columns:
            codes[key] = {"key": key, "header": "", "text": "", "rows": total, "meaning": meaning}
    questions = [asdict(question) for question in reading.questions.values()]
    return report | {
        "questions": questions[:MOST_CODES],
        "more_questions": max(0, len(questions) - MOST_CODES),
        "codes": list(codes.values()),
        "conventions": reading.conventions,
        "as_of": result.as_of[i].isoformat() if i in result.as_of else None,
        "unit": next((c.unit for c in reading.columns if c.field.kind == "life" and c.unit), ""),
        "notes": notes,
    }


def _grouped(problems: list[Problem]) -> list[dict[str, Any]]:
    groups: dict[str, list[Problem]] = {}
    for problem in problems:
        groups.setdefault(problem.cause, []).append(problem)
    return [
        {"cause": cause, "count": len(rows), "examples": [p._asdict() for p in rows[:EXAMPLES]]}
        for cause, rows in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]
