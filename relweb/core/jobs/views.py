"""Following, cancelling and repeating jobs, and the admin's page of jobs and workers."""

from datetime import timedelta
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from ..accounts.access import Request, only, require
from ..lists.listing import Choice, Column, Listing
from ..models import Job, User, Worker
from . import queueing
from .running import progress_of

PATIENCE = timedelta(seconds=20)


def panel(job: Job, user: User) -> dict[str, Any]:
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


def progress(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    response = render(request, "core/job.html", panel(job, request.user))
    if not job.active:
        response["HX-Trigger"] = "job-ended"
    return response


@require_POST
def control(request: Request, pk: int, action: str) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    if job.user != request.user:
        require(request.user, "planner", "admin")
    {"retry": queueing.retry, "cancel": queueing.cancel}[action](Job.objects.filter(pk=pk))
    return redirect(job.link or "home")


@only("admin")
def overview(request: Request) -> HttpResponseBase:
    listing = Listing(
        "jobs",
        Job.objects.select_related("user").order_by("-pk"),
        [
            Column("Job", "title", link=lambda job: job.link),
            Column("State", Job.get_state_display, sort="state"),
            Column("Queue", "queue"),
            Column("Asked by", "user__username"),
            Column("Asked", "created"),
            Column("Ended", "finished"),
            Column("Attempts", "attempts", numeric=True),
            Column("Error", "error"),
        ],
        search=["title", "error"],
        choices=[Choice("state", "State", {k: (v, Q(state=k)) for k, v in Job.State.choices})],
        empty="No job has run yet.",
    )
    active = Job.objects.filter(state__in=Job.ACTIVE).values_list("queue", "state")
    counts = {(queue, state): n for queue, state, n in active.annotate(n=Count("pk"))}
    alive = set(Worker.alive())
    workers = [
        (
            worker,
            worker in alive,
            counts.get((worker.queue, "running"), 0),
            counts.get((worker.queue, "queued"), 0),
        )
        for worker in Worker.objects.order_by("queue", "name")
    ]
    return listing.respond(request, "core/jobs.html", title="Jobs and workers", workers=workers)
