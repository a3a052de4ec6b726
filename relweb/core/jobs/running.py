"""Running a job: claim it, keep a heartbeat, and store the result with the status."""

from __future__ import annotations

import json
import logging
import os
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone

from ..errors import Refused
from ..files import folder
from ..models import Job, Worker
from .registry import handler

log = logging.getLogger(__name__)


class Revoked(Exception):
    """The job was cancelled or given to another worker, so this attempt must store nothing."""


class Attempt:
    """What a handler is given. It must store its result inside `with attempt.finishing():`."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.share, self.message = 0.0, ""
        self.revoked = False
        self.noted = 0.0

    @property
    def held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, claim=self.job.claim, state=Job.State.RUNNING)

    def progress(self, share: float, message: str) -> None:
        if self.revoked:
            raise Revoked
        news = message != self.message or time.monotonic() - self.noted > 0.3
        self.share, self.message = share, message
        # While a SQLite transaction is open nobody else can write, so progress also goes to a file.
        if connection.vendor == "sqlite" and news:
            self.noted = time.monotonic()
            _progress_file(self.job).write_text(json.dumps([share, message]))

    @contextmanager
    def finishing(self) -> Iterator[None]:
        with transaction.atomic():
            yield
            if not self.end(Job.State.DONE):
                raise Revoked

    def end(self, state: Job.State, error: str = "") -> bool:
        """End the job. Returns False if this attempt no longer holds it."""
        done = {"progress": 1, "message": ""} if state == Job.State.DONE else {}
        return bool(self.held.update(state=state, error=error, finished=timezone.now(), **done))


def progress_of(job: Job) -> tuple[float, str]:
    """The share of the job that is done, and what it is doing now."""
    if job.state == Job.State.RUNNING:
        with suppress(OSError, ValueError):
            share, message = json.loads(_progress_file(job).read_text())
            return share, message
    return job.progress, job.message


def load_routes() -> None:
    """Load the site's routes. The first link does so, and takes too long for a transaction."""
    reverse("jobs")


def note_alive(name: str, queue: str) -> None:
    now = timezone.now()
    recent = Worker.objects.filter(name=name).values_list("seen", flat=True).first()
    if recent is None or (now - recent).total_seconds() > 5:
        Worker.objects.update_or_create(name=name, defaults={"queue": queue, "seen": now})


def run_next(queue: str, worker: str) -> bool:
    """Run the queue's most urgent job, if it has one. Returns whether it did."""
    connection.close_if_unusable_or_obsolete()
    try:
        note_alive(worker, queue)
        attempt = claim(Job.objects.filter(queue=queue), worker)
        if attempt is None:
            return False
        with _heartbeat(attempt):
            execute(attempt)
    except (OperationalError, InterfaceError) as error:
        # The heartbeat has stopped, so the scheduler will queue the job again.
        log.warning("The database is not answering: %s", error)
        connection.close()
        return False
    return True


def run_here(attempt: Attempt) -> Job:
    """Run a claimed job in a command's own process. Returns the job as it ended."""
    try:
        # Inside a caller's transaction, another connection could not see the job to keep it alive.
        with nullcontext() if connection.in_atomic_block else _heartbeat(attempt):
            execute(attempt)
    except KeyboardInterrupt:
        attempt.end(Job.State.CANCELLED)
        raise
    return Job.objects.get(pk=attempt.job.pk)


def claim(jobs: QuerySet[Job], worker: str) -> Attempt | None:
    """An attempt at the most urgent of the waiting jobs, or None if none is waiting."""
    waiting = jobs.filter(state=Job.State.QUEUED)
    while job := waiting.order_by("-priority", "id").first():
        now = timezone.now()
        job.claim = uuid.uuid4().hex
        job.worker = worker
        # Of two workers that read the same row, only one's update finds it still queued.
        if waiting.filter(pk=job.pk).update(
            state=Job.State.RUNNING,
            claim=job.claim,
            worker=worker,
            attempts=F("attempts") + 1,
            started=now,
            heartbeat=now,
        ):
            return Attempt(job)
    return None


def execute(attempt: Attempt) -> None:
    """Run the job's handler, and record why if it fails."""
    job, start = attempt.job, time.monotonic()
    try:
        load_routes()
        handler(job.kind)(attempt, **job.arguments)
        log.info("Job %d (%s) done in %.1f s", job.pk, job.kind, time.monotonic() - start)
    except Revoked:
        log.info("Job %d (%s) was cancelled or taken over", job.pk, job.kind)
    except (Refused, PermissionDenied) as error:
        attempt.end(Job.State.FAILED, str(error))
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        log.exception("Job %d (%s) broke", job.pk, job.kind)
        attempt.end(
            Job.State.FAILED,
            f"Relweb met an error of its own ({type(error).__name__}: {error}). Nothing was "
            "stored. The worker's log has the details.",
        )
    finally:
        _progress_file(job).unlink(missing_ok=True)


@contextmanager
def _heartbeat(attempt: Attempt) -> Iterator[None]:
    stop = threading.Event()
    deadline = time.monotonic() + settings.JOB_TIME_LIMIT

    def beat() -> None:
        while not stop.wait(1):
            try:
                alive = attempt.held.update(
                    heartbeat=timezone.now(), progress=attempt.share, message=attempt.message
                )
                attempt.revoked = not alive
                # Celery's workers are named queue@host. A command that runs its own job is not one.
                if "@" in attempt.job.worker:
                    note_alive(attempt.job.worker, attempt.job.queue)
                if time.monotonic() > deadline and not stop.is_set():
                    limit = f"{settings.JOB_TIME_LIMIT:g} seconds"
                    attempt.end(Job.State.FAILED, f"It was stopped at the time limit of {limit}.")
                    # A thread cannot interrupt a computation; Celery replaces the process.
                    os._exit(1)
            except Error:
                connection.close()
        connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _progress_file(job: Job) -> Path:
    return folder("scratch") / f"progress-{job.claim}"
