"""Verdicts, proposals, control points and the due list."""

from __future__ import annotations

import json
import zlib
from enum import StrEnum
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet.models import Aircraft, IntervalChange, Part, Serial
from relweb import __version__
from relweb.core.models import Job, User

from ..studies.models import Study


class Verdict(models.Model):
    """A part's latest automatic review, with the figures that the fleet's list shows."""

    part = models.OneToOneField(Part, models.CASCADE, related_name="verdict")
    # A planner's standing choices for this part's reviews.
    choices = models.JSONField(default=dict)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    # The part's revision and the software version that a job was asked for, and that are shown.
    requested = models.PositiveIntegerField(default=0)
    requested_version = models.CharField(max_length=30, blank=True)
    revision = models.PositiveIntegerField(default=0)
    version = models.CharField(max_length=30, blank=True)

    study = models.ForeignKey(Study, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=20, blank=True)
    interval = models.FloatField(null=True)
    first_interval = models.FloatField(null=True)
    meets_target = models.BooleanField(null=True)
    basis = models.CharField(max_length=20, blank=True, default="")
    # What the release before this one said, if an upgrade changed the verdict.
    before_upgrade = models.TextField(blank=True, default="")
    # Whether the interval in force came of an extension that the records do not prove.
    unproven_extension = models.BooleanField(default=False)
    alert = models.BooleanField(default=False)
    rate_alert = models.BooleanField(default=False)
    family = models.CharField(max_length=30, blank=True)
    failures = models.PositiveIntegerField(null=True)
    reliability = models.FloatField(null=True)
    lower = models.FloatField(null=True)
    upper = models.FloatField(null=True)
    warnings = models.PositiveSmallIntegerField(default=0)
    # The share failing within the interval, as a multiple of what the grade allows.
    shortfall = models.FloatField(null=True)
    # The list's order: worst first.
    urgency = models.FloatField(default=0, db_index=True)

    @property
    def current(self) -> bool:
        return (self.revision, self.version) == (self.part.revision, __version__)


class Proposal(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        RETURNED = "returned"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        SUPERSEDED = "superseded"

    EDITABLE = (State.DRAFT, State.RETURNED)
    OPEN = (*EDITABLE, State.SUBMITTED)

    part = models.ForeignKey(Part, models.PROTECT, related_name="proposals")
    study = models.ForeignKey(Study, models.PROTECT, related_name="proposals")
    author = models.ForeignKey(User, models.PROTECT, related_name="proposals")
    created = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT, db_index=True)
    previous = models.FloatField()
    interval = models.FloatField()
    first_interval = models.FloatField(null=True)
    maintenance_ready = models.BooleanField(null=True)
    supply_ready = models.BooleanField(null=True)
    support_note = models.TextField(blank=True)
    justification = models.TextField(blank=True)
    # What the change would do to the installed units; `impact.impact_of` works it out.
    impact = models.JSONField(default=dict)
    evidence = models.ForeignKey("Evidence", models.PROTECT, null=True, related_name="+")
    change = models.OneToOneField(
        IntervalChange, models.SET_NULL, null=True, related_name="proposal"
    )

    def __str__(self) -> str:
        unit = self.part.symbol
        first = f", first at {self.first_interval:,.10g} {unit}" if self.first_interval else ""
        return f"Proposal {self.pk}: {self.part.number} to {self.interval:,.10g} {unit}{first}"

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.pk])

    @property
    def open(self) -> bool:
        return self.state in self.OPEN

    @property
    def submitted(self) -> bool:
        return self.state == self.State.SUBMITTED

    @property
    def returned(self) -> bool:
        return self.state == self.State.RETURNED

    @property
    def outdated(self) -> bool:
        return self.open and self.study.revision not in (None, self.part.revision)


class Evidence(models.Model):
    """What one submission rested on. `checksum` is the SHA-256 of the JSON text in `data`."""

    checksum = models.CharField(max_length=64)
    data = models.BinaryField()

    @property
    def text(self) -> str:
        return zlib.decompress(self.data).decode()

    @property
    def content(self) -> dict[str, Any]:
        return json.loads(self.text)


class Step(models.Model):
    """One person's act on a proposal, and the evidence that it was about."""

    class Action(StrEnum):
        DRAFTED = "Drafted"
        EDITED = "Edited"
        SUBMITTED = "Submitted"
        REFRESHED = "Refreshed"
        RETURNED = "Returned"
        APPROVED = "Approved"
        REJECTED = "Rejected"
        WITHDRAWN = "Withdrawn"
        SUPERSEDED = "Superseded"

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="steps")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The name as it was at the time.
    signature = models.CharField(max_length=500)
    time = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=20)
    comment = models.TextField(blank=True)
    evidence = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]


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
