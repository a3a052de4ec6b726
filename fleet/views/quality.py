"""The data quality page: what to mend in the records."""

from django.db.models import Count, Q
from django.http.response import HttpResponseBase
from django.urls import reverse

from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing, page_of

from ..ledger.types import CODES, STALE
from ..models import Aircraft, Engine, Event, Finding, Upload
from . import wording
from .records import narrowed, updating

MOST_METERS = 50


def quality(request: Request) -> HttpResponseBase:
    rows, keep = narrowed(request, Finding.objects.all(), "part")
    listing = Listing(
        "data quality",
        rows.select_related("part", "serial").order_by("severity", "pk"),
        [
            Column("Effect", Finding.get_severity_display, sort="severity"),
            Column("Problem", lambda finding: CODES[finding.code], sort="code"),
            Column("Part", "part__number", link=page_of("part")),
            Column("Serial", "serial", link=page_of("serial"), sort="serial__number"),
            Column(
                "Detail", "message", link=lambda f: reverse("event", args=[f.event_id]), sort=""
            ),
        ],
        search=["part__number", "serial__number"],
        choices=[Choice("code", "Problem", {k: (v, Q(code=k)) for k, v in CODES.items()})],
        empty="The records hold no contradiction.",
        keep=keep,
    )
    counts = dict(rows.values_list("severity").annotate(n=Count("pk")))
    latest = Event.objects.order_by("-date").values_list("date", flat=True).first()
    carriers: list[Aircraft | Engine] = [
        *Aircraft.objects.filter(same_as=None),
        *Engine.objects.all(),
    ]
    meters = [(a, unit, m) for a in carriers for unit, m in a.meters.items()]
    backwards = [(aircraft, unit, meter) for aircraft, unit, meter in meters if meter["suspects"]]
    stale = []
    if latest:
        recent = (latest - STALE).isoformat()
        stale = [(a, unit, meter) for a, unit, meter in meters if (meter["date"] or "") < recent]
    return listing.respond(
        request,
        "fleet/quality.html",
        title="Data quality",
        counts=[(label, counts.get(value, 0)) for value, label in Finding.Severity.choices],
        backwards=wording.backward_meters(backwards[:MOST_METERS]),
        stale=wording.stale_meters(stale[:MOST_METERS]),
        rejected=Upload.objects.filter(state=Upload.State.STORED, report__rejected__gt=0)
        .only("name", "report")
        .order_by("-pk")[:10],
        updating=updating(),
    )
