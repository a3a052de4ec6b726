"""The jobs that run a forecast, on one worker or several."""

from __future__ import annotations

import io
import math
from dataclasses import asdict

import numpy as np

from fleet.ledger.store import ledger_of
from relweb.core.errors import Refused
from relweb.core.jobs.running import Attempt

from ..engine.decisions.policy import Task
from ..engine.forecast.outlook import forecast as outlook_of
from ..engine.forecast.scenario import Scenario
from ..engine.forecast.simulation import Counts, blocks, simulate, work
from ..studies import running as studies
from ..studies.models import Study
from ..studies.outcomes import interval_to_compare
from . import backtest
from .installed_fleet import from_study
from .jobs import JobKind
from .models import Forecast, Shard
from .report import as_json, forecast_charts
from .services import queue_jobs
from .spec import build

# About two seconds of one worker's time.
SHARD_LIVES, MOST_SHARDS = 4e7, 32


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
            queue_jobs(row, JobKind.SHARD, [{"number": i, "shards": shards} for i in range(shards)])


def run_shard(attempt: Attempt, forecast: int, number: int, shards: int) -> None:
    """Simulate one share of the runs. The last share to finish queues their joining."""
    counts = _simulated(attempt, _scenario(Forecast.objects.get(pk=forecast)), number, shards)
    file = io.BytesIO()
    np.savez_compressed(file, **asdict(counts))
    with attempt.finishing():
        # Holding the row means that exactly one share sees itself as the last.
        row = Forecast.objects.select_for_update().get(pk=forecast)
        Shard.objects.create(forecast=row, number=number, counts=file.getvalue())
        if row.shards.count() == shards:
            queue_jobs(row, JobKind.FORECAST, [{}])


def _prepare(row: Forecast) -> None:
    """Fill in the scenario of a forecast from a study, unsaved."""
    study = row.study
    assert study and study.part
    part = study.part
    ledger = ledger_of(part, row.cut)
    if row.cut:
        row.actual = backtest.what_happened(part, study, row.cut)
        choices = {**study.choices, "date_to": row.cut.isoformat()}
        row.study = study = Study(title=study.title, part=part, user=row.user, choices=choices)
        studies.freeze(study, part, ledger)
        studies.work_out(study, brief=True)
    fit, _ = studies.selected_fit(study)
    if row.cut and row.actual:
        row.spec, row.assumptions = from_study(study, fit, ledger, len(row.actual), row.cut)
        backtest.rewind(row, ledger)
        return
    row.spec, row.assumptions = from_study(study, fit, ledger)
    review = study.result["review"] if study.result else None
    if review and part.task != Task.INSPECTION:
        other = interval_to_compare(review)
        row.spec["what_if"] = [other] if other else []


def _conclude(row: Forecast, scenario: Scenario, counts: Counts) -> None:
    """Fill in the result, charts and headline, unsaved."""
    assert row.spec
    outlook, unit = outlook_of(scenario, counts), row.spec.get("unit", "")
    row.result, row.charts = as_json(outlook, unit), forecast_charts(outlook, unit, row.actual)
    row.headline = row.result["headline"]
    if row.actual:
        row.headline = backtest.headline(outlook, row.actual)


def _scenario(row: Forecast) -> Scenario:
    assert row.spec
    if row.study is None:
        return build(row.spec)
    fit, _ = studies.selected_fit(row.study)
    return build(row.spec, fit)


def _simulated(attempt: Attempt, scenario: Scenario, number: int, shards: int) -> Counts:
    try:
        return simulate(scenario, number, shards, lambda s: attempt.progress(0.9 * s, "Simulating"))
    except ValueError as error:
        raise Refused(str(error)) from None


def _unpacked(data: bytes | memoryview) -> Counts:
    with np.load(io.BytesIO(data)) as arrays:
        return Counts(**arrays)
