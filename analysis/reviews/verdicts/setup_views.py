"""The parts that cannot be judged yet, which is the way into setting many up at once."""

from django.db.models import F
from django.http.response import HttpResponseBase
from django.urls import reverse

from fleet.grading import suggest
from fleet.models import Part
from relweb.core.accounts.access import Request
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Column, Listing

from .inbox import incomplete_parts


def grading_queue(request: Request) -> HttpResponseBase:
    def suggested(part: Part) -> str:
        suggestion = suggest(part)
        return f"Grade {suggestion.grade}: {suggestion.reason.lower()}" if suggestion else ""

    page = "part-edit" if Role.ADMIN in request.user.roles else "part"
    listing = Listing(
        "parts to set up",
        incomplete_parts()
        .select_related("verdict")
        .order_by(F("verdict__failures").desc(nulls_last=True), "number"),
        [
            Column("Part", "number", link=lambda part: reverse(page, args=[part.pk])),
            Column("Name", "name"),
            Column("Lacks", lambda part: ", ".join(part.lacks)),
            Column("Failures", "verdict__failures", numeric=True),
            Column("Suggested", suggested),
        ],
        search=["number", "name"],
        empty="Every part has a grade, an interval and a ladder.",
    )
    lead = "These get no verdict until an admin sets them up, one by one or with a parts list."
    return listing.respond(request, title="Parts to set up", lead=lead)
