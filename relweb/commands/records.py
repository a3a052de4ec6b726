"""`relweb import` and `relweb lives`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from fleet.importing import one_table
from fleet.importing.layouts import LAYOUTS
from fleet.importing.problems import Problem, Question
from fleet.ledger.report import as_json

from ..core.errors import Refused
from .common import Outcome, find_part, naming, open_installation, read_file, table


def import_file(options: Namespace) -> Outcome:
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
            **{name: getattr(options, name) for name in ("profile", "layout", "sheet", "encoding")},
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
    problems = one_table.describe([Problem(*p) for p in upload.problems], options.file, sheets)
    if refusal := report.get("refused"):
        asked = one_table.how_to_answer(
            Question(**question) for question in services.questions(upload)
        )
        hints = {
            "--skip-bad-rows": report["rejected"] and not (options.skip_bad_rows or asked),
            "--replace": report["conflicts"],
        }
        hint = " or ".join(flag for flag, helps in hints.items() if helps)
        lines = [problems, f"{options.file}: {refusal}", asked, hint and f"To go on, add {hint}."]
        raise Refused("\n".join(filter(None, lines)))

    def text() -> str:
        words = {"accepted": "accepted", "duplicates": "duplicate", "rejected": "rejected"}
        counts = ", ".join(f"{report[key]:,} {word}" for key, word in words.items())
        notices = [f"{n['cause']}: {n['count']:,} rows." for n in result["notices"]]
        return "\n".join(
            filter(
                None, [f"{report['rows']:,} rows: {counts}.", problems, *notices, *result["notes"]]
            )
        )

    return result, text


def lives(options: Namespace) -> Outcome:
    open_installation()
    from fleet.ledger.store import ledger_of

    part = find_part(options.part)
    ledger = ledger_of(part)

    def text() -> str:
        rows = [
            [life.serial, life.entry, life.lower, life.upper, life.outcome, life.mode, life.fault]
            for life in ledger.lives
        ]
        header = ["Serial", "Entry", "Lower", "Upper", "Outcome", "Mode", "Set aside"]
        notes = [f"Serial {note.serial}: {note.message}" for note in ledger.notes]
        return "\n".join([f"{part}, ages in {part.unit}", table(header, rows), *notes])

    return {"part": part.number, "unit": part.unit, **as_json(ledger)}, text
