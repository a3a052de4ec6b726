"""A month's report and its rows. They copy what they show, so no later change can reach them."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from relweb.core.models import Job, User


class Report(models.Model):
    """A draft is built again as the records change. Once issued, it is never written to."""

    # The month's first day.
    month = models.DateField()
    # 1 for the month's first report, and one more for each restatement.
    edition = models.PositiveSmallIntegerField()
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    built = models.DateTimeField(null=True)
    # The state of the records that it was built from, and that which a job was last asked for.
    basis = models.CharField(max_length=64, blank=True)
    requested = models.CharField(max_length=64, blank=True)
    headline = models.TextField(blank=True)
    # Whether any figure differs from the edition before.
    restated = models.BooleanField(default=False)
    # JSON, kept as text because the checksum is of these very bytes.
    text = models.TextField(blank=True)
    checksum = models.CharField(max_length=64, blank=True)

    issued = models.DateTimeField(null=True)
    reviewer = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The reviewer's name as it was at the time.
    signature = models.CharField(max_length=500, blank=True)
    comment = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "edition"], name="report_edition")]

    def __str__(self) -> str:
        restatement = f", restatement {self.edition - 1}" if self.edition > 1 else ""
        return f"Reliability report for {self.month:%B %Y}{restatement}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @cached_property
    def summary(self) -> dict[str, Any]:
        return json.loads(self.text)

    @property
    def building(self) -> bool:
        return self.job is not None and self.job.active


class ReportLine(models.Model):
    """The figures of the fleet, or of one chapter, part or aircraft."""

    class Kind(models.TextChoices):
        FLEET = "fleet"
        CHAPTER = "chapter"
        PART = "part"
        AIRCRAFT = "aircraft"

    report = models.ForeignKey(Report, models.CASCADE, related_name="lines", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    # A chapter, a part number or a tail.
    key = models.TextField()
    # JSON. The columns after it are copies, by which lists sort and filter.
    text = models.TextField()
    name = models.TextField()
    chapter = models.TextField()
    in_month = models.PositiveIntegerField()
    in_year = models.PositiveIntegerField()
    cost = models.FloatField(null=True)
    # The values of `Mark` that apply to it, each between spaces.
    marks = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["report", "kind", "key"])]

    @cached_property
    def data(self) -> dict[str, Any]:
        return json.loads(self.text)


class Mark(models.TextChoices):
    """What a line can be picked out by."""

    ABOVE = "above", "Above the alert level"
    NO_RATE = "no_rate", "No rate this month"
    BELOW_MAKER = "below_maker", "Below the maker's figure"
    NO_COST = "no_cost", "Removed, but has no cost"
    RESTATED = "restated", "Restated"


class ReportRemoval(models.Model):
    """An unscheduled removal in the report's 12 months."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="removals", db_index=False)
    date = models.DateField()
    # Not a foreign key: an import can be undone, but an issued report keeps its rows.
    event_id = models.BigIntegerField()
    part = models.TextField()
    chapter = models.TextField()
    serial = models.TextField()
    aircraft = models.TextField()
    position = models.TextField()
    reason = models.CharField(max_length=20)
    comes_back = models.BooleanField()
    repeat = models.BooleanField()

    class Meta:
        indexes = [models.Index(fields=["report", "date"]), models.Index(fields=["report", "part"])]
