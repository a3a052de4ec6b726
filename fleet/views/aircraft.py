"""The list of aircraft, and what is fitted to one."""

from django.db.models import Exists, OuterRef, Q
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Column, Listing, own_page

from ..models import Aircraft, Event
from . import carriers, wording
from .records import LIST_TEMPLATE, aircraft_matching, updating


def aircraft_list(request: Request) -> HttpResponseBase:
    in_use = Exists(Event.objects.filter(aircraft=OuterRef("pk"))) | ~Q(msn="")
    listing = Listing(
        "aircraft",
        Aircraft.objects.filter(in_use, same_as=None),
        [
            Column("Aircraft", "tail", link=own_page),
            *carriers.meter_columns(Aircraft.UNITS),
            Column("MSN", "msn"),
        ],
        search=lambda text: Q(pk__in=aircraft_matching(text)),
        empty="No aircraft yet. They appear when a log names them.",
    )
    return listing.respond(request, LIST_TEMPLATE, title="Aircraft")


def aircraft(request: Request, pk: int) -> HttpResponseBase:
    subject = get_object_or_404(Aircraft, pk=pk)
    if subject.same_as:
        return redirect(subject.same_as)
    return carriers.fitted_listing(subject).respond(
        request,
        "fleet/aircraft.html",
        title=subject.tail,
        carrier=subject,
        identity=wording.aircraft_identity(subject),
        replacements=carriers.replacements(subject),
        updating=updating(),
    )
