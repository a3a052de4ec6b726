"""The list of aircraft, and what is fitted to one."""

from typing import Any

from django.db.models import Exists, OuterRef
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Column, Listing, own_page, page_of

from .. import terms
from ..models import Aircraft, Event
from .records import LIST_TEMPLATE, updating


def aircraft_list(request: Request) -> HttpResponseBase:
    def meter(unit: str, key: str = "value") -> Any:
        return lambda aircraft: aircraft.meter(unit).get(key)

    listing = Listing(
        "aircraft",
        Aircraft.objects.filter(Exists(Event.objects.filter(aircraft=OuterRef("pk")))),
        [
            Column("Aircraft", "tail", link=own_page),
            *(
                Column(unit.capitalize(), meter(unit), sort=f"meters__{unit}__value", numeric=True)
                for unit in terms.METERS
            ),
            Column(
                "Last reading",
                lambda a: max((m["date"] or "" for m in a.meters.values()), default=""),
            ),
        ],
        search=["tail"],
        empty="No aircraft yet. They appear when a log names them.",
    )
    return listing.respond(request, LIST_TEMPLATE, title="Aircraft")


def aircraft(request: Request, pk: int) -> HttpResponseBase:
    subject = get_object_or_404(Aircraft, pk=pk)
    listing = Listing(
        f"fitted to {subject.tail}",
        subject.fitted.select_related("part", "serial").order_by("part__number", "position"),
        [
            Column("Part", "part", link=page_of("part"), sort="part__number"),
            Column("Position", "position"),
            Column("Serial", "serial", link=page_of("serial"), sort="serial__number"),
            Column("Installed", "since"),
            Column(
                "Age",
                lambda i: None if i.age is None else round(i.age, 1),
                sort="age",
                numeric=True,
            ),
            Column("Unit", "part__unit"),
            Column("As of", "as_of"),
        ],
        search=["part__number", "part__name", "serial__number"],
        empty="The records show nothing fitted to this aircraft now.",
    )
    return listing.respond(
        request, "fleet/aircraft.html", title=subject.tail, aircraft=subject, updating=updating()
    )
