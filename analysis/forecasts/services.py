"""Starting forecasts. Pages, proposals and the demo share this."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction

from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.models import User

from ..engine.decisions.policy import Task
from ..studies import running as studies
from ..studies.models import Study
from .from_records import forecast_part
from .installed_fleet import MONTHS, from_study
from .jobs import JobKind
from .models import Forecast
from .spec import PARAMETERS, Spec, build
from .what_if import compared


def from_spec(
    spec: Spec, user: User | None, title: str = "", like: Forecast | None = None
) -> Forecast:
    """A new forecast of a scenario, queued.

    Raises BadScenario before anything is saved. A copy of a forecast from a study keeps that
    study's uncertainty, as long as its first mode is still the fit.
    """
    require(user, Role.PLANNER)
    row = Forecast(title=title or str(spec.get("name") or "Scenario"), spec=spec, user=user)
    build(spec)
    if like and like.study and like.spec and _same_curve(spec["modes"][0], like.spec["modes"][0]):
        row.study = like.study
    return _start(row)


def forecast_of_part(part: Part, user: User | None) -> Forecast:
    """A new forecast from all of a part's records, queued. It needs no study."""
    require(user, Role.PLANNER)
    return _start(Forecast(title=f"{part}: forecast"[:400], part=part, user=user))


def forecast_study(study: Study, user: User | None, cut: date | None = None) -> Forecast:
    """A new forecast of the units installed now, queued.

    With `cut`, it is a back-test on the records up to that day.
    """
    require(user, Role.PLANNER)
    if not (study.part and study.result and study.result["selected"]):
        raise Refused("A forecast from a study needs a part's study with a fitted distribution.")
    if study.choices.get("date_to") and not cut:
        raise Refused("This study stops at a past date. Back-test it, or study all the records.")
    title = f"{study.title}: back-test from {cut}" if cut else study.title
    return _start(Forecast(title=title, part=study.part, study=study, cut=cut, user=user))


def what_if(study: Study, ledger: Ledger, interval: float) -> dict[str, Any]:
    """A corrected forecast of the present interval, another and running to failure.

    It is kept small enough to work out at once.
    """
    assert study.part
    if study.part.task == Task.INSPECTION:
        raise Refused("An inspection that does not restore leaves the number of failures as it is.")
    fit, _ = studies.selected_fit(study)
    spec = from_study(study, fit, ledger) | {"what_if": [interval]}
    made = forecast_part(study.part, ledger, months=MONTHS, study=study)
    result, charts = compared(spec, fit, made)
    keys = ("what_if", "months", "runs", "seed", "calendar", "corrected")
    return {
        **{key: result[key] for key in keys},
        "chart": charts["what_if"],
        "assumptions": [made.recent, *made.assumptions],
    }


def _same_curve(mode: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether two modes have the same family and parameters."""
    keys = [key for key in PARAMETERS if key in mode or key in other]
    close = all(
        math.isclose(mode.get(k, math.nan), other.get(k, math.nan), rel_tol=1e-9) for k in keys
    )
    return close and mode["distribution"] == other["distribution"]


@transaction.atomic
def _start(row: Forecast) -> Forecast:
    row.save()
    queue_jobs(row, JobKind.FORECAST, [{}])
    return row


def queue_jobs(row: Forecast, kind: JobKind, arguments: Sequence[dict[str, Any]]) -> None:
    """Queue one job of this kind for each set of arguments."""
    queue = Queue.BULK if kind == JobKind.SHARD else Queue.QUICK
    title, link = f"Forecasting {row.title}", row.get_absolute_url()
    jobs = [
        queueing.draft(
            kind, title, link, user=row.user, queue=queue, priority=1, forecast=row.pk, **own
        )
        for own in arguments
    ]
    row.jobs.add(*queueing.submit(*jobs))
