"""Finding a part, serial, aircraft or engine from the search box."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from relweb.core.accounts.access import Request

from ..models import Engine, Serial
from . import wording
from .records import aircraft_matching, parts_matching

MOST_FOUND = 20


def search(request: Request) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    serials = Serial.objects.select_related("part").order_by("number")
    found: dict[str, list[Any]] = {"parts": [], "aircraft": [], "engines": [], "serials": []}
    if text:
        exact = list(serials.filter(number=text)[:MOST_FOUND])
        similar = serials.filter(number__icontains=text).exclude(number=text)
        found = {
            "parts": list(parts_matching(text)[:MOST_FOUND]),
            "aircraft": list(aircraft_matching(text)[:MOST_FOUND]),
            "engines": list(Engine.objects.filter(number__icontains=text)[:MOST_FOUND]),
            "serials": [*exact, *similar[: MOST_FOUND - len(exact)]],
        }
    matches = [row for rows in found.values() for row in rows]
    if len(matches) == 1:
        return redirect(matches[0])
    context = {"title": "Search", "text": text, "no_match": wording.no_match(text), **found}
    return render(request, "fleet/search.html", context)
