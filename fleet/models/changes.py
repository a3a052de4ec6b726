"""Changes that loosen, and so wait for a second person."""

from __future__ import annotations

from django.db import models
from django.urls import reverse
from django.utils import timezone

from relweb.core.models import User


class WaitingChange(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    # These three make the edit again. `basis` is what it was to replace when it was asked for.
    kind = models.CharField(max_length=20)
    target = models.BigIntegerField(null=True)
    pieces = models.JSONField()
    basis = models.JSONField()

    subject = models.TextField()
    link = models.CharField(max_length=200)
    # The file that it came in, if any.
    source = models.TextField(blank=True)
    # A file gives no reason and the command line has no account, so someone must sign for those.
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)
    # Whether the rest of the same edit loosened nothing, and took effect at once.
    partly_applied = models.BooleanField(default=False)
    # The effect when it was asked for, or when it was approved.
    summary = models.TextField()
    effect = models.JSONField()

    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    decider = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)
    # What the author had lately done to the approver's account.
    ties = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Change {self.pk} to {self.subject}"

    def get_absolute_url(self) -> str:
        return reverse("change", args=[self.pk])

    @property
    def waiting(self) -> bool:
        return self.state == self.State.WAITING

    @property
    def signed(self) -> bool:
        return bool(self.author_id and self.reason)
