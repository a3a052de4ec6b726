"""A study keeps its lives, choices and software version, so its numbers never change."""

from __future__ import annotations

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet.models import Part, Upload
from fleet.models.uploads import unpack
from relweb.core.models import Job, User

HEAVY = ("life_data", "charts", "result")


class Study(models.Model):
    title = models.CharField(max_length=320)
    # Where the lives came from, and how they were read.
    note = models.TextField(blank=True)
    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="studies")
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+")
    # None for the automatic review.
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    # The planner's choices; `choices.py` lists them.
    choices = models.JSONField(default=dict)
    # What the study took from the part: unit, policy, costs, use and the ledger's warnings.
    facts = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(null=True)
    life_data = models.BinaryField(default=b"")

    headline = models.TextField(blank=True)
    result = models.JSONField(null=True)
    # The automatic review leaves these, and the detail of `result`, until someone opens it.
    charts = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"Study {self.pk} of {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @property
    def lives(self) -> list[Any]:
        return unpack(self.life_data)

    @property
    def outdated(self) -> bool:
        return bool(self.part and self.revision and self.revision != self.part.revision)
