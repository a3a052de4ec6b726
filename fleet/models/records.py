"""What happened: aircraft, serials and their events."""

from __future__ import annotations

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from relweb.core.models import User

from .. import terms
from .parts import Part
from .uploads import Upload


class Aircraft(models.Model):
    tail = models.CharField(max_length=100, unique=True)
    # By unit: the latest reading, the recent rate of use, and the readings that run backwards.
    meters = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["tail"]

    def __str__(self) -> str:
        return self.tail

    def get_absolute_url(self) -> str:
        return reverse("aircraft", args=[self.pk])

    def meter(self, unit: str) -> dict[str, Any]:
        return self.meters.get(unit, {})


class Serial(models.Model):
    part = models.ForeignKey(Part, models.PROTECT, related_name="serials", db_index=False)
    number = models.CharField(max_length=100, db_index=True)
    # So far seen only in a spreadsheet's numeric cells, which lose leading zeros.
    numeric = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["part", "number"], name="serial_in_part")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("serial", args=[self.pk])


class Event(models.Model):
    """Never edited: a correction voids it and adds another. Ages are in the part's life unit."""

    kind = models.CharField("event", max_length=10, choices=terms.KINDS)
    date = models.DateField(db_index=True)
    # The file gave no date, so `date` is only the day that its figures were taken to hold.
    undated = models.BooleanField(default=False)
    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="events")
    serial = models.ForeignKey(Serial, models.PROTECT, null=True, related_name="events")
    aircraft = models.ForeignKey(
        Aircraft, models.PROTECT, null=True, related_name="events", db_index=False
    )
    position = models.CharField(max_length=100, blank=True)
    installed_on = models.DateField(null=True)
    tsn = models.FloatField("time since new", null=True)
    tso = models.FloatField("time since overhaul", null=True)
    tsi = models.FloatField("time since install", null=True)
    aircraft_hours = models.FloatField(null=True)
    aircraft_sorties = models.FloatField(null=True)
    aircraft_cycles = models.FloatField(null=True)
    reason = models.CharField(max_length=20, choices=terms.REASONS, blank=True)
    mode = models.TextField("failure mode", blank=True)
    group = models.TextField(blank=True)
    # The reason as the file spelled it.
    code = models.TextField(blank=True)

    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="events")
    sheet = models.PositiveSmallIntegerField(default=0)
    row = models.PositiveIntegerField(null=True)
    voided = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["aircraft", "date"])]

    def __str__(self) -> str:
        subject = f"{self.part.number} {self.serial}" if self.part else self.aircraft
        return f"{self.get_kind_display()} of {subject} on {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("event", args=[self.pk])

    @property
    def source(self) -> str:
        return f"{self.upload.name}, row {self.row}" if self.upload else "Entered by hand"


class SkippedRow(models.Model):
    """A bad row that an import went on without. It goes once its serial has a newer event."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="skipped")
    part = models.ForeignKey(Part, models.CASCADE, related_name="skipped")
    serial = models.CharField(max_length=100, blank=True)


class Correction(models.Model):
    """`old` was voided, and `new` stands in its place if there is one."""

    old = models.OneToOneField(Event, models.PROTECT, related_name="correction")
    new = models.ForeignKey(Event, models.PROTECT, null=True, related_name="corrects")
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="corrections")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    time = models.DateTimeField(default=timezone.now)
    reason = models.TextField()
