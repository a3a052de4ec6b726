"""The JSON that the commands and the API give for a part's forecast and back-test."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from django.db import transaction

from fleet.models import Event, Part
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.running import Attempt
from relweb.core.models import Job, User

from ..answer_model import Answer
from ..jobs import JobKind
from .forecasting import Request
from .removals import Scope
from .track import forecast_with_record, track_record

# A part with more events takes over a second or two, so a worker answers for it.
MOST_EVENTS_AT_ONCE = 2000


@dataclass(frozen=True)
class Question:
    """A forecast, or with `backtest` its track record alone. `start` is an ISO date."""

    months: int
    start: str | None = None
    monthly_use: float | None = None
    backtest: bool = False

    def __post_init__(self) -> None:
        Request(self.months, Scope({}), monthly_use=self.monthly_use)


def answer_json(part: Part, question: Question) -> dict[str, Any]:
    """Return the answer, however long it takes."""
    about = {"part": part.number, "unit": part.unit}
    if question.backtest:
        return about | track_record(part, question.months).as_json()
    start = date.fromisoformat(question.start) if question.start else None
    forecast, record = forecast_with_record(part, start, question.months, question.monthly_use)
    return about | forecast.as_json() | {"track_record": record.as_json()}


def answer_or_job(part: Part, question: Question, user: User) -> dict[str, Any] | Job:
    """Return the answer if it is quick or ready, or else the job that is working it out."""
    if Event.objects.filter(part=part, voided=False).count() <= MOST_EVENTS_AT_ONCE:
        return answer_json(part, question)
    with transaction.atomic():
        Answer.objects.filter(part=part, revision__lt=part.revision).exclude(
            job__state__in=Job.ACTIVE
        ).delete()
        key = {"part": part, "revision": part.revision, "question": json.dumps(asdict(question))}
        row = Answer.objects.filter(**key).first() or Answer.objects.create(**key)
        if row.result is not None:
            return row.result
        if row.job is None:
            title, link = f"Forecasting {part}", part.get_absolute_url()
            job = queueing.draft(JobKind.ANSWER, title, link, user=user, answer=row.pk)
            (row.job,) = queueing.submit(job)
            row.save()
        if row.job.active:
            return row.job
        # The failure is told once, and asking again starts afresh.
        row.delete()
    raise Refused(row.job.error or "The forecast was cancelled. Ask again to start it afresh.")


def run(attempt: Attempt, answer: int) -> None:
    """Work out a queued answer and save it. This is the job's handler."""
    row = Answer.objects.filter(pk=answer).first()
    result = answer_json(row.part, Question(**json.loads(row.question))) if row else None
    with attempt.finishing():
        Answer.objects.filter(pk=answer).update(result=result)
