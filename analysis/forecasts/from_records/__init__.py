"""Forecasts made from a part's records, and how such forecasts fared at past dates."""

from .forecasting import forecast_part
from .results import Basis, Cut, PartForecast, PastMonth, TrackRecord
from .track import forecast_with_record, track_record

__all__ = [
    "Basis",
    "Cut",
    "PartForecast",
    "PastMonth",
    "TrackRecord",
    "forecast_part",
    "forecast_with_record",
    "track_record",
]
