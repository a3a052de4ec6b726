"""Starting studies and working them out. Pages, the fleet review and commands share this."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max

from fleet import terms
from fleet.importing import services as imports
from fleet.ledger.store import daily_use, fitted_use, ledger_of
from fleet.ledger.types import Ledger
from fleet.models import Event, Part, Upload
from fleet.models.uploads import pack
from relweb.core import audit
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import broker, queueing
from relweb.core.jobs.running import Attempt
from relweb.core.models import User

from .. import engine
from ..charts.study import study_charts
from ..engine.candidates import CandidateFitter
from ..engine.study import narrowed
from ..engine.wording.warnings import Advice
from .choices import cost_ratio, settings_of
from .ledger_warnings import ledger_warnings
from .models import Study
from .outcomes import yearly_outcomes
from .report import as_json, finite
from .rows import UNDATED, Row, from_ledger, from_table, to_lives

Choices = Mapping[str, Any]
# Past this many lives or events a study is long enough to keep others waiting.
LARGE = 30_000
COSTS = ("planned_cost", "failure_cost", "planned_labour", "failure_labour")


def study_part(part: Part, user: User | None, choices: Choices | None = None) -> Study:
    """A new study of the part's records, queued."""
    require(user, Role.PLANNER)
    study = Study(
        title=str(part), note=part.note, part=part, user=user, choices=dict(choices or {})
    )
    return _start(study, part.events.all()[: LARGE + 1].count())


def study_table(
    upload: Upload,
    user: User | None,
    *,
    title: str = "",
    unit: str = "",
    credit: str = "",
    choices: Choices | None = None,
    skip_bad_rows: bool = False,
) -> Study:
    """A new study of an uploaded life table, queued. Raises Refused if the file is not ready."""
    require(user, Role.PLANNER)
    result, report = imports.check_now(upload), upload.report
    if report["blocked"] or not report["life_table"]:
        raise Refused(report["blocked"] or "This file is not set to be read as a life table.")
    if imports.questions(upload):
        raise Refused("Answer the questions about this file first.")
    if report["rejected"] and not skip_bad_rows:
        raise Refused("The file has bad rows. Mend them, or tick the box to go on without them.")
    ((index, reading),) = result.readings.items()
    rows, sheet = from_table(reading), report["sheets"][index]
    facts: dict[str, Any] = {"unit": terms.symbol(sheet["unit"] or unit), "notes": sheet["notes"]}
    if report["rejected"]:
        message = f"Bad rows of the file that were left out: {report['rejected']:,}."
        facts["warnings"] = [asdict(Advice("rows_skipped", message, "Mend them and upload again."))]
    with transaction.atomic():
        upload.state = Upload.State.STUDIED
        upload.save()
        study = Study(
            title=title or upload.name,
            note=credit,
            upload=upload,
            user=user,
            choices=dict(choices or {}),
            facts=facts,
            life_data=pack(rows),
        )
        return _start(study, len(rows))


def study_again(study: Study, user: User | None, choices: Choices) -> Study:
    """A new study with other choices: of the same table, or of the part's records as they
    are now.
    """
    if study.part:
        return study_part(study.part, user, choices)
    require(user, Role.PLANNER)
    copied = {name: getattr(study, name) for name in ("title", "note", "upload", "facts")}
    again = Study(**copied, life_data=study.life_data, user=user, choices=dict(choices))
    return _start(again, len(study.lives))


@transaction.atomic
def exclude(study: Study, user: User, key: str, reason: str) -> Study:
    """A new study without the life, or with it again if there is no reason."""
    if key not in {Row(*row).key for row in study.lives}:
        raise Refused("This study has no such life.")
    exclusions = {**study.choices.get("exclusions", {}), key: reason}
    exclusions = {key: why for key, why in exclusions.items() if why}
    again = study_again(study, user, {**study.choices, "exclusions": exclusions})
    action = "Excluded a life" if reason else "Put a life back"
    audit.record(user, action, again, after={"life": key}, reason=reason)
    return again


@transaction.atomic
def complete(study: Study) -> None:
    """Ask for the charts and detail of a study that has only its verdict."""
    if Study.objects.select_for_update().filter(pk=study.pk, job=None).values_list("pk"):
        _queue(study, len(study.lives))
    study.refresh_from_db(fields=["job"])


def run(attempt: Attempt, study: int) -> None:
    """Work out a queued study and save it. This is the job's handler."""
    row = Study.objects.get(pk=study)
    if row.part and row.revision is None:
        attempt.progress(0.02, "Working out the lives")
        freeze(row, row.part)
    work_out(row, lambda share, message: attempt.progress(0.05 + 0.9 * share, message))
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
    choices, facts, lives = study.choices, study.facts, to_lives(rows_of(study))
    try:
        settings = settings_of(choices, facts, brief)
        narrowed(lives, settings)
    except ValueError as error:
        raise Refused(str(error)) from None
    outcome = engine.analyze(lives, settings, progress)
    result = as_json(outcome, [Advice(**advice) for advice in facts.get("warnings", ())])
    ratio = cost_ratio(choices, facts)
    result["yearly"] = finite(yearly_outcomes(result, choices, facts))
    result["cost_ratio"] = f"{ratio:.12g}" if ratio else None
    result["labels"] = {"modes": lives.modes[:200], "groups": lives.groups[:200]}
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


@transaction.atomic
def _start(study: Study, size: int) -> Study:
    try:
        settings_of(study.choices, study.facts)
    except ValueError as error:
        raise Refused(str(error)) from None
    study.save()
    _queue(study, size)
    return study


def _queue(study: Study, size: int) -> None:
    job = queueing.draft(
        "study",
        f"Studying {study.title}",
        study.get_absolute_url(),
        user=study.user,
        queue=broker.BULK if size > LARGE else broker.QUICK,
        priority=1,
        study=study.pk,
    )
    study.job = queueing.submit(job)[0]
    study.save(update_fields=["job"])
