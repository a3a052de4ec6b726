"""Alert levels, the sets in which they are approved, alerts and their actions.

A month is stored as its first day.
"""

from __future__ import annotations

from datetime import date
from hashlib import sha256
from typing import NamedTuple

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet import terms
from fleet.chapters import chapter_name
from fleet.models import Part
from relweb.core.models import Job, User

# Every change to levels and alerts takes this lock.
LOCK = "alerts"
METHODS = {
    "predictive": "Prediction limit (default)",
    "multiple": "A multiple of the mean",
    "sigma": "Mean plus standard deviations",
    "poisson": "Poisson at 95%",
}


class Subject(NamedTuple):
    """What a level or an alert is for: a part's id, or else a chapter."""

    part: int | None
    chapter: str = ""

    @property
    def rows(self) -> models.Q:
        """The condition that picks its levels or its alerts."""
        return models.Q(part=self.part, chapter=self.chapter)


class Watched(models.Model):
    """A row about one part or one chapter. Its rates are per 1,000 of `unit`."""

    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="+")
    chapter = models.CharField(max_length=200, blank=True)
    unit = models.CharField(max_length=10, choices=terms.UNITS)

    # django-stubs never finishes with an abstract model that has a foreign key and no manager.
    objects = models.Manager()

    class Meta:
        abstract = True

    @property
    def subject(self) -> Subject:
        return Subject(self.part_id, self.chapter)

    @property
    def name(self) -> str:
        if self.part:
            return str(self.part)
        return f"Chapter {self.chapter} {chapter_name(self.chapter)}".strip()

    @property
    def unit_changed(self) -> bool:
        return self.part is not None and self.part.unit != self.unit

    @property
    def per(self) -> str:
        symbol = terms.symbol(self.unit)
        return f"per 1,000 {'unit' if self.part_id else 'aircraft'} {symbol}"


class LevelSet(models.Model):
    """Levels that are worked out, proposed and approved together."""

    class State(models.TextChoices):
        PREPARING = "preparing", "Being worked out"
        DRAFT = "draft"
        SUBMITTED = "submitted", "With the reviewers"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    class Scope(models.TextChoices):
        ALL = "all", "Every part and chapter"
        LACKING = "lacking", "Those with no level for the first month"
        ONE = "one", "One part or chapter"

    OPEN = (State.PREPARING, State.DRAFT, State.SUBMITTED)

    state = models.CharField(max_length=10, choices=State, default=State.PREPARING)
    scope = models.CharField(max_length=10, choices=Scope, default=Scope.ALL)
    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="+")
    chapter = models.CharField(max_length=200, blank=True)
    method = models.CharField(max_length=20, choices=METHODS)
    factor = models.FloatField(null=True)
    starts = models.DateField()
    baseline_months = models.PositiveSmallIntegerField()
    keep_lower = models.BooleanField(default=False)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"level set {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("level-set", args=[self.pk])


class Level(Watched):
    """One level of a set. It is in force from `first` to `last`, which approval fills in.

    Those spans never overlap for one subject. A row with no `baseline` only says why not.
    """

    set = models.ForeignKey(LevelSet, models.CASCADE, related_name="levels")
    method = models.CharField(max_length=20, choices=METHODS)
    factor = models.FloatField(null=True)
    # The fields of the engine's `Baseline`, and its months as [month, removals, use].
    baseline = models.JSONField(null=True)
    history = models.JSONField(default=list)
    # The ids of a chapter's parts when the level was set.
    members = models.JSONField(default=list)
    problem = models.TextField(blank=True)
    # The level in a month of the baseline's usual use, and the old level in such a month.
    rate = models.FloatField(null=True)
    old_rate = models.FloatField(null=True)
    higher = models.BooleanField(default=False)
    rising = models.BooleanField(default=False)
    kept = models.BooleanField(default=False)

    first = models.DateField(null=True)
    last = models.DateField(null=True)
    # A later level of its subject has been approved.
    renewed = models.BooleanField(default=False)
    # The planners have been told that it expires.
    reminded = models.BooleanField(default=False)
    # Its months, as "2025-01", that have removals but too few readings to judge them.
    unjudged = models.JSONField(default=list)
    has_unjudged = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"the alert level of {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("level", args=[self.pk])

    @property
    def span(self) -> tuple[date, date]:
        """The first and the last month of a level that has been approved."""
        assert self.first and self.last
        return self.first, self.last


class Alert(Watched):
    """One episode of months over the level. It is never deleted."""

    level = models.ForeignKey(Level, models.PROTECT, related_name="alerts")
    # The month that opened it, with its figures as they stood then.
    month = models.DateField(db_index=True)
    removals = models.PositiveIntegerField()
    allowed = models.PositiveIntegerField()
    # None if the month's readings were incomplete.
    use = models.FloatField(null=True)
    opened = models.DateTimeField(default=timezone.now)
    # Every month of the episode, as "2025-01", and those that the records no longer put over.
    months = models.JSONField(default=list)
    corrected = models.JSONField(default=list)

    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    finding = models.TextField(blank=True)
    finding_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    closed = models.DateField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The reviewer's word on closing it, or on sending it back.
    comment = models.TextField(blank=True)
    # When its owner handed it to the reviewers.
    ready = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"alert {self.pk} on {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("alert", args=[self.pk])

    @property
    def checksum(self) -> str:
        """Changes with anything that a reviewer weighs before closing it."""
        actions = list(self.actions.values_list("pk", "done", "dropped"))
        return sha256(repr((self.months, self.finding, actions)).encode()).hexdigest()


class Action(models.Model):
    """Something to be done about an alert. One that is not needed is dropped, not deleted."""

    alert = models.ForeignKey(Alert, models.PROTECT, related_name="actions")
    text = models.TextField()
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    due = models.DateField()
    created = models.DateTimeField(default=timezone.now)
    done = models.DateField(null=True)
    dropped = models.DateField(null=True)
    note = models.TextField(blank=True)
    # Its owner has been told that it is overdue.
    reminded = models.BooleanField(default=False)

    class Meta:
        ordering = ["due", "pk"]

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return reverse("alert", args=[self.alert_id])

    @property
    def ended(self) -> date | None:
        return self.done or self.dropped

    @property
    def overdue(self) -> bool:
        return not self.ended and self.due < timezone.localdate()


class Watch(models.Model):
    """The one row that says which state of the records was last checked against the levels."""

    checked = models.CharField(max_length=64, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
