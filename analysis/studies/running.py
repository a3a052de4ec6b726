"""Working a study out: its lives are frozen, and then analysed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date

from django.db.models import Max

from fleet.ledger.store import daily_use, fitted_use, ledger_of
from fleet.ledger.types import Ledger
from fleet.models import Event, Part
from fleet.models.uploads import pack
from relweb.core.errors import Refused
from relweb.core.jobs.running import Attempt

from .. import engine
from ..charts.study import study_charts
from ..engine.candidates import CandidateFitter
from ..engine.study import narrowed
from ..engine.wording.warnings import Advice
from .choices import cost_ratio, settings_of
from .ledger_warnings import ledger_warnings
from .made_better import MADE_BETTER, weigh
from .models import Study
from .outcomes import yearly_outcomes
from .report import as_json, finite
from .rows import UNDATED, Row, failures_set_aside, from_ledger, to_lives

COSTS = ("planned_cost", "failure_cost", "planned_labour", "failure_labour")


def run(attempt: Attempt, study: int) -> None:
    """Work out a queued study and save it. This is the job's handler."""
    row = Study.objects.get(pk=study)
    part, whole = row.part, None
    unweighed = MADE_BETTER not in (row.result or {})
    if part and unweighed and not row.outdated:
        attempt.progress(0.02, "Working out the lives")
        whole = ledger_of(part)
    if part and row.revision is None:
        freeze(row, part, None if row.choices.get("date_to") else whole)
    work_out(row, lambda share, message: attempt.progress(0.05 + 0.85 * share, message))
    if part and whole:
        attempt.progress(0.9, "Looking for what made the part look better")
        weigh(row, part, whole)
    with attempt.finishing():
        row.save()


def freeze(study: Study, part: Part, ledger: Ledger | None = None) -> None:
    """Copy in the part's lives and facts. `part` must have been read before its events are, so
    that a change in between shows as outdated and never as current.
    """
    start, end = (
        date.fromisoformat(study.choices[key]) if study.choices.get(key) else None
        for key in ("date_from", "date_to")
    )
    if ledger is None:
        ledger = ledger_of(part, end, hindsight=True)
    if (start or end) and (ledger.undated or (ledger.unplaced and end)):
        raise Refused(UNDATED)
    rates = [rate for rate in fitted_use(part, ledger, end) if rate is not None]
    known_use = bool(rates) and len(rates) == len(ledger.fitted)
    latest = end or Event.objects.aggregate(last=Max("date"))["last"]
    warnings = [asdict(advice) for advice in ledger_warnings(ledger, latest, part.skipped.count())]
    if start and _covers(start, ledger):
        warnings = [warning for warning in warnings if warning["code"] != "unknown_entry"]
    study.facts = {
        "unit": part.symbol,
        "lacks": part.lacks,
        "yearly_use": 365.25 * sum(rates) if known_use else None,
        "records_to": ledger.last_date.isoformat() if ledger.last_date else None,
        "warnings": warnings,
        **{name: getattr(part, name) for name in COSTS},
    }
    if part.grade and part.ladder and part.interval:
        policy = engine.Policy(
            part.grade.target,
            part.interval,
            tuple(part.ladder.rungs),
            part.task,
            part.limit,
            part.first_interval,
        )
        study.facts |= {"grade": part.grade.number, "policy": asdict(policy)}
    study.revision = part.revision
    study.life_data = pack(from_ledger(ledger, start, daily_use(part, ledger) if start else None))


def rows_of(study: Study) -> list[Row]:
    """The study's lives, with the planner's exclusions marked."""
    exclusions = study.choices.get("exclusions", {})
    rows = [Row(*row) for row in study.lives]
    return [
        row._replace(left_out=f"Excluded: {exclusions[row.key]}") if row.key in exclusions else row
        for row in rows
    ]


def work_out(
    study: Study, progress: Callable[[float, str], None] | None = None, brief: bool = False
) -> None:
    """Fill in the result, unsaved."""
    choices, facts, rows = study.choices, study.facts, rows_of(study)
    lives = to_lives(rows)
    try:
        settings = replace(settings_of(choices, facts, brief), set_aside=failures_set_aside(rows))
        narrowed(lives, settings)
    except ValueError as error:
        raise Refused(str(error)) from None
    outcome = engine.analyze(lives, settings, progress)
    result = as_json(outcome, [Advice(**advice) for advice in facts.get("warnings", ())])
    ratio = cost_ratio(choices, facts)
    result["yearly"] = finite(yearly_outcomes(result, choices, facts))
    result["cost_ratio"] = f"{ratio:.12g}" if ratio else None
    result["labels"] = {"modes": lives.modes[:200], "groups": lives.groups[:200]}
    earlier = study.result
    if earlier and earlier["version"] != result["version"]:
        # An earlier release's study gains its charts, but keeps its numbers and its verdict.
        result, outcome = earlier, replace(outcome, review=None)
    elif earlier and MADE_BETTER in earlier:
        result[MADE_BETTER] = earlier[MADE_BETTER]
    study.result, study.headline = result, result["headline"]
    if not brief:
        if progress:
            progress(0.9, "Drawing the charts")
        planned = facts.get("planned_cost") if ratio else None
        study.charts = study_charts(outcome, ratio, planned)


def selected_fit(study: Study) -> tuple[engine.Fit, engine.Settings]:
    """The study's selected fit again, from its frozen lives."""
    selected = study.result["selected"] if study.result else None
    if not selected:
        raise Refused("This study has no fitted distribution.")
    settings = settings_of(study.choices, study.facts)
    lives = narrowed(to_lives(rows_of(study)), settings).informative().merged()
    return CandidateFitter(lives, settings).fit(selected, selected == settings.chosen), settings


def _covers(start: date, ledger: Ledger) -> bool:
    """Whether removals are on record by `start`, so that no later failure is missing."""
    return any(removal.date and removal.date <= start for removal in ledger.removals)
