"""Building a month's report, issuing it, and restating it when the records change."""

from __future__ import annotations

from datetime import date
from hashlib import sha256

from django.db import transaction
from django.utils import timezone

from fleet.models import Part
from fleet.models.parts import MAKER_FIELDS
from fleet.revisions import RECORDS
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import Attempt, claim, run_here
from relweb.core.models import Job, User

from ...forecasts.from_records.months import month_end
from ..alerts import watching
from ..figures import store
from . import alerts, building, freezing, intervals
from .jobs import BUILD
from .models import Report

YEARS = range(1960, 2100)
# So many of the latest issued months are restated unasked.
WATCHED = 3
# Counting the parts takes about this share of the time.
COUNTING = 0.8


def basis_of(month: date) -> str:
    """Return a checksum of all that a month's report is built from."""
    # These are not in a part's revision.
    fields = "number", "name", "system", "quantity", *MAKER_FIELDS
    shown = Part.objects.order_by("pk").values_list(*fields)
    work = alerts.state(month), intervals.trials(month)
    parts = store.records_state(), list(shown), is_over(month), work
    return sha256(repr(parts).encode()).hexdigest()


def is_over(month: date) -> bool:
    return month_end(month) < timezone.localdate()


def is_current(report: Report) -> bool:
    return report.basis == basis_of(report.month)


def latest(month: date) -> Report | None:
    return Report.objects.filter(month=month).order_by("-edition").first()


def last_issued(month: date) -> Report | None:
    return Report.objects.filter(month=month).exclude(issued=None).order_by("-edition").first()


def request(month: date, user: User | None = None) -> Report:
    """Return the month's latest report, with a job on its way unless it is up to date.

    If the month's report is issued and the records have changed, that is a restatement.
    """
    require(user, Role.PLANNER, Role.REVIEWER, Role.ADMIN)
    if month.year not in YEARS:
        raise Refused(f"Choose a month from {YEARS[0]} to {YEARS[-1]}.")
    month = month.replace(day=1)
    with transaction.atomic():
        database.lock("reports")
        report, basis = latest(month), basis_of(month)
        if report and (report.basis == basis or (report.building and report.requested == basis)):
            return report
        if report is None or report.issued:
            report = Report.objects.create(month=month, edition=report.edition + 1 if report else 1)
        queueing.cancel(Job.objects.filter(pk=report.job_id or 0))
        report.requested = basis
        report.job = queueing.draft(
            BUILD,
            f"Building the report for {month:%B %Y}",
            report.get_absolute_url(),
            user=user,
            queue=Queue.BULK,
            # Someone who waits for it goes before the fleet's reviews.
            priority=1 if user else 0,
            report=report.pk,
        )
        queueing.submit(report.job)
        report.save(update_fields=["requested", "job"])
    return report


def build_now(month: date, user: User | None = None) -> Report:
    """Return the month's latest report, having brought it up to date in this process."""
    with transaction.atomic():
        report = request(month, user)
        if not report.building:
            return report
        # Take it over from any worker, and claim it before another can.
        job = Job.objects.filter(pk=report.job_id or 0)
        queueing.cancel(job)
        queueing.retry(job)
        attempt = claim(job, "command line")
    assert attempt
    ended = run_here(attempt)
    if ended.state != Job.State.DONE:
        raise Refused(ended.error or "The report was cancelled.")
    return Report.objects.get(pk=report.pk)


def run(attempt: Attempt, report: int) -> None:
    """Build a draft. If the records change meanwhile, it is stored as already outdated."""
    month = Report.objects.get(pk=report).month
    store.refresh(list(store.outdated()), lambda share, at: attempt.progress(COUNTING * share, at))
    attempt.progress(COUNTING, "Working out the rates")
    watching.check_now()
    basis = basis_of(month)
    frozen = freezing.Frozen(building.build(month, last_issued(month)))
    with attempt.finishing():
        database.lock("reports")
        draft = Report.objects.get(pk=report)
        if not draft.issued:
            frozen.store(draft, basis)


@transaction.atomic
def issue(report: Report, user: User, checksum: str, comment: str = "") -> Report:
    """Freeze the draft that a reviewer has read, which is the one with that checksum."""
    require(user, Role.REVIEWER)
    database.lock(RECORDS)
    database.lock("reports")
    report = Report.objects.get(pk=report.pk)
    if reason := why_not_issuable(report, is_current(report)):
        raise Refused(reason)
    if checksum != report.checksum:
        raise Refused("The draft was built again after you opened it. Read it again.")
    freezing.read_whole(report)
    report.issued, report.reviewer, report.comment = timezone.now(), user, comment
    report.signature = str(user)
    report.save(update_fields=["issued", "reviewer", "signature", "comment"])
    audit.record(
        user, "Issued a report", report, after={"checksum": report.checksum}, reason=comment
    )
    return report


def why_not_issuable(report: Report, current: bool) -> str:
    """Return why a report cannot be issued now, or "" if it can."""
    if report.issued:
        return "This report is already issued."
    if report.building or not report.built:
        return "This draft is not built yet."
    if not is_over(report.month):
        return f"{report.month:%B %Y} is not over, so its report cannot be issued yet."
    if not current:
        return "The records have changed since this draft was built. Build it again."
    if report.edition > 1 and not report.restated:
        return "No figure differs from the issued report, so there is nothing to restate."
    return ""


def queue_restatements() -> None:
    """Have the latest issued reports compared with the records, once those have settled."""
    issued = Report.objects.exclude(issued=None).order_by("-month")
    months = list(issued.values_list("month", flat=True).distinct()[:WATCHED])
    if not months or Job.objects.filter(state__in=Job.ACTIVE, queue=Queue.BULK).exists():
        return
    for month in months:
        report = latest(month)
        # A job that failed or was cancelled is not tried again until something changes.
        if report and basis_of(month) not in (report.basis, report.requested):
            request(month)
