"""Control points and the due list."""

from __future__ import annotations

from enum import StrEnum

from django.db import models
from django.utils import timezone

from fleet.models import Aircraft, Part, Serial
from relweb.core.models import User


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


class DueItem(models.Model):
    """A task that an installed serial or a control point has coming. Rebuilt, never edited."""

    class Status(StrEnum):
        BEING_UPDATED = "Being updated"
        UNKNOWN = "Unknown"
        OVERDUE = "Overdue"
        PROBABLY_DUE = "Probably due"
        NOT_DUE = ""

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
    expected = models.DateField(null=True)
    # The list's order: overdue, then unknown, then by date.
    order = models.FloatField(db_index=True)
    # For a control point, the revision of the aircraft's readings that this rests on.
    revision = models.PositiveIntegerField(default=0)

    @property
    def current(self) -> bool:
        if self.part:
            return self.part.derived == self.part.revision
        return self.aircraft is None or self.revision == self.aircraft.revision

    @property
    def status(self) -> Status:
        if not self.current:
            return self.Status.BEING_UPDATED
        if self.remaining is None:
            return self.Status.UNKNOWN
        if self.remaining <= 0:
            return self.Status.OVERDUE
        if self.expected and self.expected < timezone.localdate():
            return self.Status.PROBABLY_DUE
        return self.Status.NOT_DUE
