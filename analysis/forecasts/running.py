"""The jobs that run a forecast, on one worker or several."""

from __future__ import annotations

import io
import math
from dataclasses import asdict

import numpy as np

from relweb.core.errors import Refused
from relweb.core.jobs.running import Attempt

from ..engine.forecast.outlook import forecast as outlook_of
from ..engine.forecast.scenario import Scenario
from ..engine.forecast.simulation import Counts, blocks, simulate, work
from ..studies import running as studies
from . import of_part
from .jobs import JobKind
from .models import Forecast, Shard
from .report import as_json, forecast_charts
from .services import queue_jobs
from .spec import build

# About two seconds of one worker's time.
SHARD_LIVES, MOST_SHARDS = 4e7, 32


def run(attempt: Attempt, forecast: int) -> None:
    """Work out a forecast from records, or run a scenario."""
    row = Forecast.objects.get(pk=forecast)
    if row.spec is not None and row.part is None:
        _run_scenario(attempt, row)
        return
    # Release 1.0.0 queued a study's forecast without naming its part.
    part = row.part or (row.study.part if row.study else None)
    assert part
    of_part.work_out(row, part, attempt.progress)
    with attempt.finishing():
        row.save()


def _run_scenario(attempt: Attempt, row: Forecast) -> None:
    """Run the scenario here or share it out. With all shares in, join them."""
    scenario = _scenario(row)
    shards = min(math.ceil(work(scenario) / SHARD_LIVES), MOST_SHARDS, len(blocks(scenario)))
    done = [_unpacked(shard.counts) for shard in row.shards.order_by("number")]
    if done or shards == 1:
        counts = Counts.joined(done) if done else _simulated(attempt, scenario, 0, 1)
        attempt.progress(0.95, "Solving the renewal equation")
        _conclude(row, scenario, counts)
    with attempt.finishing():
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


def _conclude(row: Forecast, scenario: Scenario, counts: Counts) -> None:
    """Fill in the result, charts and headline, unsaved."""
    assert row.spec
    outlook, unit = outlook_of(scenario, counts), row.spec.get("unit", "")
    row.result, row.charts = as_json(outlook, unit), forecast_charts(outlook, unit)
    row.headline = row.result["headline"]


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
