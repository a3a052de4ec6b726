"""Queries that the pages of records share."""

from typing import Any

from django.db.models import F, Prefetch, Q, QuerySet

from relweb.core.accounts.access import Request

from ..models import Aircraft, Event, Part, Upload

LIST_TEMPLATE = "fleet/records.html"


def narrowed(request: Request, rows: QuerySet[Any], *names: str) -> tuple[Any, dict[str, str]]:
    """Return the rows that the address narrows to a part, aircraft or such, and that filter."""
    wanted = {name: request.GET.get(name, "") for name in names}
    wanted = {name: pk for name, pk in wanted.items() if pk.isdecimal() and len(pk) < 16}
    conditions: dict[str, Any] = dict(wanted)
    if aircraft := Aircraft.objects.filter(pk=wanted.get("aircraft", 0)).first():
        conditions["aircraft__in"] = aircraft.identities()
        del conditions["aircraft"]
    return rows.filter(**conditions), wanted


def parts_matching(text: str) -> QuerySet[Part]:
    named = Q(number__icontains=text) | Q(name__icontains=text) | Q(aliases__number__icontains=text)
    return Part.objects.filter(named).distinct()


def aircraft_matching(text: str) -> QuerySet[Aircraft]:
    """Return the aircraft, under their present registrations, that have or had such a name."""
    named = Q(tail__icontains=text) | Q(msn__icontains=text) | Q(formerly__tail__icontains=text)
    return Aircraft.objects.filter(named, same_as=None).distinct()


def updating() -> bool:
    """Return whether some part's findings and installations are behind its events."""
    return Part.objects.exclude(derived=F("revision")).exists()


def with_sources(events: QuerySet[Event]) -> QuerySet[Event]:
    # Prefetching lets the database page through the date index before it joins anything.
    uploads = Prefetch("upload", Upload.objects.only("name"))
    return events.prefetch_related("part", "serial", "aircraft", "engine", uploads)
