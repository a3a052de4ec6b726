"""`relweb analyze`. A life table needs no database, so Django starts only for `--part`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from analysis import engine
from analysis.engine.decisions.policy import GRADE_TARGETS, Task
from analysis.engine.settings import PERCENTS
from analysis.engine.study import narrowed
from analysis.engine.wording.warnings import Advice
from analysis.studies.choices import cost_ratio, removals_missing
from analysis.studies.outcomes import yearly_outcomes
from analysis.studies.parameters import parse_parameters
from analysis.studies.report import as_json
from analysis.studies.rows import Row, failures_set_aside, from_table, to_lives
from analysis.studies.table_lives import lives_of_table
from fleet import terms
from fleet.importing import messages, one_table
from fleet.importing.files.sheets import Sheet
from fleet.importing.layouts import LAYOUTS
from fleet.importing.layouts.reading import Reading
from fleet.importing.mapping.sheet_map import SheetMap
from fleet.importing.notes import reading_notes
from fleet.importing.preview import figures, questions
from fleet.importing.preview.table_trials import try_table_answers
from fleet.importing.table_factors import read_factor

from ..core.errors import Refused
from . import analyze_by
from .analyze_text import as_text
from .files import naming, read_file
from .installation import find_part, open_installation
from .output import Outcome

Facts = dict[str, Any]


def analyze(options: Namespace) -> Outcome:
    if bool(options.file) == bool(options.part):
        raise Refused("Give a life table's file, or --part with a part number.")
    by = analyze_by.wanted_columns(options)
    lives, rows, facts = _of_part(options.part) if options.part else _of_file(options, by)
    facts["set_aside"] = (*failures_set_aside(rows), *filter(None, options.set_aside.split(",")))
    regression: Facts = {}
    try:
        settings = _settings(options, facts)
        narrowed(lives, settings)
        if by and options.part:
            table = analyze_by.of_part(options, by, settings)
            regression = analyze_by.fitted(table, settings.confidence)
        elif by:
            table = analyze_by.of_file(rows, facts["columns"], settings)
            regression = analyze_by.fitted(table, settings.confidence)
    except ValueError as error:
        raise Refused(f"{options.file or options.part}: {error}") from None
    del rows
    typed = {"reliability": options.at, "replacement": options.cost_ratio}
    warnings = [Advice(**advice) for advice in facts.get("warnings", ())]
    result = as_json(engine.analyze(lives, settings), warnings, typed)
    result["yearly"] = yearly_outcomes(result, {"yearly_use": options.yearly_use}, facts)
    result |= {"notes": facts.get("notes", []), "problems": facts.get("problems", [])}
    result |= regression
    return result, lambda: as_text(result)


def _of_file(
    options: Namespace, by: list[analyze_by.Wanted]
) -> tuple[engine.Lives, list[Row], Facts]:
    """Return a file's lives and facts. Rows are slow to make, so only `--by` gets them."""
    data = read_file(options.file)

    def read(
        data: bytes, answers: dict[str, str], in_bulk: bool = False
    ) -> tuple[Reading, Sheet, SheetMap]:
        return one_table.read_table(
            data,
            LAYOUTS["lives"],
            sheet=options.sheet,
            encoding=options.encoding,
            answers=dict(options.answer) | answers,
            columns=dict(options.column),
            reserved=[column.name for column in by],
            in_bulk=in_bulk,
        )

    with naming(options.file):
        reading, sheet, mapping = read(data, {}, in_bulk=not by)
        rows = from_table(reading) if by else []
        lives = to_lives(rows) if by else lives_of_table(reading)
    problems = messages.describe(reading.problems, options.file, [sheet.name])
    asked = questions.as_stored(reading.questions.values())
    # Skipping the rows that a question is about could drop every survivor, or every failure.
    skippable = questions.can_be_skipped(asked, len(reading.problems), reading.total)
    if asked and not (options.skip_bad_rows and skippable):
        try_table_answers(asked, data, sheet, lambda data, more: read(data, more)[0])
        lines = [problems, f"{options.file}: A question is open.", messages.how_to_answer(asked)]
        raise Refused("\n".join(filter(None, lines)))
    if problems and not options.skip_bad_rows:
        raise Refused(f"{problems}\nMend them, or add --skip-bad-rows.")
    if problems and not len(lives):
        raise Refused(f"{problems}\nNo row is left to study.")
    with naming(options.file):
        columns = {name: read_factor(sheet, mapping, reading, name, named) for name, named in by}
    bad_values = sorted(problem for column in columns.values() for problem in column.problems)
    if bad_values and not options.skip_bad_rows:
        problems = messages.describe(bad_values, options.file, [sheet.name])
        raise Refused(f"{problems}\nMend them, or add --skip-bad-rows.")
    return (
        lives,
        rows,
        {
            "unit": terms.symbol(figures.table_unit(reading)),
            "notes": reading_notes(reading, sheet, mapping, [c.header for c in columns.values()]),
            "problems": [
                {"row": p.row, "message": p.message} for p in reading.problems + bad_values
            ],
            "columns": columns,
        },
    )


def _of_part(number: str) -> tuple[engine.Lives, list[Row], Facts]:
    open_installation()
    from analysis.studies import running
    from analysis.studies.models import Study
    from fleet.models import Grade

    study = Study()
    running.freeze(study, find_part(number))
    targets = dict(Grade.objects.values_list("number", "target"))
    rows = running.rows_of(study)
    return to_lives(rows), rows, study.facts | {"targets": targets}


def _settings(options: Namespace, facts: Facts) -> engine.Settings:
    cost_ratios = tuple(options.cost_ratio.values())
    own_ratio = cost_ratio({}, facts)
    if own_ratio and not cost_ratios:
        cost_ratios = (own_ratio,)
    return engine.Settings(
        family=None if options.dist == "all" else options.dist,
        method=options.method,
        shape=options.shape,
        threshold=options.threshold,
        given=None if options.given is None else parse_parameters(options.given),
        mode=options.mode,
        group=options.group,
        inspection_ages=tuple(options.inspections.values()),
        confidence=options.confidence,
        bounds=options.bounds,
        ages=tuple(options.at.values()),
        percents=tuple(sorted({*PERCENTS, *options.percentiles.values()})),
        cost_ratios=cost_ratios,
        policy=_policy(options, facts),
        seed=options.seed,
        unit=facts["unit"],
        set_aside=facts["set_aside"],
        removals_missing=options.removals_missing or removals_missing(facts),
    )


def _policy(options: Namespace, facts: Facts) -> engine.Policy | None:
    """The part's own policy, with whatever the flags say in its place."""
    targets = facts.get("targets", GRADE_TARGETS)
    if options.grade is not None and options.grade not in targets:
        raise ValueError(f"The grade is one of {', '.join(map(str, targets))}.")
    flags = {
        "target": targets.get(options.grade) if options.target is None else options.target,
        "interval": options.interval,
        "ladder": list(options.ladder.values()) if options.ladder else None,
        "task": Task(options.task) if options.task else None,
        "limit": options.limit,
        "first_interval": options.first_interval,
    }
    flags = {name: value for name, value in flags.items() if value is not None}
    stated = facts.get("policy", {}) | flags
    if options.task not in (None, Task.INSPECTION) and options.first_interval is None:
        stated.pop("first_interval", None)
    if not stated:
        return None
    if not {"target", "interval", "ladder"} <= set(stated):
        raise ValueError("A review needs --grade, --interval and --ladder together.")
    return engine.Policy(**stated | {"ladder": tuple(stated["ladder"])})
