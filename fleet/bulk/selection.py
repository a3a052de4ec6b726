"""Finding the parts to set up together: their failures, and the filters of their lists."""

from __future__ import annotations

from collections import defaultdict

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.urls import reverse

from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice
from relweb.core.lists.selection import Action
from relweb.core.models import User

from .. import terms
from ..chapters import chapter_name, chapter_of
from ..models import Event, Part

LEAST_FAILURES = (1, 5, 10, 20, 50)


def by_failures(parts: QuerySet[Part]) -> QuerySet[Part]:
    """Return the parts with `failures`, their removals for failure, most first.

    They are counted from the events, so a new import need not wait for its reviews.
    """
    events = Event.objects.filter(
        part=OuterRef("pk"), voided=False, kind=terms.EventKind.REMOVE, reason__in=terms.FAILURES
    )
    count = events.order_by().values("part").annotate(count=Count("pk")).values("count")
    return parts.annotate(failures=Coalesce(Subquery(count), 0)).order_by("-failures", "number")


def failures_choice() -> Choice:
    options = {str(n): (f"{n} or more failures", Q(failures__gte=n)) for n in LEAST_FAILURES}
    return Choice("failures", "Failures", options)


def part_choices(parts: QuerySet[Part]) -> list[Choice]:
    """Return filters by chapter and by life unit, with the options that these parts have."""
    systems, units = defaultdict(set), set()
    for system, unit in parts.order_by().values_list("system", "unit").distinct():
        systems[chapter_of(system)].add(system)
        units.add(unit)
    by_chapter = {
        chapter or "none": (_chapter_label(chapter), Q(system__in=sorted(systems[chapter])))
        for chapter in sorted(systems)
    }
    by_unit = {unit: (terms.UNITS[unit], Q(unit=unit)) for unit in sorted(units)}
    return [Choice("chapter", "Chapter", by_chapter), Choice("unit", "Life unit", by_unit)]


def actions_for(user: User) -> list[Action]:
    """Return what this person can do with selected parts."""
    if Role.ADMIN not in user.roles:
        return []
    return [
        Action("Set up the selected parts", reverse("parts-set-up")),
        Action("Download them to edit", reverse("parts-list")),
    ]


def links_for(user: User) -> list[tuple[str, str]]:
    """Return the buttons of a list of parts that lead to the parts list in Excel."""
    links = [("Download the parts list", reverse("parts-list"))]
    if Role.ADMIN in user.roles:
        links.append(("Send a list back", reverse("parts-list-send")))
    return links


def _chapter_label(chapter: str) -> str:
    return f"{chapter} {chapter_name(chapter)}".strip() or "No chapter"
