"""The due list's page."""

from datetime import timedelta

from django.db.models import Q
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone

from fleet.views.records import narrowed, updating
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing, page_of
from relweb.core.templatetags.display import badge, number

from ..models import DueItem
from . import control_points

TONES = {DueItem.Status.OVERDUE: "bad", DueItem.Status.BEING_UPDATED: "idle"}


def due_list(request: Request) -> HttpResponseBase:
    today = timezone.localdate()
    rows, keep = narrowed(request, DueItem.objects.all(), "part", "aircraft")
    within = {
        str(days): (
            f"Within {days} days",
            Q(remaining__lte=0) | Q(expected__lte=today + timedelta(days)),
        )
        for days in (30, 90, 365)
    }
    listing = Listing(
        "due list",
        rows.prefetch_related("part", "serial", "point", "aircraft").order_by("order", "pk"),
        [
            Column(
                "Status",
                "status",
                sort="order",
                show=_status_badge,
            ),
            Column(
                "Part or point",
                lambda item: str(item.part or item.point),
                link=_subject_page,
                sort="part__number",
            ),
            Column("Serial", "serial__number", link=page_of("serial")),
            Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
            Column("Position", "position", page=False),
            Column("Task", "task"),
            _use_column("Age", "age"),
            _use_column("Due at", "due_at"),
            _use_column("Remaining", "remaining"),
            Column("Unit", "unit", page=False),
            Column("As of", "as_of"),
            Column("Expected", "expected"),
            Column("Trial", _trial_name, link=_trial_page, sort="trial"),
        ],
        search=["part__number", "part__name", "serial__number", "aircraft__tail", "point__code"],
        choices=[
            Choice("when", "Due", {"overdue": ("Overdue", Q(remaining__lte=0)), **within}),
            Choice(
                "kind",
                "Kind",
                {
                    "serial": ("Serials", Q(point=None)),
                    "point": ("Control points", Q(part=None)),
                    "trial": ("Serials in a trial", Q(trial__isnull=False)),
                },
            ),
        ],
        empty="Nothing is due. Installed serials appear here once their part has an interval.",
        keep=keep,
    )
    lead = (
        "Under the intervals and trials in force, at each aircraft's recent rate of use. The most "
        "urgent first."
    )
    stale = updating() or control_points.outdated_items().exists()
    return listing.respond(request, title="Due list", lead=lead, updating=stale)


def _use_column(label: str, name: str) -> Column:
    def show(item: DueItem) -> str:
        value = getattr(item, name)
        return "" if value is None else f"{number(round(value, 1), 5)} {item.unit}"

    return Column(label, name, show=show, numeric=True)


def _status_badge(item: DueItem) -> str:
    status = item.status
    if status == DueItem.Status.NOT_DUE:
        return ""
    return badge(TONES.get(status, "warn"), status)


def _trial_name(item: DueItem) -> str:
    return f"Trial {item.trial_id}" if item.trial_id else ""


def _trial_page(item: DueItem) -> str | None:
    return reverse("trial", args=[item.trial_id]) if item.trial_id else None


def _subject_page(item: DueItem) -> str:
    if item.part:
        return item.part.get_absolute_url()
    return f"{reverse('control')}?aircraft={item.aircraft_id}"
