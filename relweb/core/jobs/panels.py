"""The panel that shows a job's progress on a page."""

from datetime import timedelta
from typing import Any

from django.urls import reverse
from django.utils import timezone

from ..models import Job, User, Worker
from .running import progress_of

PATIENCE = timedelta(seconds=20)


def panel(job: Job, user: User) -> dict[str, Any]:
    """The context of core/job.html."""
    share, message = progress_of(job)
    stuck = job.state == Job.State.QUEUED and timezone.now() - job.created > PATIENCE
    workers = Worker.alive().filter(queue=job.queue)
    return {
        "job": job,
        "urls": {n: reverse(f"job-{n}", args=[job.pk]) for n in ("progress", "retry", "cancel")},
        "percent": round(100 * share),
        "message": message,
        "unattended": stuck and not workers.exists(),
        "may_act": job.user_id == user.pk or user.keeps_records,
    }
