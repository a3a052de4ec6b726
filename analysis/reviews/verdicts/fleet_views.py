"""The home page: the fleet review or, until a part is set up, what the records show."""

from typing import Any

from django.db.models import Q
from django.http.response import HttpResponseBase
from django.shortcuts import render

from fleet.models import Grade, Part
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Listing

from .. import registers
from ..models import Verdict
from . import wording
from .columns import COLUMNS
from .due_months import due_bars
from .fleet_charts import verdict_bars, worst_parts
from .inbox import waiting_for
from .misses import alarms
from .overview.panels import panels
from .overview.patterns import Screen
from .standing import FILTERS, tally


def home(request: Request) -> HttpResponseBase:
    fleet = total, pending, counts = tally()
    context: dict[str, Any] = {
        "title": "Fleet review",
        "alarms": alarms(request.user),
        "counts": counts,
        "total": total,
        "pending": pending,
        "notes": registers.all_items(registers.HOME_NOTES),
        "waiting": waiting_for(request.user),
    }
    # Someone who has filtered, sorted or exported has come for the rows.
    if not request.GET:
        context["due"] = due_bars()
        set_up = Part.objects.exclude(grade=None).exclude(interval=None).exclude(ladder=None)
        if not set_up.exists():
            context["overview"] = panels(Screen(pending + counts["n_failed"]), total)
            return render(request, "reviews/home/first.html", context)
        context |= {"verdicts": verdict_bars(fleet), "worst": worst_parts()}
    context["summary"] = wording.fleet_summary(
        total,
        pending,
        counts["n_misses"],
        counts["n_keep"] + counts["n_extend"],
        unjudged=pending + counts["n_failed"] + counts["n_none"],
    )
    return _listing().respond(request, "reviews/home/working.html", **context)


def _listing() -> Listing:
    grades = {str(g.number): (str(g), Q(part__grade=g)) for g in Grade.objects.all()}
    return Listing(
        "fleet review",
        Verdict.objects.select_related("part__grade", "job").order_by("-urgency", "-pk"),
        COLUMNS,
        search=["part__number", "part__name", "part__system"],
        choices=[Choice("verdict", "Verdict", FILTERS), Choice("grade", "Grade", grades)],
        empty="No part has been reviewed yet.",
    )
