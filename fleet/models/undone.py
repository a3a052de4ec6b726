"""What undoing an import took away, kept so that evidence can show it."""

from django.db import models
from django.utils import timezone

from relweb.core.models import User

from .uploads import Upload


class Undoing(models.Model):
    """Who undid an import, when and why."""

    upload = models.OneToOneField(Upload, models.PROTECT, related_name="undoing")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    time = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)
    # Events with a higher id were stored afterwards, and may have taken the place of the undone.
    last_event = models.BigIntegerField()


class UndoneEvent(models.Model):
    """A copy of an event that an undoing deleted.

    It has no foreign keys and few indexes, so that one statement copies a million quickly.
    """

    upload_id = models.BigIntegerField()
    kind = models.CharField(max_length=10)
    date = models.DateField()
    undated = models.BooleanField()
    part_id = models.BigIntegerField(null=True, db_index=True)
    # Its number, because a serial goes with its last event.
    serial = models.CharField(max_length=100, blank=True)
    aircraft_id = models.BigIntegerField(null=True)
    engine_id = models.BigIntegerField(null=True)
    position = models.CharField(max_length=100, blank=True)
    installed_on = models.DateField(null=True)
    tsn = models.FloatField(null=True)
    tso = models.FloatField(null=True)
    tsi = models.FloatField(null=True)
    aircraft_hours = models.FloatField(null=True)
    aircraft_sorties = models.FloatField(null=True)
    aircraft_cycles = models.FloatField(null=True)
    engine_hours = models.FloatField(null=True)
    engine_cycles = models.FloatField(null=True)
    reason = models.CharField(max_length=20, blank=True)
    mode = models.TextField(blank=True)
    group = models.TextField(blank=True)
    code = models.TextField(blank=True)
    factors = models.JSONField(null=True)
    sheet = models.PositiveSmallIntegerField()
    row = models.PositiveIntegerField(null=True)
