"""Fleet forecasts: failures, planned removals, spares and shutdown risk."""
