"""A part's forecast and its back-test."""

from datetime import date
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from analysis.forecasts.from_records.answers import Question, answer_or_job
from fleet.models import Part

from ..core.accounts.access import Request
from ..core.models import Job

router = Router(tags=["Forecasts"])


class Pending(Schema):
    job: int = Field(description="A worker is at it. Ask again when this job is done.")


class ForecastOptions(Schema):
    start: date | None = Field(None, alias="from", description="The last day of records to use.")
    months: int = 6
    monthly_use: float | None = Field(None, description="One unit's use a month.")


RESPONSES = {200: dict[str, Any], 202: Pending}


@router.get("/parts/{int:id}/forecast", response=RESPONSES)
def read_forecast(request: Request, id: int, options: Query[ForecastOptions]) -> Any:
    """As `forecast --part` gives it. A part with many records answers 202 until it is ready."""
    start = options.start.isoformat() if options.start else None
    return _answer(request, id, Question(options.months, start, options.monthly_use))


@router.get("/parts/{int:id}/backtest", response=RESPONSES)
def read_backtest(request: Request, id: int, months: int = 6) -> Any:
    """As `backtest --part` gives it. A part with many records answers 202 until it is ready."""
    return _answer(request, id, Question(months, backtest=True))


def _answer(request: Request, id: int, question: Question) -> Any:
    answer = answer_or_job(get_object_or_404(Part, pk=id), question, request.user)
    return Status(202, {"job": answer.pk}) if isinstance(answer, Job) else Status(200, answer)
