"""The list of engines, and one engine's meters, aircraft and parts."""

from django.db.models import Exists, OuterRef
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Column, Listing, own_page

from ..ledger.source import Source
from ..models import Engine, Event
from . import carriers
from .records import LIST_TEMPLATE, updating


def engine_list(request: Request) -> HttpResponseBase:
    listing = Listing(
        "engines",
        Engine.objects.filter(Exists(Event.objects.filter(engine=OuterRef("pk")))),
        [Column("Engine", "number", link=own_page), *carriers.meter_columns(Engine.UNITS)],
        search=["number"],
        empty="No engines yet. They appear when a log names the engine that a part is on.",
    )
    return listing.respond(request, LIST_TEMPLATE, title="Engines")


def engine(request: Request, pk: int) -> HttpResponseBase:
    subject, source = get_object_or_404(Engine, pk=pk), Source()
    moves = source.moves(pk)
    history = [
        {
            "aircraft": source.aircraft[move.to],
            "since": carriers.arrival(move),
            "until": carriers.departure(moves[i] if i < len(moves) else None),
        }
        for i, move in enumerate(moves, 1)
        if move.to
    ]
    return carriers.fitted_listing(subject).respond(
        request,
        "fleet/engine.html",
        title=f"Engine {subject.number}",
        carrier=subject,
        history=history[::-1],
        replacements=carriers.replacements(subject),
        updating=updating(),
    )
