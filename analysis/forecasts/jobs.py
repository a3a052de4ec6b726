from relweb.core.jobs.queueing import HANDLERS

HANDLERS |= {
    "forecast": "analysis.forecasts.services.run",
    "forecast.shard": "analysis.forecasts.services.run_shard",
}
