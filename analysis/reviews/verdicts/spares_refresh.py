"""Keeping the spares figures up to date where no review is coming to do it."""

from __future__ import annotations

from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from fleet.models import Part
from relweb import __version__
from relweb.core import database
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import Attempt
from relweb.core.models import Job

from ...forecasts.spares import keeping
from ...forecasts.spares.models import INPUTS
from ..jobs import JobKind

# A job that crashed or was cancelled is not sent again sooner than this.
PAUSE = timedelta(hours=1)
# Few enough that reviews do not wait long behind the job.
PARTS_A_JOB = 100


def outdated_parts() -> list[int]:
    """Return the parts whose review has ended, and whose spares figures are behind."""
    reviewed = Part.objects.filter(
        verdict__requested=F("revision"), verdict__requested_version=__version__
    ).exclude(verdict__job__state__in=Job.ACTIVE)
    return [
        pk
        for pk, stored, *values in reviewed.values_list("pk", "spares__inputs", *INPUTS)
        if stored != {"version": __version__, **dict(zip(INPUTS, values, strict=True))}
    ]


def queue_outdated() -> Job | None:
    """Return the job queued for all outdated figures, unless there are none or one is coming."""
    if not outdated_parts():
        return None
    with transaction.atomic():
        database.lock("spares")
        last = Job.objects.filter(kind=JobKind.SPARES).order_by("pk").last()
        if last and (last.active or _stopped_lately(last)):
            return None
        job = queueing.draft(
            JobKind.SPARES, "Updating the spares figures", reverse("spares"), queue=Queue.BULK
        )
        queueing.submit(job)
    return job


def run(attempt: Attempt) -> None:
    """Work out the figures of some outdated parts. The next job takes the rest."""
    outdated = outdated_parts()[:PARTS_A_JOB]
    for done, pk in enumerate(outdated):
        attempt.progress(done / len(outdated), f"Part {done + 1:,} of {len(outdated):,}")
        if part := Part.objects.select_related("verdict__study").filter(pk=pk).first():
            keeping.refresh(part, study=part.verdict.study if part.verdict.current else None)
    with attempt.finishing():
        pass


def _stopped_lately(job: Job) -> bool:
    return job.state != Job.State.DONE and timezone.now() - (job.finished or job.created) < PAUSE
