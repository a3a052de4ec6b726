"""Starting forecasts and running them, on one worker or several."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date
from typing import Any

import numpy as np
from django.db import transaction

from fleet.ledger.store import ledger_of
from fleet.ledger.types import Ledger
from relweb.core.accounts.access import require
from relweb.core.errors import Refused
from relweb.core.jobs import broker, queueing
from relweb.core.jobs.running import Attempt
from relweb.core.models import User

from ..engine.forecast.outlook import TOTAL
from ..engine.forecast.outlook import forecast as outlook_of
from ..engine.forecast.scenario import Scenario
from ..engine.forecast.simulation import Counts, blocks, simulate, work
from ..studies import services as studies
from ..studies.models import Study
from .fleets import from_study, what_happened
from .models import Forecast, Shard
from .report import as_json, forecast_charts
from .spec import PARAMETERS, Spec, build

# About two seconds of one worker's time.
SHARD_LIVES, MOST_SHARDS = 4e7, 32
WHAT_IF_LIVES = 1e7


def from_spec(
    spec: Spec, user: User | None, title: str = "", like: Forecast | None = None
) -> Forecast:
    """Raises BadScenario before anything is saved. A copy of a forecast from a study keeps that
    study's uncertainty, as long as its first mode is still the fit.
    """
    require(user, "planner")
    row = Forecast(title=title or str(spec.get("name") or "Scenario"), spec=spec, user=user)
    build(spec)
    if like and like.study and like.spec and _same_curve(spec["modes"][0], like.spec["modes"][0]):
        row.study = like.study
    return _start(row)


def forecast_study(study: Study, user: User | None, cut: date | None = None) -> Forecast:
    """From the units installed now; or with `cut`, a back-test on the records up to that day."""
    require(user, "planner")
    if not (study.part and study.result and study.result["selected"]):
        raise Refused("A forecast from a study needs a part's study with a fitted distribution.")
    if study.choices.get("date_to") and not cut:
        raise Refused("This study stops at a past date. Back-test it, or study all the records.")
    title = f"{study.title}: back-test from {cut}" if cut else study.title
    return _start(Forecast(title=title, study=study, cut=cut, user=user))


def what_if(study: Study, ledger: Ledger, interval: float) -> dict[str, Any]:
    """The present interval, another and running to failure, small enough to work out at once."""
    assert study.part
    if study.part.task == "inspection":
        raise Refused("An inspection that does not restore leaves the number of failures as it is.")
    fit = studies.selected_fit(study)[0]
    spec, assumptions = from_study(study, fit, ledger)
    scenario = build(spec | {"what_if": [interval], "runs": 100}, fit)
    runs = int(np.clip(100 * WHAT_IF_LIVES / work(scenario), 100, 2000))
    outlook, unit = outlook_of(replace(scenario, runs=runs)), study.part.symbol
    result = as_json(outlook, unit)
    return {
        **{key: result[key] for key in ("what_if", "months", "runs", "seed")},
        "chart": forecast_charts(outlook, unit, None)["what_if"],
        "assumptions": assumptions[:2],
    }


def run(attempt: Attempt, forecast: int) -> None:
    """Prepare the scenario, then run it here or share it out. With all shares in, join them."""
    row = Forecast.objects.get(pk=forecast)
    if row.spec is None:
        attempt.progress(0.05, "Finding the installed units")
        _prepare(row)
    scenario = _scenario(row)
    shards = min(math.ceil(work(scenario) / SHARD_LIVES), MOST_SHARDS, len(blocks(scenario)))
    done = [_unpacked(shard.counts) for shard in row.shards.order_by("number")]
    if done or shards == 1:
        counts = Counts.joined(done) if done else _simulated(attempt, scenario, 0, 1)
        attempt.progress(0.95, "Solving the renewal equation")
        _conclude(row, scenario, counts)
    with attempt.finishing():
        if row.study and row.study.pk is None:
            row.study.save()
        row.save()
        row.shards.all().delete()
        if row.result is None:
            _queue(row, "forecast.shard", [{"number": i, "shards": shards} for i in range(shards)])


def run_shard(attempt: Attempt, forecast: int, number: int, shards: int) -> None:
    counts = _simulated(attempt, _scenario(Forecast.objects.get(pk=forecast)), number, shards)
    file = io.BytesIO()
    np.savez_compressed(file, **asdict(counts))
    with attempt.finishing():
        # Holding the row means that exactly one share sees itself as the last.
        row = Forecast.objects.select_for_update().get(pk=forecast)
        Shard.objects.create(forecast=row, number=number, counts=file.getvalue())
        if row.shards.count() == shards:
            _queue(row, "forecast", [{}])


def _prepare(row: Forecast) -> None:
    study = row.study
    assert study and study.part
    part = study.part
    ledger = ledger_of(part, row.cut)
    if row.cut:
        row.actual = what_happened(part, study, row.cut)
        choices = {**study.choices, "date_to": row.cut.isoformat()}
        row.study = study = Study(title=study.title, part=part, user=row.user, choices=choices)
        studies.freeze(study, part, ledger)
        studies.work_out(study, brief=True)
    fit = studies.selected_fit(study)[0]
    if row.cut and row.actual:
        row.spec, row.assumptions = from_study(study, fit, ledger, len(row.actual), row.cut)
        _as_it_was(row, ledger)
        return
    row.spec, row.assumptions = from_study(study, fit, ledger)
    review = study.result and study.result["review"]
    if review and part.task != "inspection":
        changed = review["action"] in ("shorten", "extend")
        other = review["interval"] if changed else review["next_rung"]
        row.spec["what_if"] = [other] if other else []


def _as_it_was(row: Forecast, ledger: Ledger) -> None:
    """A back-test must use the interval of that time, and own up to what it took from later
    rows.
    """
    assert row.spec and row.cut and row.study and row.study.part
    mode = row.spec["modes"][0]
    later = row.study.part.intervals.filter(applied=True, effective__gt=row.cut).order_by(
        "effective", "pk"
    )
    if "replace_at" in mode and (change := later.first()):
        mode["replace_at"] = change.previous
    if any(fitted.stint.start is None for fitted in ledger.fitted):
        row.assumptions.append(
            "Installs are not on record, so who was flying at the cut, and at what age, is counted "
            "back from later rows at that rate of use. Units that left the records "
            "unfailed are missing."
        )
    row.assumptions.append("What happened includes units that joined later; the forecast does not.")


def _conclude(row: Forecast, scenario: Scenario, counts: Counts) -> None:
    assert row.spec
    outlook, unit = outlook_of(scenario, counts), row.spec.get("unit", "")
    row.result, row.charts = as_json(outlook, unit), forecast_charts(outlook, unit, row.actual)
    row.headline = row.result["headline"]
    if row.actual:
        total, real = outlook.curves[TOTAL], sum(row.actual)
        side = (
            "below" if real < total.lower[-1] else "above" if real > total.upper[-1] else "inside"
        )
        row.headline = (
            f"{real:,} failures happened in {scenario.months} months, {side} the "
            "forecast's 90% range "
            f"of {total.lower[-1]:,.0f} to {total.upper[-1]:,.0f} (expected "
            f"{total.expected[-1]:,.1f})."
        )


def _scenario(row: Forecast) -> Scenario:
    assert row.spec
    return build(row.spec, studies.selected_fit(row.study)[0] if row.study else None)


def _simulated(attempt: Attempt, scenario: Scenario, number: int, shards: int) -> Counts:
    try:
        return simulate(scenario, number, shards, lambda s: attempt.progress(0.9 * s, "Simulating"))
    except ValueError as error:
        raise Refused(str(error)) from None


def _unpacked(data: bytes | memoryview) -> Counts:
    with np.load(io.BytesIO(data)) as arrays:
        return Counts(**arrays)


def _same_curve(mode: dict[str, Any], other: dict[str, Any]) -> bool:
    keys = [key for key in PARAMETERS if key in mode or key in other]
    close = all(
        math.isclose(mode.get(k, math.nan), other.get(k, math.nan), rel_tol=1e-9) for k in keys
    )
    return close and mode["distribution"] == other["distribution"]


@transaction.atomic
def _start(row: Forecast) -> Forecast:
    row.save()
    _queue(row, "forecast", [{}])
    return row


def _queue(row: Forecast, kind: str, arguments: Sequence[dict[str, Any]]) -> None:
    queue = broker.BULK if kind == "forecast.shard" else broker.QUICK
    title, link = f"Forecasting {row.title}", row.get_absolute_url()
    jobs = [
        queueing.draft(
            kind, title, link, user=row.user, queue=queue, priority=1, forecast=row.pk, **own
        )
        for own in arguments
    ]
    row.jobs.add(*queueing.submit(*jobs))
