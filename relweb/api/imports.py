"""Uploading a log and following its job."""

import time
from datetime import datetime
from enum import StrEnum
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Router, Schema, Status, UploadedFile

from fleet.importing import services
from fleet.models import Upload

from ..core.accounts.access import Request
from ..core.errors import Refused
from ..core.jobs.running import progress_of
from ..core.models import Job

router = Router(tags=["Imports"])
MOST_PROBLEMS = 1000
LONGEST_WAIT = 300


class ImportState(StrEnum):
    """An upload's state as the API gives it, which is coarser than the stored one."""

    PENDING = "pending"
    STORED = "stored"
    NOT_STORED = "not_stored"
    UNDONE = "undone"


HTTP_STATUS = {
    ImportState.PENDING: 202,
    ImportState.STORED: 201,
    ImportState.NOT_STORED: 422,
    ImportState.UNDONE: 422,
}


class ImportOptions(Schema):
    profile: str = Field(
        "", description="A saved mapping. By default one is recognised by its headers."
    )
    skip_bad_rows: bool = False
    replace: bool = Field(False, description="Let changed rows replace the stored ones.")
    answer: list[str] = Field([], description="KEY=VALUE, once for each question to settle.")
    wait: int = Field(0, ge=0, le=LONGEST_WAIT, description="Seconds to wait for the outcome.")


class ProblemOut(Schema):
    sheet: str | None
    row: int
    cause: str
    message: str


class ReadBackOut(Schema):
    failures: int
    survivors: int
    exposure: float = Field(description="Total use, in the part's life unit.")
    oldest: float
    unit: str
    set_aside: int
    warnings: list[str]


class AnswerOut(Schema):
    value: str
    label: str
    flag: str
    effect: str | None = Field(description="The read-back under this answer; null if not tried.")


class QuestionOut(Schema):
    sheet: str | None
    key: str
    text: str
    samples: list[str]
    blocking: bool = Field(description="If so, skipping bad rows does not get past it.")
    flag: str
    options: list[AnswerOut] = Field(description="With none, the answer is free text.")
    note: str = Field(description="The limits of the effects.")


class WaitingOut(Schema):
    id: int
    subject: str
    effect: str
    link: str = Field(description="The page on which it is given a reason, and decided.")


class ImportOut(Schema):
    id: int
    name: str
    job: int | None
    state: str = Field(description="pending, stored, not_stored or undone")
    detail: str | None = Field(description="Why it was not stored.")
    rows: int | None
    accepted: int | None
    duplicates: int | None
    rejected: int | None
    problems: list[ProblemOut] = Field(description=f"The first {MOST_PROBLEMS}.")
    notes: list[str]
    read_back: dict[str, ReadBackOut] = Field(description="By part, with this file's events.")
    questions: list[QuestionOut]
    waiting: list[WaitingOut] = Field(description="Changes that loosen, and are not yet in force.")


class JobOut(Schema):
    id: int
    title: str
    state: str = Field(description="queued, running, done, failed or cancelled")
    progress: float
    message: str
    error: str
    created: datetime
    finished: datetime | None


@router.post("/imports", response={201: ImportOut, 202: ImportOut, 422: ImportOut})
def upload_log(request: Request, file: File[UploadedFile], options: Form[ImportOptions]) -> Any:
    """Check a log and store it, whole or not at all: 201 if stored, 202 if pending, 422 if not."""
    if not all("=" in answer for answer in options.answer):
        raise Refused("Write each answer as KEY=VALUE.")
    answers = dict(answer.rpartition("=")[::2] for answer in options.answer)
    upload = services.receive(
        file.name or "upload",
        file.size or 0,
        file.chunks(),
        request.user,
        profile=options.profile,
        answers=answers,
    )
    services.accept(
        upload, request.user, skip_bad_rows=options.skip_bad_rows, replace=options.replace
    )
    deadline = time.monotonic() + options.wait
    running = Job.objects.filter(pk=upload.job_id or 0, state__in=Job.ACTIVE)
    while time.monotonic() < deadline and running.exists():
        time.sleep(0.25)
    outcome = read_import(request, upload.pk)
    return Status(HTTP_STATUS[outcome["state"]], outcome)


@router.get("/imports/{int:id}", response=ImportOut)
def read_import(request: Request, id: int) -> dict[str, Any]:
    upload = get_object_or_404(Upload.objects.select_related("job"), pk=id)
    job_error = upload.job.error if upload.job else None
    return {
        "id": upload.pk,
        "name": upload.name,
        "job": upload.job_id,
        "state": _state(upload),
        "detail": upload.report.get("refused") or job_error or None,
        **services.summary(upload, MOST_PROBLEMS),
    }


def _state(upload: Upload) -> ImportState:
    if upload.state == Upload.State.STORED:
        return ImportState.STORED
    if upload.state == Upload.State.UNDONE:
        return ImportState.UNDONE
    if upload.job and upload.job.active:
        return ImportState.PENDING
    if upload.state == Upload.State.UNDOING:
        # The undo failed or was cancelled, so the records are still there.
        return ImportState.STORED
    return ImportState.NOT_STORED


@router.get("/jobs/{int:id}", response=JobOut)
def read_job(request: Request, id: int) -> Job:
    job = get_object_or_404(Job, pk=id)
    job.progress, job.message = progress_of(job)
    return job
