"""Control points and the due list."""

from __future__ import annotations

from datetime import date, timedelta
from enum import StrEnum
from typing import Self

from django.db import models
from django.db.models import Case, F, Q, When
from django.utils import timezone

from fleet.models import Aircraft, Part, Serial
from relweb.core.models import User

# Bases for `DueItem.order`. An item with a date has the day's number, which is below UNDATED.
AT_ONCE, OVERDUE, PAST_CALENDAR, UNKNOWN, UNDATED = -4e12, -2e12, -1e8, -1.0, 1e7


class ControlPoint(models.Model):
    code = models.CharField("control point", max_length=100, unique=True)
    description = models.TextField(blank=True)
    critical_flaw = models.FloatField(null=True)
    l1 = models.FloatField("L1")
    l2 = models.FloatField("L2", null=True)
    aircraft = models.ManyToManyField(Aircraft, related_name="control_points")

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code


class SeverityPeriod(models.Model):
    """An aircraft's crack severity index over some of its hours, for one point or for all."""

    aircraft = models.ForeignKey(Aircraft, models.PROTECT, related_name="severities")
    point = models.ForeignKey(ControlPoint, models.CASCADE, null=True, related_name="+")
    start = models.FloatField()
    end = models.FloatField(null=True)
    index = models.FloatField()
    # The exponent m if it was derived from an exceedance table; None if it is the maker's.
    exponent = models.FloatField(null=True)


class PointInspection(models.Model):
    aircraft = models.ForeignKey(Aircraft, models.PROTECT, related_name="point_inspections")
    point = models.ForeignKey(ControlPoint, models.PROTECT, related_name="inspections")
    date = models.DateField()
    hours = models.FloatField("aircraft hours")
    cracked = models.BooleanField("a crack was found", default=False)
    note = models.TextField(blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    voided = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Inspection of {self.point} on {self.aircraft} at {self.hours:,.10g} h"


class DueItems(models.QuerySet["DueItem"]):
    """Calendar limits run out with no new record, so these questions are asked of today."""

    def by_urgency(self) -> Self:
        """Return the items, the most urgent first, each with its `rank`."""
        ran_out = Q(calendar_due__lte=timezone.localdate(), order__gte=UNKNOWN)
        rank: F | Case = F("order")
        # The plain order has an index.
        if self.filter(ran_out).exists():
            rank = Case(When(ran_out, then=F("order") + PAST_CALENDAR), default=F("order"))
        return self.annotate(rank=rank).order_by("rank", "pk")


def overdue() -> Q:
    return Q(remaining__lte=0) | Q(calendar_due__lte=timezone.localdate())


def due_within(days: int) -> Q:
    """Return the condition for what is due by then. A unit with no start date may be."""
    last = timezone.localdate() + timedelta(days)
    by_calendar = Q(calendar_due__lte=last) | Q(calendar_start_known=False)
    return Q(remaining__lte=0) | Q(expected__lte=last) | by_calendar


class DueItem(models.Model):
    """A task that an installed serial or a control point has coming. Rebuilt, never edited."""

    class Status(StrEnum):
        BEING_UPDATED = "Being updated"
        UNKNOWN = "Unknown"
        OVERDUE = "Overdue"
        PROBABLY_DUE = "Probably due"
        START_UNKNOWN = "Start date unknown"
        NOT_DUE = ""

    class Governs(models.TextChoices):
        """The limit that comes first."""

        USE = "use", "Use"
        CALENDAR = "calendar", "Calendar"
        UNKNOWN = "unknown", "Not known"

    part = models.ForeignKey(Part, models.CASCADE, null=True, related_name="due")
    serial = models.ForeignKey(Serial, models.CASCADE, null=True, related_name="+")
    point = models.ForeignKey(ControlPoint, models.CASCADE, null=True, related_name="due")
    aircraft = models.ForeignKey(Aircraft, models.CASCADE, null=True, related_name="due")
    # The trial that lets this serial fly past its part's interval.
    trial = models.ForeignKey("Trial", models.CASCADE, null=True, related_name="due")
    position = models.CharField(max_length=100, blank=True)
    task = models.CharField(max_length=60)
    unit = models.CharField(max_length=10)
    age = models.FloatField(null=True)
    due_at = models.FloatField(null=True)
    remaining = models.FloatField(null=True, db_index=True)
    as_of = models.DateField(null=True)
    # When the task should fall due, by use or by the calendar, whichever comes first.
    expected = models.DateField(null=True)
    governs = models.CharField(
        max_length=10, choices=Governs, default=Governs.USE.value, db_default=Governs.USE.value
    )
    # These four are set only under a calendar limit. With no known start, its dates may be earlier.
    use_date = models.DateField(null=True)
    calendar_start = models.DateField(null=True)
    calendar_start_known = models.BooleanField(null=True)
    calendar_due = models.DateField(null=True, db_index=True)
    # The list's order: overdue, then unknown, then by date.
    order = models.FloatField(db_index=True)
    # For a control point, the revision of the aircraft's readings that this rests on.
    revision = models.PositiveIntegerField(default=0)

    objects = DueItems.as_manager()

    @property
    def current(self) -> bool:
        if self.part:
            return self.part.derived == self.part.revision
        return self.aircraft is None or self.revision == self.aircraft.revision

    @property
    def status(self) -> Status:
        if not self.current:
            return self.Status.BEING_UPDATED
        if self.overdue:
            return self.Status.OVERDUE
        if self.remaining is None and self.limited_by_use:
            return self.Status.UNKNOWN
        if self.expected and self.expected < timezone.localdate():
            return self.Status.PROBABLY_DUE
        if self.calendar_start_known is False:
            return self.Status.START_UNKNOWN
        return self.Status.NOT_DUE

    @property
    def overdue(self) -> bool:
        return any(left is not None and left <= 0 for left in (self.remaining, self.days_left))

    @property
    def limited_by_use(self) -> bool:
        return self.due_at is not None or self.calendar_due is None

    @property
    def expected_by_use(self) -> date | None:
        return self.use_date if self.calendar_due else self.expected

    @property
    def days_left(self) -> int | None:
        """Return the days from today to the calendar limit."""
        return (self.calendar_due - timezone.localdate()).days if self.calendar_due else None
