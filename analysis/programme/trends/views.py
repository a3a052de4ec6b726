"""The trend pages of a part and of an aircraft."""

from dataclasses import asdict
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from fleet.models import Aircraft, Part
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing

from ...charts.recurrence import mean_count_chart
from ...engine.recurrence.trend import Direction
from ...engine.wording.recurrence import figures
from .of_aircraft import aircraft_subject
from .of_part import Per, part_subject
from .subject import Row, Subject

MOST_SYSTEMS = 200


def part_trend(request: Request, pk: int) -> HttpResponseBase:
    part = get_object_or_404(Part, pk=pk)
    asked = request.GET.get("per", "")
    subject, per = part_subject(part, Per(asked) if asked in list(Per) else None)
    context = {"title": f"Trend of {part}", "owner": part, "per": per.value, "pers": list(Per)}
    return _respond(request, subject, context)


def aircraft_trend(request: Request, pk: int) -> HttpResponseBase:
    aircraft = get_object_or_404(Aircraft, pk=pk)
    context = {"title": f"Trend of {aircraft}", "owner": aircraft}
    return _respond(request, aircraft_subject(aircraft), context)


def part_summary(request: Request, pk: int) -> HttpResponseBase:
    """The trend's sentence and chart, which the part's own page loads after itself."""
    subject, per = part_subject(get_object_or_404(Part, pk=pk), None)
    return _summary(request, subject, per.value)


def aircraft_summary(request: Request, pk: int) -> HttpResponseBase:
    return _summary(request, aircraft_subject(get_object_or_404(Aircraft, pk=pk)))


def _summary(request: Request, subject: Subject, per: str = "") -> HttpResponseBase:
    context = {"result": subject.as_json({}), "chart": _chart(subject), "per": per}
    return render(request, "programme/trends/summary.html", context)


def _respond(request: Request, subject: Subject, context: dict[str, Any]) -> HttpResponseBase:
    counted = {
        "yes": ("Counted", lambda row: not row.left_out),
        "no": ("Not counted", lambda row: bool(row.left_out)),
    }
    system = request.GET.get("system", "")
    rows = [row for row in subject.rows if system in ("", row.system)]
    listing = Listing(
        "removals",
        sorted(rows, key=lambda row: row.date or date.min, reverse=True),
        [
            Column("Date", "date"),
            Column("System", "system"),
            Column("Part", "part", link=lambda row: reverse("part", args=[row.part_id])),
            Column("Serial", "serial", link=_serial_page),
            Column(f"Age ({subject.unit})", "age", show=_rounded_age, numeric=True),
            Column("Why it is not counted", "left_out"),
        ],
        search=("system", "part", "serial"),
        choices=[Choice("counted", "Counted", counted)],
        empty="No unscheduled removal is on record. They appear when a log is imported.",
        keep={"per": request.GET.get("per", ""), "system": system},
    )
    return listing.respond(
        request,
        "programme/trends/trend.html",
        result=subject.as_json({}),
        tone=_tone(subject),
        chart=_chart(subject),
        parameters=figures(subject.trend, subject.unit) if subject.trend else [],
        systems=sorted(subject.systems, key=lambda system: -system.count)[:MOST_SYSTEMS],
        **context,
    )


def _chart(subject: Subject) -> dict[str, Any] | None:
    if not (subject.trend and subject.trend.events):
        return None
    return asdict(mean_count_chart(subject.trend, subject.age_title))


def _tone(subject: Subject) -> str:
    if subject.direction == Direction.WORSE:
        return "bad"
    settled = subject.direction in (Direction.BETTER, Direction.STEADY)
    return "good" if settled and not subject.quiet else "idle"


def _rounded_age(row: Row) -> str:
    return "" if row.age is None else f"{row.age:,.0f}"


def _serial_page(row: Row) -> str:
    return f"{reverse('part-serial', args=[row.part_id])}?{urlencode({'number': row.serial})}"
