"""The list of reports, and building, reading, issuing and exporting one."""

from __future__ import annotations

from datetime import date
from typing import Any

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from fleet.models import Event
from fleet.terms import EventKind
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.lists.exports import excel_response
from relweb.core.lists.listing import Column, Listing, own_page
from relweb.core.templatetags.display import badge
from relweb.core.web.pages import form_page, posted

from ...forecasts.from_records.months import month_start
from . import exporting, freezing, services, tables, wording
from .cells import Cells
from .forms import IssueForm, MonthForm
from .models import Report


def report_list(request: Request) -> HttpResponseBase:
    # A comparison that found nothing to restate is shown on the issued report alone.
    shown = Report.objects.filter(Q(edition=1) | Q(restated=True))
    listing = Listing(
        "reports",
        shown.select_related("job").defer("text").order_by("-month", "-edition"),
        [
            Column("Month", "month", link=own_page, show=lambda one: f"{one.month:%B %Y}"),
            Column("State", lambda one: _state(one)[1], show=lambda one: badge(*_state(one))),
            Column("Result", "headline"),
            Column("Issued", "issued"),
            Column("Issued by", "signature"),
            Column("Checksum", "checksum", page=False),
        ],
        search=["headline", "signature"],
        empty="No report yet. Import the month's removals and readings, then build its report.",
    )
    actions = [("Build a report", reverse("report-new"))] if request.user.roles else []
    return listing.respond(request, title="Monthly reports", actions=actions)


@only(Role.PLANNER, Role.REVIEWER, Role.ADMIN)
def build(request: Request) -> HttpResponse:
    form = MonthForm(posted(request), initial={"month": _likely_month()})
    return form_page(
        request,
        form,
        lambda: services.request(form.cleaned_data["month"], request.user),
        title="Build a monthly report",
        button="Build the report",
    )


def report(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Report.objects.select_related("job"), pk=pk)
    context = {"title": str(subject), "report": subject, "state": _state(subject)}
    if subject.built and not subject.building:
        context |= _content(built(pk, subject))
    return render(request, "programme/reports/report.html", context)


def _likely_month() -> date:
    """Return last month, or the month of the last removal if the records ended long before."""
    today = timezone.localdate()
    events = Event.objects.filter(voided=False).order_by("-date").values_list("date", flat=True)
    latest = events.first()
    if latest and latest < month_start(today, -12):
        return month_start(events.filter(kind=EventKind.REMOVE).first() or latest, 0)
    return month_start(today, -1)


def _content(report: Report) -> dict[str, Any]:
    summary, cells = report.summary, Cells(report)
    editions = Report.objects.filter(month=report.month).select_related("job")
    latest = editions.order_by("-edition")[0]
    # What changed is told by the next edition, and whether all is up to date by the latest.
    following = editions.filter(edition=report.edition + 1).first()
    restating = following if following and following.built else report
    changes = restating.summary["restatement"]
    current = latest.building or services.is_current(latest)
    return {
        "summary": summary,
        "tone": "bad" if summary["above"]["count"] else "warn" if summary["cautions"] else "",
        "tables": tables.of_summary(cells, summary),
        "charts": [tables.chart(line) for line in (summary["fleet"], *summary["charts"])],
        "no_cost": [cells.name(line) for line in summary["no_cost"]["first"]],
        "current": current,
        "issuable": not services.why_not_issuable(report, current),
        "following": following,
        "earlier": editions.defer("text").filter(edition=report.edition - 1).first(),
        "restating": restating,
        "restatement": wording.restatement(changes) if changes else "",
        "changes": tables.changes(Cells(restating), changes) if changes else None,
    }


@only(Role.REVIEWER)
def issue(request: Request, pk: int) -> HttpResponse:
    subject = built(pk)
    # The link carries the checksum of the draft that the reviewer was reading.
    form = IssueForm(posted(request), initial={"checksum": request.GET.get("read", "none")})
    return form_page(
        request,
        form,
        lambda: services.issue(subject, request.user, **form.cleaned_data),
        title=f"Issue the report for {subject.month:%B %Y}",
        lead=f"{subject.headline} Once issued, the report never changes.",
        button="Issue the report",
        done="The report is issued.",
    )


def excel(request: Request, pk: int) -> HttpResponseBase:
    subject = built(pk)
    return excel_response(str(subject), exporting.sheets(subject))


def built(pk: int, known: Report | None = None) -> Report:
    """Return a report that can be shown."""
    subject = known or get_object_or_404(Report, pk=pk)
    if not subject.built:
        raise Http404
    if not freezing.summary_intact(subject):
        raise Refused(freezing.ALTERED)
    return subject


def _state(report: Report) -> tuple[str, str]:
    restatement = " restatement" if report.edition > 1 else ""
    if report.issued:
        return "good", f"Issued{restatement}"
    if report.building:
        return "idle", "Being built"
    return ("unsure", f"Draft{restatement}") if report.built else ("warn", "Not built")
