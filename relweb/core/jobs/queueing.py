"""Asking for jobs, cancelling them and running them again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from ..models import Job, User
from . import broker

# Both are filled by each app's `jobs` module. They hold dotted paths, so that the web server
# loads the code only if it needs it.
HANDLERS: dict[str, str] = {}
CHORES: list[str] = []


def handler(kind: str) -> Callable[..., None]:
    return import_string(HANDLERS[kind])


def draft(
    kind: str,
    title: str,
    link: str = "",
    *,
    user: User | None = None,
    queue: str = broker.QUICK,
    priority: int = 0,
    **arguments: Any,
) -> Job:
    return Job(
        kind=kind,
        title=title,
        link=link,
        user=user,
        queue=queue,
        priority=priority,
        arguments=arguments,
    )


def submit(*jobs: Job) -> Sequence[Job]:
    """Save jobs in the caller's transaction, and wake workers once it has committed."""
    Job.objects.bulk_create(jobs, batch_size=500)
    for queue in {job.queue for job in jobs}:
        transaction.on_commit(partial(broker.wake_soon, queue, len(jobs)))
    return jobs


def cancel(jobs: QuerySet[Job]) -> int:
    return jobs.filter(state__in=Job.ACTIVE).update(
        state=Job.State.CANCELLED, claim="", finished=timezone.now()
    )


def retry(jobs: QuerySet[Job]) -> int:
    stopped = jobs.filter(state__in=(Job.State.FAILED, Job.State.CANCELLED))
    queues = set(stopped.values_list("queue", flat=True))
    count = stopped.update(
        state=Job.State.QUEUED, attempts=0, progress=0, message="", error="", finished=None
    )
    for queue in queues:
        transaction.on_commit(partial(broker.wake_soon, queue, count))
    return count
