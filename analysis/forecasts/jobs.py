from enum import StrEnum

from relweb.core.jobs.registry import HANDLERS


class JobKind(StrEnum):
    FORECAST = "forecast"
    ANSWER = "forecast.answer"
    SHARD = "forecast.shard"


HANDLERS[JobKind.FORECAST] = "analysis.forecasts.running.run"
HANDLERS[JobKind.ANSWER] = "analysis.forecasts.from_records.answers.run"
HANDLERS[JobKind.SHARD] = "analysis.forecasts.running.run_shard"
