"""The page that says what the records show, with the list of every part behind it."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.http.response import HttpResponseBase
from django.urls import reverse

from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing, page_of
from relweb.core.templatetags.display import badge

from ...models import Verdict
from ...models.verdicts import Hindrance
from ..columns import part_cell, study_page
from ..standing import CURRENT, tally
from . import wording
from .panels import TO_MEND, panels
from .patterns import Pattern, Screen


def overview(request: Request) -> HttpResponseBase:
    total, pending, counts = tally("failed")
    screen = Screen(pending + counts["n_failed"])
    kinds: list[Pattern | Hindrance] = [*Pattern, *Hindrance]
    shows: dict[str, tuple[str, Q]] = {k: (wording.label(k), screen.condition(k)) for k in kinds}
    listing = Listing(
        "what the records show",
        Verdict.objects.filter(CURRENT).select_related("part").order_by("-removals", "pk"),
        _columns(screen),
        search=["part__number", "part__name", "part__system"],
        choices=[
            Choice("shows", "The records show", shows),
            Choice("records", "Records", {"mend": ("To mend", TO_MEND)}),
        ],
        empty="No part has been reviewed yet.",
    )
    return listing.respond(
        request,
        "reviews/overview/page.html",
        title="What the records show",
        total=total,
        pending=pending,
        counts=counts,
        # Someone who has filtered or sorted has come for the rows.
        overview=None if request.GET else panels(screen, total),
    )


def _columns(screen: Screen) -> list[Column]:
    def shown(verdict: Verdict) -> str:
        kind = screen.of(verdict)
        if isinstance(kind, Pattern) and kind in wording.BADGES:
            return badge(*wording.BADGES[kind])
        return wording.label(kind)

    def shape(verdict: Verdict) -> str:
        return "" if verdict.shape is None else f"{verdict.shape:.2f}"

    return [
        Column("Part", "part__number", link=page_of("part"), show=part_cell),
        Column("Name", "part__name", page=False),
        Column("Removals", "removals", link=_rows("events", "&kind=remove"), numeric=True),
        Column("Unscheduled", "unscheduled", numeric=True),
        Column(
            "The records show", lambda v: wording.label(screen.of(v)), link=study_page, show=shown
        ),
        Column("Shape", "shape", show=shape, numeric=True),
        Column("90% bounds", wording.shape_bounds, numeric=True, export=False),
        Column("Lower bound", "shape_lower", page=False),
        Column("Upper bound", "shape_upper", page=False),
        Column("Failures with no usable age", "lost_failures", link=_rows("quality"), numeric=True),
        Column("Points to check", "findings", link=_rows("quality"), numeric=True),
    ]


def _rows(route: str, more: str = "") -> Callable[[Any], str]:
    address = reverse(route)
    return lambda verdict: f"{address}?part={verdict.part_id}{more}"
