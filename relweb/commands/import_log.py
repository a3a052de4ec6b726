"""`relweb import`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

from fleet.importing import messages
from fleet.importing.layouts import LAYOUTS
from fleet.importing.mapping.sheet_map import normal_answers
from fleet.importing.preview.figures import amount, in_words, stored_figures, warned_first
from fleet.importing.problems import Problem

from ..core.errors import Refused
from .files import naming, read_file
from .installation import open_installation
from .output import Outcome, table


def import_log(options: Namespace) -> Outcome:
    data = read_file(options.file)
    if options.layout and options.layout not in LAYOUTS:
        raise Refused(f"The layout is one of {', '.join(LAYOUTS)}.")
    open_installation()
    from fleet.importing import services

    name = Path(options.file).name
    going_on = {"skip_bad_rows": options.skip_bad_rows, "replace": options.replace}
    reading = {
        "profile": options.profile,
        "layout": options.layout,
        "sheet": options.sheet,
        "encoding": options.encoding,
        "answers": normal_answers(dict(options.answer)),
        "columns": dict(options.column),
    }
    with naming(options.file):
        if options.dry_run:
            upload = services.dry_run(name, data, **going_on, **reading)
        else:
            upload = services.receive(name, len(data), [data], None, **reading)
            del data
            services.import_now(upload, profile=options.save_profile, **going_on)
    report, result = upload.report, services.summary(upload)
    sheets = [sheet["name"] for sheet in report["sheets"]]
    problems = messages.describe([Problem(*p) for p in upload.problems], options.file, sheets)
    if refusal := report.get("refused"):
        asked = messages.how_to_answer(services.questions(upload))
        if more := sum(sheet.get("more_questions", 0) for sheet in report["sheets"]):
            asked += f"\n\nQuestions about {more:,} more codes follow once these are answered."
        lines = [problems, f"{options.file}: {refusal}", asked, _hint(options, report, asked)]
        raise Refused("\n".join(filter(None, lines)))
    result["dry_run"] = options.dry_run
    return result, lambda: _text(report, result, problems)


def _hint(options: Namespace, report: dict[str, Any], asked: str) -> str:
    """A sentence naming the flags that would get a refused file stored, if any would."""
    flags = []
    if report["rejected"] and not options.skip_bad_rows and not asked:
        flags.append("--skip-bad-rows")
    if report["conflicts"]:
        flags.append("--replace")
    hint = f"To go on, add {' or '.join(flags)}." if flags else ""
    if (
        "--skip-bad-rows" in flags
        and (parts := stored_figures(report))
        and not report["read_back_note"]
    ):
        return f"Without them, it reads back as {in_words(parts)}.\n{hint}"
    return hint


def _text(report: dict[str, Any], result: dict[str, Any], problems: str) -> str:
    counts = (
        f"{report['rows']:,} rows: {report['accepted']:,} accepted, "
        f"{report['duplicates']:,} duplicate, {report['rejected']:,} rejected."
    )
    notices = [f"{notice['cause']}: {notice['count']:,} rows." for notice in result["notices"]]
    notices += [
        f"The change to {change['subject']} is not in force. {change['effect']} "
        f"An admin must give a reason at {change['link']}, and a reviewer must approve it."
        for change in result["waiting"]
    ]
    if result["dry_run"]:
        counts += " This was a dry run, so nothing was stored."
    rest = "\n".join(filter(None, [counts, problems, *notices, *result["notes"]]))
    return "\n\n".join(filter(None, [_read_back(report), _histories(report), rest]))


def _read_back(report: dict[str, Any]) -> str:
    parts = warned_first(stored_figures(report))
    if not parts:
        return ""
    rows = [
        [
            part.part,
            f"{part.failures:,}",
            f"{part.survivors:,}",
            amount(part.exposure, part.unit),
            amount(part.oldest, part.unit),
            f"{part.set_aside:,}",
            " ".join(part.warnings),
        ]
        for part in parts
    ]
    header = ["Part", "Failures", "Survivors", "Total use", "Oldest", "Set aside", "Warnings"]
    return f"Read back: {in_words(parts)}.\n{table(header, rows)}"


def _histories(report: dict[str, Any]) -> str:
    lines = []
    for history in report["histories"]:
        lines.append(f"{history['name']} ({history['why'].lower()}):")
        lines += [f"  {life['words']}" for life in history["lives"]]
        if history["other_lives"]:
            lines.append(f"  Other lives, not shown: {history['other_lives']:,}.")
    return messages.printable(lines)
