"""The parts that cannot be judged yet, which is the way into setting many up at once."""

from django.http.response import HttpResponseBase
from django.urls import reverse

from fleet.bulk import selection
from fleet.grading import suggestion_in_words
from fleet.models import Part
from fleet.terms import EventKind
from relweb.core.accounts.access import Request
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Column, Listing, own_page

from .inbox import incomplete_parts


def grading_queue(request: Request) -> HttpResponseBase:
    parts, total = incomplete_parts(), Part.objects.count()
    listing = Listing(
        "parts to set up",
        selection.by_failures(parts),
        [
            Column("Part", "number", link=own_page),
            Column("Name", "name"),
            Column("System", "system"),
            Column("Removals for failure", "failures", link=_removals_of, numeric=True),
            Column("Life unit", "unit"),
            Column("Lacks", lambda part: ", ".join(part.lacks)),
            Column("Suggested", suggestion_in_words),
        ],
        search=["number", "name", "system"],
        # Options from all parts, so that a filter stays in force once its last part is set up.
        choices=[*selection.part_choices(Part.objects.all()), selection.failures_choice()],
        actions=selection.actions_for(request.user),
        empty="Every part has a grade, an interval and a ladder."
        if total
        else "There are no parts yet. Import a log first, under Records.",
    )
    waiting = parts.count()
    return listing.respond(
        request,
        "reviews/to_set_up.html",
        title="Parts to set up",
        lead=_lead(waiting, total, Role.ADMIN in request.user.roles),
        links=selection.links_for(request.user) if total else [],
        any_set_up=waiting < total,
    )


def _removals_of(part: Part) -> str:
    return f"{reverse('events')}?part={part.pk}&kind={EventKind.REMOVE}"


def _lead(waiting: int, total: int, is_admin: bool) -> str:
    if not waiting:
        return ""
    state = (
        f"Parts with no verdict yet: {waiting:,} of {total:,}. "
        "A verdict needs a grade, an interval and a ladder."
    )
    if not is_admin:
        return f"{state} An admin sets these."
    return (
        f"{state} Tick the parts that share them, beginning with those that fail most. "
        "If every part differs, edit the parts list in Excel."
    )
