"""The JSON that the commands and the API give for a part's forecast and back-test."""

from __future__ import annotations

from datetime import date
from typing import Any

from fleet.models import Part

from .track import forecast_with_record, track_record


def forecast_json(
    part: Part, start: date | None, months: int, monthly_use: float | None
) -> dict[str, Any]:
    forecast, record = forecast_with_record(part, start, months, monthly_use)
    about = {"part": part.number, "unit": part.unit}
    return about | forecast.as_json() | {"track_record": record.as_json()}


def backtest_json(part: Part, months: int) -> dict[str, Any]:
    return {"part": part.number} | track_record(part, months).as_json()
