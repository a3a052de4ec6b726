"""The page that lists the audit trail."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from ..lists.listing import Column, Listing
from ..models import AuditEntry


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
