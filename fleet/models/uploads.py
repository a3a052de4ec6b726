"""Files that planners sent, and how their columns were read."""

from __future__ import annotations

import json
import zlib
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from relweb.core.models import Job, User


class Profile(models.Model):
    """A mapping saved under a name, and used again for files with the same headers."""

    name = models.CharField(max_length=100, unique=True)
    sheets = models.JSONField()
    saved = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.name


class Upload(models.Model):
    class State(models.TextChoices):
        CHECKING = "checking"
        CHECKED = "checked", "Waiting to be accepted"
        STORING = "storing"
        STORED = "stored"
        UNDOING = "undoing"
        UNDONE = "undone"
        DISCARDED = "discarded"
        STUDIED = "studied", "Studied as a life table"

    name = models.CharField(max_length=255)
    digest = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    # What the sender asked for: a layout, a profile, an encoding, answers.
    options = models.JSONField(default=dict)
    mapping = models.JSONField(default=list)
    report = models.JSONField(default=dict)
    # Both are compressed, since either may list a million rows. The problems are JSON.
    problem_data = models.BinaryField(default=b"")
    # Event, sheet and row of each duplicate, as little-endian 64-bit integers. Those events must
    # outlive the undoing of the earlier import that stored them.
    duplicate_data = models.BinaryField(default=b"")
    # How today's reader would read the stored file differently. Null until that is compared.
    rereading = models.JSONField(null=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def problems(self) -> list[Any]:
        return unpack(self.problem_data)


def pack(rows: list[Any]) -> bytes:
    return zlib.compress(json.dumps(rows).encode(), 1) if rows else b""


def unpack(data: bytes | memoryview) -> list[Any]:
    return json.loads(zlib.decompress(data)) if data else []
