"""`relweb import`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

from fleet.importing import messages, one_table
from fleet.importing.layouts import LAYOUTS
from fleet.importing.problems import Problem, Question

from ..core.errors import Refused
from .files import naming, read_file
from .installation import open_installation
from .output import Outcome


def import_log(options: Namespace) -> Outcome:
    data = read_file(options.file)
    if options.layout and options.layout not in LAYOUTS:
        raise Refused(f"The layout is one of {', '.join(LAYOUTS)}.")
    open_installation()
    from fleet.importing import services

    with naming(options.file):
        upload = services.receive(
            Path(options.file).name,
            len(data),
            [data],
            None,
            profile=options.profile,
            layout=options.layout,
            sheet=options.sheet,
            encoding=options.encoding,
            answers=one_table.normal_answers(dict(options.answer)),
            columns=dict(options.column),
        )
        del data
        services.import_now(
            upload,
            skip_bad_rows=options.skip_bad_rows,
            replace=options.replace,
            profile=options.save_profile,
        )
    report, result = upload.report, services.summary(upload)
    sheets = [sheet["name"] for sheet in report["sheets"]]
    problems = messages.describe([Problem(*p) for p in upload.problems], options.file, sheets)
    if refusal := report.get("refused"):
        asked = messages.how_to_answer(
            Question(**question) for question in services.questions(upload)
        )
        lines = [problems, f"{options.file}: {refusal}", asked, _hint(options, report, asked)]
        raise Refused("\n".join(filter(None, lines)))
    return result, lambda: _text(report, result, problems)


def _hint(options: Namespace, report: dict[str, Any], asked: str) -> str:
    """A sentence naming the flags that would get a refused file stored, if any would."""
    flags = []
    if report["rejected"] and not options.skip_bad_rows and not asked:
        flags.append("--skip-bad-rows")
    if report["conflicts"]:
        flags.append("--replace")
    return f"To go on, add {' or '.join(flags)}." if flags else ""


def _text(report: dict[str, Any], result: dict[str, Any], problems: str) -> str:
    counts = (
        f"{report['rows']:,} rows: {report['accepted']:,} accepted, "
        f"{report['duplicates']:,} duplicate, {report['rejected']:,} rejected."
    )
    notices = [f"{notice['cause']}: {notice['count']:,} rows." for notice in result["notices"]]
    return "\n".join(filter(None, [counts, problems, *notices, *result["notes"]]))
