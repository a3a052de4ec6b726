"""Each part's latest verdict."""

from __future__ import annotations

from enum import StrEnum

from django.db import models

from fleet.models import Part
from relweb import __version__
from relweb.core.models import Job

from ...studies.models import Study


class Hindrance(StrEnum):
    """What keeps a part's records from showing whether it wears out or fails young."""

    FEW_FAILURES = "few_failures"
    NO_SURVIVORS = "no_survivors"
    LOST_FAILURES = "lost_failures"
    UNKNOWN_ENTRY = "unknown_entry"
    HEAPED = "heaped"
    NO_FIT = "no_fit"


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
    # The whole part's verdict with no assumptions, where a planner's choices stand in for it.
    whole_part = models.TextField(blank=True, default="", db_default="")
    whole_part_misses = models.BooleanField(default=False, db_default=False)
    # The verdict without the changes that made the part look better, if that is a worse one.
    uncorrected = models.TextField(blank=True, default="", db_default="")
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

    # What the records show, whether or not the part is set up.
    removals = models.PositiveIntegerField(default=0, db_default=0)
    unscheduled = models.PositiveIntegerField(default=0, db_default=0)
    # Failures that no fit can use: those set aside, and those with no time in service.
    lost_failures = models.PositiveIntegerField(default=0, db_default=0)
    findings = models.PositiveIntegerField(default=0, db_default=0)
    main_finding = models.CharField(max_length=30, blank=True, default="", db_default="")
    # With no hindrance: the Weibull shape, its 90% bounds, and the p of a steady failure rate.
    hindrance = models.CharField(max_length=20, blank=True, default="", db_default="")
    shape = models.FloatField(null=True)
    shape_lower = models.FloatField(null=True)
    shape_upper = models.FloatField(null=True)
    steady_p = models.FloatField(null=True)

    @property
    def current(self) -> bool:
        return (self.revision, self.version) == (self.part.revision, __version__)
