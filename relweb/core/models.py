"""Accounts, jobs, notices and the audit trail."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from .accounts.roles import Role


class User(AbstractUser):
    is_planner = models.BooleanField(
        "planner", default=False, help_text="Uploads records, runs studies and proposes changes."
    )
    is_reviewer = models.BooleanField(
        "reviewer", default=False, help_text="Decides on other people's proposals."
    )
    is_admin = models.BooleanField(
        "admin", default=False, help_text="Manages parts, grades, ladders and accounts."
    )

    def __str__(self) -> str:
        name = self.get_full_name()
        return f"{name} ({self.username})" if name else self.username

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if self.is_superuser or getattr(self, f"is_{role}")]

    @property
    def roles_text(self) -> str:
        return ", ".join(self.roles) or "reads only"

    @property
    def keeps_records(self) -> bool:
        """Whether they may import and correct records, and control jobs."""
        return Role.PLANNER in self.roles or Role.ADMIN in self.roles

    @property
    def unread_notices(self) -> int:
        return self.notices.filter(read=None).count()


class Token(models.Model):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(default=timezone.now)
    revoked = models.DateTimeField(null=True)


class Job(models.Model):
    """Work for a worker. This row is the truth; a broker message only wakes a worker."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    ACTIVE = (State.QUEUED, State.RUNNING)

    kind = models.CharField(max_length=50)
    arguments = models.JSONField(default=dict)
    title = models.TextField()
    link = models.CharField(max_length=200, blank=True)
    queue = models.CharField(max_length=10)
    priority = models.SmallIntegerField(default=0)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    progress = models.FloatField(default=0)
    message = models.TextField(blank=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # Names the attempt that holds the job, so that one presumed dead cannot finish it.
    claim = models.CharField(max_length=32, blank=True)
    worker = models.CharField(max_length=200, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    started = models.DateTimeField(null=True)
    heartbeat = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "queue", "-priority", "id"])]

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE


class Worker(models.Model):
    """A worker or scheduler, and when it last showed a sign of life."""

    name = models.CharField(max_length=200, unique=True)
    queue = models.CharField(max_length=10)
    seen = models.DateTimeField()

    @classmethod
    def alive(cls) -> models.QuerySet[Worker]:
        return cls.objects.filter(seen__gt=timezone.now() - timedelta(seconds=60))


class Notice(models.Model):
    """Something that one person should know. This row is the truth; mail is a copy of it."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    text = models.TextField()
    link = models.CharField(max_length=200, blank=True)
    created = models.DateTimeField(default=timezone.now)
    read = models.DateTimeField(null=True)
    # When to try the mail next. None once it is sent, or if none is to be sent.
    mail_due = models.DateTimeField(null=True, db_index=True)
    mailed = models.DateTimeField(null=True)
    mail_failures = models.PositiveIntegerField(default=0)
    mail_error = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["user", "read"])]


class AuditEntry(models.Model):
    """Who changed what, when and why. Triggers in the database refuse updates and deletions."""

    time = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.CharField(max_length=150)
    action = models.CharField(max_length=60)
    subject = models.TextField()
    link = models.CharField(max_length=200, blank=True, db_index=True)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    reason = models.TextField(blank=True)
    # The values again as plain text, because JSON escapes hide non-ASCII words from a search.
    summary = models.TextField(blank=True)

    def changes(self) -> list[tuple[str, Any, Any]]:
        """Each field that changed, with its values before and after."""
        keys = dict.fromkeys([*self.before, *self.after])
        return [(key, self.before.get(key), self.after.get(key)) for key in keys]
