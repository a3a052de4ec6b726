"""Following, cancelling and repeating jobs, and the admin's page of jobs and workers."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from ..accounts.access import Request, only, require
from ..accounts.roles import Role
from ..lists.listing import Choice, Column, Listing
from ..models import Job, Worker
from . import queueing
from .panels import panel


def progress(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    response = render(request, "core/job.html", panel(job, request.user))
    if not job.active:
        response["HX-Trigger"] = "job-ended"
    return response


@require_POST
def retry(request: Request, pk: int) -> HttpResponse:
    job = _controlled_job(request, pk)
    queueing.retry(Job.objects.filter(pk=pk))
    return redirect(job.link or "home")


@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    job = _controlled_job(request, pk)
    queueing.cancel(Job.objects.filter(pk=pk))
    return redirect(job.link or "home")


def _controlled_job(request: Request, pk: int) -> Job:
    """The job, if it is the user's own or their role lets them control other people's."""
    job = get_object_or_404(Job, pk=pk)
    if job.user != request.user:
        require(request.user, Role.PLANNER, Role.ADMIN)
    return job


@only(Role.ADMIN)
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
            counts.get((worker.queue, Job.State.RUNNING), 0),
            counts.get((worker.queue, Job.State.QUEUED), 0),
        )
        for worker in Worker.objects.order_by("queue", "name")
    ]
    return listing.respond(request, "core/jobs.html", title="Jobs and workers", workers=workers)
