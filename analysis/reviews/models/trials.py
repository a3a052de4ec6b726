"""Trials, in which a random sample of serials flies to the next rung."""

from __future__ import annotations

import math
from datetime import date
from enum import StrEnum

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet.models import Part
from relweb.core.models import User

from ...studies.models import Study
from .proposals import Evidence, Proposal


class Trial(models.Model):
    class State(models.TextChoices):
        SUBMITTED = "submitted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        STOPPED = "stopped"
        # It succeeded, and the part has changed since: usually by the extension.
        CLOSED = "closed"

    # In these states its serials are due at its age.
    LIVE = (State.RUNNING, State.SUCCEEDED)

    part = models.ForeignKey(Part, models.PROTECT, related_name="trials")
    study = models.ForeignKey(Study, models.PROTECT, related_name="+")
    author = models.ForeignKey(User, models.PROTECT, related_name="trials")
    evidence = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")
    proposal = models.OneToOneField(Proposal, models.PROTECT, null=True, related_name="trial")
    state = models.CharField(max_length=12, choices=State, default=State.SUBMITTED)
    reason = models.TextField()
    created = models.DateTimeField(default=timezone.now)
    started = models.DateTimeField(null=True)
    succeeded = models.DateTimeField(null=True)

    # The part as it was when the trial was planned.
    interval = models.FloatField()
    task = models.CharField(max_length=25)
    unit = models.CharField(max_length=10)
    target = models.FloatField()

    age = models.FloatField()
    # The engine's `Rule`, and the seed of every draw.
    rule = models.JSONField()
    seed = models.CharField(max_length=64)
    # How many trials of the part had started before, and how many serials could take part at once.
    earlier = models.PositiveIntegerField()
    installed = models.PositiveIntegerField()
    expected = models.DateField(null=True)

    # The serials whose records must be mended before it can succeed, each with a sentence.
    doubts = models.JSONField(default=dict)
    # Why it ended, and the serials that this made overdue.
    outcome = models.TextField(blank=True)
    overdue = models.JSONField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["part"],
                condition=models.Q(state__in=["submitted", "running", "succeeded"]),
                name="one_open_trial_for_a_part",
            )
        ]

    def __str__(self) -> str:
        return f"Trial {self.pk}: {self.part.number} to {self.age:,.10g} {self.unit}"

    def get_absolute_url(self) -> str:
        return reverse("trial", args=[self.pk])

    @property
    def submitted(self) -> bool:
        return self.state == self.State.SUBMITTED

    @property
    def live(self) -> bool:
        return self.state in self.LIVE

    @property
    def outdated(self) -> bool:
        return self.submitted and self.study.revision != self.part.revision

    def overtaken(self, part: Part) -> str:
        """Return what change to the part ends the trial, if any does."""
        if self.age > (part.limit or math.inf):
            return f"The part now has a mandatory limit of {part.limit:,.10g} {part.symbol}."
        if (part.task, part.symbol) != (self.task, self.unit):
            return "The part's task or life unit has changed."
        if part.interval != self.interval:
            return "The part's interval has changed."
        if not part.grade or part.grade.target > self.target:
            return "The part's target is now stricter, or it has none."
        rungs = part.ladder.rungs if part.ladder else []
        if min((rung for rung in rungs if rung > self.interval), default=None) != self.age:
            return "The trial's age is no longer the next rung of the part's ladder."
        return ""

    def lives_flying(self, part: Part) -> set[tuple[str, int, date | None]]:
        """Return the serial, number and start of each life that is due at the trial's age."""
        if not self.live or self.overtaken(part):
            return set()
        return set(
            self.serials.filter(state__in=TrialSerial.DUE_LATER).values_list(
                "serial", "life", "began"
            )
        )


class TrialSerial(models.Model):
    """One life of one serial in a trial. It keeps its failure, whatever becomes of the records."""

    class State(models.TextChoices):
        FLYING = "flying"
        PASSED = "passed"
        FAILED = "failed"
        DROPPED = "dropped", "Dropped out"

    DUE_LATER = (State.FLYING, State.PASSED)

    trial = models.ForeignKey(Trial, models.PROTECT, related_name="serials")
    serial = models.TextField()
    # The life's number and first day. If a correction changes either, it is another life.
    life = models.PositiveIntegerField()
    began = models.DateField(null=True)
    group = models.TextField(blank=True)
    aircraft = models.TextField(blank=True)
    # Where it was fitted when it was drawn, by ids that a new registration leaves alone.
    place = models.TextField(blank=True)
    # Its age when it was drawn, and the date of that age.
    joined_at = models.FloatField()
    joined = models.DateField()
    age = models.FloatField()
    state = models.CharField(max_length=10, choices=State, default=State.FLYING)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]


class TrialStep(models.Model):
    """One signed act on a trial."""

    class Action(StrEnum):
        SUBMITTED = "Submitted"
        APPROVED = "Approved"
        REJECTED = "Rejected"
        WITHDRAWN = "Withdrawn"
        ENROLLED = "Filled"
        SUCCEEDED = "Completed"
        STOPPED = "Stopped"
        CLOSED = "Closed"

    trial = models.ForeignKey(Trial, models.PROTECT, related_name="steps")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The name as it was at the time.
    signature = models.CharField(max_length=500)
    time = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=20)
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
