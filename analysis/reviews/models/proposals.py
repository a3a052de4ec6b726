"""Proposals, their frozen evidence and their history."""

from __future__ import annotations

import json
import zlib
from enum import StrEnum
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet.models import IntervalChange, Part
from relweb.core.models import Job, User

from ...studies.models import Study


class Proposal(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        RETURNED = "returned"
        APPROVED = "approved"
        HELD = "held"
        CANCELLED = "cancelled"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        SUPERSEDED = "superseded"

    EDITABLE = (State.DRAFT, State.RETURNED)
    UNDECIDED = (State.SUBMITTED, State.HELD)
    OPEN = (*EDITABLE, *UNDECIDED)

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
    # The job that checks the evidence again on the effective date, and what it found wrong.
    recheck = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    held_reason = models.TextField(blank=True, default="")
    # Who has asked to cancel an approved shortening, while no reviewer has answered.
    cancel_asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    cancel_reason = models.TextField(blank=True, default="")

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
    def undecided(self) -> bool:
        return self.state in self.UNDECIDED

    @property
    def held(self) -> bool:
        return self.state == self.State.HELD

    @property
    def waiting(self) -> bool:
        """Whether it is approved, and not yet in force."""
        return self.state == self.State.APPROVED and bool(self.change and not self.change.applied)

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
        CHECKED = "Checked"
        HELD = "Held"
        CANCEL_ASKED = "Asked to cancel"
        CANCEL_DECLINED = "Declined to cancel"
        CANCELLED = "Cancelled"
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


class NoticedMiss(models.Model):
    """People have been told that the records miss the target at the interval this change set."""

    change = models.OneToOneField(IntervalChange, models.CASCADE, related_name="noticed_miss")
