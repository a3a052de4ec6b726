"""Asking for jobs, cancelling them and running them again."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from ..models import Job, User
from . import broker
from .queues import Queue


def draft(
    kind: str,
    title: str,
    link: str = "",
    *,
    user: User | None = None,
    queue: Queue = Queue.QUICK,
    priority: int = 0,
    **arguments: Any,
) -> Job:
    """An unsaved job for `submit`. Its handler is called with `arguments` as keywords."""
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
    """Cancel those that are waiting or running. Returns how many."""
    return jobs.filter(state__in=Job.ACTIVE).update(
        state=Job.State.CANCELLED, claim="", finished=timezone.now()
    )


def retry(jobs: QuerySet[Job]) -> int:
    """Queue again those that failed or were cancelled. Returns how many."""
    stopped = jobs.filter(state__in=(Job.State.FAILED, Job.State.CANCELLED))
    queues = set(stopped.values_list("queue", flat=True))
    count = stopped.update(
        state=Job.State.QUEUED, attempts=0, progress=0, message="", error="", finished=None
    )
    for queue in queues:
        transaction.on_commit(partial(broker.wake_soon, queue, count))
    return count
