"""The health check, the audit trail and the error pages that need a view."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from .. import __version__
from .jobs.broker import BULK, QUICK
from .jobs.scheduler import SCHEDULER
from .lists.listing import Column, Listing
from .models import AuditEntry, Worker
from .web.glossary import GLOSSARY
from .web.middleware import plain_page


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """503 without the database. Without workers pages still answer, so that is only "degraded"."""
    try:
        seen = set(Worker.alive().values_list("queue", flat=True))
    except Error:
        return JsonResponse({"status": "down", "database": False}, status=503)
    services = {name: name in seen for name in (QUICK, BULK, SCHEDULER)}
    status = "ok" if all(services.values()) else "degraded"
    return JsonResponse({"status": status, "database": True, **services, "version": __version__})


def audit_trail(request: HttpRequest) -> HttpResponseBase:
    entries = AuditEntry.objects.order_by("-pk")
    about = request.GET.get("about", "")
    listing = Listing(
        "audit trail",
        entries.filter(link=about) if about else entries,
        [
            Column("When", "time"),
            Column("Who", "actor"),
            Column("Action", "action"),
            Column("Subject", "subject", link=lambda entry: entry.link),
            Column("Before → after", "summary", sort=""),
            Column("Why", "reason", sort=""),
        ],
        search=["actor", "action", "subject", "summary", "reason"],
        keep={"about": about},
    )
    lead = "Every change, newest first. Entries can be added but never altered or removed."
    return listing.respond(request, title="Audit trail", lead=lead)


def terms(request: HttpRequest) -> HttpResponse:
    return render(request, "core/terms.html", {"title": "Terms", "terms": GLOSSARY})


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return plain_page(
        403, "That form has expired", "Nothing was changed. Go back, reload the page and try again."
    )
