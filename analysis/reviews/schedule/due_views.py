"""The due list's page."""

from datetime import date

from django.db.models import Q
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.html import format_html

from fleet.models import Part
from fleet.views.records import narrowed, updating
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing, page_of
from relweb.core.templatetags.display import badge, number, plain

from ...engine.wording.numbers import listed
from ..models import DueItem
from ..models.schedule import DueItems, due_within, overdue
from . import control_points
from .due import RETIRE

TONES = {DueItem.Status.OVERDUE: "bad", DueItem.Status.BEING_UPDATED: "idle"}


def due_list(request: Request) -> HttpResponseBase:
    rows, keep = narrowed(request, DueItem.objects.by_urgency(), "part", "aircraft")
    within = {str(days): (f"Within {days} days", due_within(days)) for days in (30, 90, 365)}
    any_calendar = rows.filter(calendar_due__isnull=False).exists()
    limits = {value: (label, Q(governs=value)) for value, label in DueItem.Governs.choices}
    limits["no-start"] = DueItem.Status.START_UNKNOWN, Q(calendar_start_known=False)
    listing = Listing(
        "due list",
        rows.prefetch_related("part", "serial", "point", "aircraft"),
        [
            Column(
                "Status",
                "status",
                sort="rank",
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
            Column("Expected", "expected", show=expected_date),
            Column("Trial", _trial_name, link=_trial_page, sort="trial"),
            Column("Comes first", DueItem.get_governs_display, sort="governs", page=any_calendar),
            Column("Calendar limit", "calendar_due", show=_calendar_limit, page=any_calendar),
            Column("Calendar start", "calendar_start", page=False),
            Column("Calendar start is on record", "calendar_start_known", page=False),
            Column("Expected by use", "expected_by_use", page=False),
        ],
        search=["part__number", "part__name", "serial__number", "aircraft__tail", "point__code"],
        choices=[
            Choice("when", "Due", {"overdue": ("Overdue", overdue()), **within}),
            Choice(
                "kind",
                "Kind",
                {
                    "serial": ("Serials", Q(point=None)),
                    "point": ("Control points", Q(part=None)),
                    "life": ("Life limits", Q(task=RETIRE)),
                    "trial": ("Serials in a trial", Q(trial__isnull=False)),
                },
            ),
            *([Choice("first", "Comes first", limits)] if any_calendar else []),
        ],
        empty="Nothing is due. Installed serials appear here once their part has an interval or "
        "a calendar limit.",
        keep=keep,
    )
    lead = (
        "Under the intervals and trials in force, at each aircraft's recent rate of use. The most "
        "urgent first."
    )
    if any_calendar:
        lead += " A task with a calendar limit is due at whichever limit comes first."
    if rows.filter(calendar_start_known=False).exists():
        lead += (
            " Where a start date is unknown, the unit may already be overdue. Add its last "
            "overhaul or inspection, or a row for the day when it was new."
        )
    stale = updating() or control_points.outdated_items().exists()
    return listing.respond(
        request, title="Due list", lead=lead + _life_limits(rows), updating=stale
    )


def _life_limits(rows: DueItems) -> str:
    """Return sentences on the life limits that the list cannot follow."""
    words = ""
    if rows.filter(remaining=None, task=RETIRE).exists():
        words += (
            " Where a unit's time since new is unknown, it may already be past its life limit. "
            "Add a row that gives its TSN."
        )
    unclear = Part.objects.filter(limit_kind="").exclude(limit=None)
    if numbers := list(unclear.values_list("number", flat=True)):
        words += (
            " Some mandatory limits may be life limits, which a unit can reach sooner than shown. "
            f"To track them from new, an admin sets the kind of limit for {listed(numbers)}."
        )
    return words


def _use_column(label: str, name: str) -> Column:
    def show(item: DueItem) -> str:
        value = getattr(item, name)
        return "" if value is None else f"{number(round(value, 1), 5)} {item.unit}"

    return Column(label, name, show=show, numeric=True)


def expected_date(item: DueItem) -> str:
    return _date(item, item.expected)


def _calendar_limit(item: DueItem) -> str:
    return _date(item, item.calendar_due)


def _date(item: DueItem, day: date | None) -> str:
    if day is None:
        return ""
    if item.calendar_start_known is False:
        return format_html("<small>No later than</small> {}", plain(day))
    return plain(day)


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
