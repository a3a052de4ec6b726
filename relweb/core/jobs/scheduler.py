"""The scheduler: rescues jobs from dead workers, resends lost messages and runs chores."""

import logging
import shutil
import socket
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import connection, transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from ..files import folder
from ..models import Job, Worker
from . import broker
from .queues import SCHEDULER, Queue
from .registry import CHORES
from .running import load_routes, note_alive

# Seconds between runs of a duty.
TICK = 1.0
ROLL_CALL = 20.0
TIDY = 3600.0

log = logging.getLogger(__name__)


def run(stop: threading.Event) -> None:
    load_routes()
    duties = [
        (TICK, lambda: note_alive(f"scheduler@{socket.gethostname()}", SCHEDULER)),
        (TICK, rescue),
        *((TICK, import_string(chore)) for chore in CHORES),
        (3 * TICK, resend),
        (ROLL_CALL, roll_call),
        (TIDY, tidy),
    ]
    due = [0.0] * len(duties)
    while not stop.is_set():
        for i, (period, duty) in enumerate(duties):
            if time.monotonic() >= due[i]:
                try:
                    duty()
                except Exception:
                    # One duty's trouble, or a database restart, must not end the others.
                    log.exception("A scheduled duty failed")
                    connection.close()
                due[i] = time.monotonic() + period
        stop.wait(TICK)


def rescue() -> None:
    """Queue again each job whose heartbeat has stopped, or fail it once it has had its attempts."""
    limit = timezone.now() - timedelta(seconds=settings.JOB_SILENCE_LIMIT)
    silent = Job.objects.filter(state=Job.State.RUNNING, heartbeat__lt=limit)
    if not silent.exists():
        return
    # A long SQLite transaction holds up every heartbeat. Wait it out, and let them catch up.
    with transaction.atomic():
        pass
    time.sleep(min(2, settings.JOB_SILENCE_LIMIT))
    failed = silent.filter(attempts__gte=settings.JOB_ATTEMPTS).update(
        state=Job.State.FAILED,
        claim="",
        finished=timezone.now(),
        error=f"Its worker stopped {settings.JOB_ATTEMPTS} times while running it, perhaps for "
        "lack of memory. Nothing was stored.",
    )
    again = silent.update(
        state=Job.State.QUEUED, claim="", progress=0, message="Its worker stopped; trying again"
    )
    if failed or again:
        log.warning("Jobs that lost their worker: %d queued again, %d failed", again, failed)


def roll_call() -> None:
    """Wake a worker of each queue, so that idle ones still show that they are alive."""
    for queue in Queue:
        broker.wake(queue)


def resend() -> None:
    """Wake workers for the jobs that are waiting, in case their messages were lost."""
    for queue in Queue:
        if waiting := Job.objects.filter(state=Job.State.QUEUED, queue=queue)[:2].count():
            broker.wake(queue, waiting)


def tidy() -> None:
    """Delete expired sessions, workers long gone, old finished jobs and old scratch files."""
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    Worker.objects.filter(seen__lt=now - timedelta(days=1)).delete()
    Job.objects.filter(state=Job.State.DONE, finished__lt=now - timedelta(days=30)).delete()
    for path in folder("scratch").iterdir():
        if path.stat().st_mtime < time.time() - 7 * 86400:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
