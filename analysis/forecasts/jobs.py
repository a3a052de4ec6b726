from enum import StrEnum

from relweb.core.jobs.registry import HANDLERS


class JobKind(StrEnum):
    FORECAST = "forecast"
    SHARD = "forecast.shard"


HANDLERS[JobKind.FORECAST] = "analysis.forecasts.running.run"
HANDLERS[JobKind.SHARD] = "analysis.forecasts.running.run_shard"
