"""The home page, which is the fleet review."""

from django.db.models import Count, F, Q
from django.http.response import HttpResponseBase

from fleet.models import Grade, Part
from relweb import __version__
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Listing
from relweb.core.models import Job

from ...engine.decisions.verdict import Action
from .. import registers
from ..models import Verdict
from . import wording
from .columns import COLUMNS
from .figures import MISSES
from .inbox import waiting_for
from .misses import alarms

CURRENT = Q(revision=F("part__revision"), version=__version__)
STOPPED = Q(job__state__in=[Job.State.FAILED, Job.State.CANCELLED])
FILTERS = {
    "misses": ("Misses its target", CURRENT & Q(urgency__gte=MISSES)),
    "shorten": ("Shorten", CURRENT & Q(action=Action.SHORTEN)),
    "keep": ("Keep", CURRENT & Q(action=Action.KEEP)),
    "extend": ("Extend", CURRENT & Q(action=Action.EXTEND)),
    "few": ("Too little evidence", CURRENT & Q(action=Action.INSUFFICIENT_DATA)),
    "none": ("No verdict", CURRENT & Q(action="")),
    "alert": ("Removal rate alert", CURRENT & Q(rate_alert=True)),
    "changed": ("Changed by the upgrade", CURRENT & ~Q(before_upgrade="")),
    "unproven": ("Extension in force not proven", CURRENT & Q(unproven_extension=True)),
    "outdated": ("Being reviewed", ~CURRENT & ~STOPPED),
    "failed": ("Review failed", ~CURRENT & STOPPED),
}


def home(request: Request) -> HttpResponseBase:
    grades = {str(g.number): (str(g), Q(part__grade=g)) for g in Grade.objects.all()}
    listing = Listing(
        "fleet review",
        Verdict.objects.select_related("part__grade", "job").order_by("-urgency", "-pk"),
        COLUMNS,
        search=["part__number", "part__name", "part__system"],
        choices=[Choice("verdict", "Verdict", FILTERS), Choice("grade", "Grade", grades)],
        empty="No part has been reviewed yet.",
    )
    counts = Verdict.objects.aggregate(
        parts=Count("pk"),
        **{f"n_{name}": Count("pk", filter=q) for name, (_, q) in FILTERS.items()},
    )
    unlisted = Part.objects.filter(verdict=None).count()
    total, pending = counts["parts"] + unlisted, counts["n_outdated"] + unlisted
    return listing.respond(
        request,
        "reviews/home.html",
        title="Fleet review",
        alarms=alarms(request.user),
        counts=counts,
        total=total,
        pending=pending,
        summary=wording.fleet_summary(
            total, pending, counts["n_misses"], counts["n_keep"] + counts["n_extend"]
        ),
        notes=registers.all_items(registers.HOME_NOTES),
        waiting=waiting_for(request.user),
    )
