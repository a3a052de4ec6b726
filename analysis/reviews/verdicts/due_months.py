"""What comes due by month: the home page's chart, and the rows behind each of its bars."""

from __future__ import annotations

from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Q
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone

from fleet.views.records import updating
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing, page_of

from ...charts.linked import Bar, bar_chart
from ..models import DueItem
from ..models.schedule import UNDATED, UNKNOWN
from ..schedule.due_views import expected_date

MONTHS = 12
OVERDUE = Q(order__lt=UNKNOWN)


class Period(NamedTuple):
    key: str
    label: str
    tone: str
    condition: Q


def periods(today: date) -> list[Period]:
    """Return periods that hold every due item once.

    They are ranges of the items' `order`, so that counting them reads only its index.
    """
    # A calendar limit runs out with no change to the order.
    ran_out = Q(calendar_due__lte=today)
    passed = Q(order__gt=0, order__lt=today.toordinal())
    unknown = Q(order__gte=UNKNOWN, order__lte=0) | Q(order__gte=UNDATED)
    found = [
        Period("overdue", "Overdue", "bad", OVERDUE | ran_out),
        Period("passed", "Date passed", "warn", passed & ~ran_out),
        Period("unknown", "No date", "warn", unknown & ~ran_out),
    ]
    start = today
    for _ in range(MONTHS):
        end = (start.replace(day=1) + timedelta(days=31)).replace(day=1)
        within = Q(order__gte=start.toordinal(), order__lt=end.toordinal())
        if start == today:
            within &= ~ran_out
        found.append(Period(f"{start:%Y-%m}", f"{start:%b %Y}", "fine", within))
        start = end
    later = Q(order__gte=start.toordinal(), order__lt=UNDATED)
    return [*found, Period("later", "Later", "idle", later)]


def due_bars() -> list[Bar]:
    """Return a bar for each period, or none if nothing is due."""
    if not DueItem.objects.exists():
        return []
    page, bars = reverse("due-by-month"), []
    for key, label, tone, condition in periods(timezone.localdate()):
        count = DueItem.objects.filter(condition).count()
        bars.append(Bar(label, f"{page}?period={key}", count, tone, drawn=key != "later"))
    return bar_chart(bars)


def due_by_month(request: Request) -> HttpResponseBase:
    options = {p.key: (p.label, p.condition) for p in periods(timezone.localdate())}
    listing = Listing(
        "due by month",
        DueItem.objects.by_urgency().prefetch_related("part", "serial", "point", "aircraft"),
        [
            Column("Status", "status", sort="rank"),
            Column(
                "Part or point",
                lambda item: str(item.part or item.point),
                link=_in_due_list,
                sort="part__number",
            ),
            Column("Serial", "serial__number", link=page_of("serial")),
            Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
            Column("Task", "task"),
            Column("Expected", "expected", show=expected_date),
        ],
        search=["part__number", "part__name", "serial__number", "aircraft__tail", "point__code"],
        choices=[Choice("period", "Due", options)],
        empty="Nothing is due. Installed serials appear here once their part has an interval.",
    )
    return listing.respond(
        request,
        title="Due by month",
        lead="Each unit's next task. Open a part or point to see its ages in the due list.",
        actions=[("The whole due list", reverse("due"))],
        updating=updating(),
    )


def _in_due_list(item: DueItem) -> str:
    if item.part_id:
        return f"{reverse('due')}?part={item.part_id}"
    return f"{reverse('due')}?kind=point&aircraft={item.aircraft_id}"
