"""What happened: aircraft, engines, serials and their events."""

from __future__ import annotations

from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from relweb.core.models import User

from .. import terms
from .parts import Part
from .uploads import Upload


class Carrier(models.Model):
    """Something that parts are fitted to, and whose meters age them."""

    # What its meters' columns on an event begin with, and their units.
    METER: ClassVar[str]
    UNITS: ClassVar[tuple[str, ...]]

    # By unit: the latest reading, the recent rate of use, and the readings that run backwards.
    meters = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        abstract = True

    def meter(self, unit: str) -> dict[str, Any]:
        return self.meters.get(unit, {})


class Aircraft(Carrier):
    """An aircraft under one registration. Those that share an MSN are one, and share meters."""

    METER, UNITS = "aircraft", terms.METERS

    tail = models.CharField(max_length=100, unique=True)
    # These two follow from the registrations. `same_as` is its present one, if that is another.
    msn = models.CharField("MSN", max_length=100, blank=True, default="", db_default="")
    same_as = models.ForeignKey("self", models.PROTECT, null=True, related_name="formerly")

    class Meta:
        ordering = ["tail"]

    def __str__(self) -> str:
        return self.tail

    def get_absolute_url(self) -> str:
        return reverse("aircraft", args=[self.pk])

    def identities(self) -> list[int]:
        """Return its id under each of its registrations."""
        if not self.msn:
            return [self.pk]
        return list(Aircraft.objects.filter(msn=self.msn).values_list("pk", flat=True))

    def history(self) -> models.QuerySet[Event]:
        return Event.objects.filter(aircraft__in=self.identities())


class Registration(models.Model):
    """A file's word that a registration belonged to an MSN, from one day to another."""

    aircraft = models.ForeignKey(Aircraft, models.PROTECT, related_name="registrations")
    # As the file had it. An aircraft that took it over from another has a longer `tail`.
    tail = models.CharField(max_length=100)
    msn = models.CharField("MSN", max_length=100)
    first = models.DateField()
    last = models.DateField()
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="registrations")


class Engine(Carrier):
    """An engine or other assembly. It takes its parts along from one aircraft to the next."""

    METER, UNITS = "engine", terms.ENGINE_METERS

    number = models.CharField("engine serial", max_length=100, unique=True)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("engine", args=[self.pk])

    def history(self) -> models.QuerySet[Event]:
        return self.events.all()


class Serial(models.Model):
    """A unit of a part. The one with an empty number holds the part's rows that name no serial."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="serials", db_index=False)
    number = models.CharField(max_length=100, db_index=True)
    # So far seen only in a spreadsheet's numeric cells, which lose leading zeros.
    numeric = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["part", "number"], name="serial_in_part")]

    def __str__(self) -> str:
        return self.number or "No serial"

    def get_absolute_url(self) -> str:
        return reverse("serial", args=[self.pk])


class Event(models.Model):
    """Never edited: a correction voids it and adds another. Ages are in the part's life unit."""

    kind = models.CharField("event", max_length=10, choices=terms.KINDS)
    date = models.DateField(db_index=True)
    # The file gave no date, so `date` is only the day that its figures were taken to hold.
    undated = models.BooleanField(default=False)
    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="events")
    serial = models.ForeignKey(Serial, models.PROTECT, null=True, related_name="events")
    aircraft = models.ForeignKey(
        Aircraft, models.PROTECT, null=True, related_name="events", db_index=False
    )
    engine = models.ForeignKey(
        Engine, models.PROTECT, null=True, related_name="events", db_index=False
    )
    position = models.CharField(max_length=100, blank=True)
    installed_on = models.DateField(null=True)
    tsn = models.FloatField("time since new", null=True)
    tso = models.FloatField("time since overhaul", null=True)
    tsi = models.FloatField("time since install", null=True)
    aircraft_hours = models.FloatField(null=True)
    aircraft_sorties = models.FloatField(null=True)
    aircraft_cycles = models.FloatField(null=True)
    engine_hours = models.FloatField(null=True)
    engine_cycles = models.FloatField(null=True)
    reason = models.CharField(max_length=20, choices=terms.REASONS, blank=True)
    mode = models.TextField("failure mode", blank=True)
    group = models.TextField(blank=True)
    # The reason as the file spelled it.
    code = models.TextField(blank=True)
    # Text by factor name, such as {"base": "Coastal"}, or null. No life or verdict rests on it.
    factors = models.JSONField(null=True, blank=True)

    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="events")
    sheet = models.PositiveSmallIntegerField(default=0)
    row = models.PositiveIntegerField(null=True)
    voided = models.BooleanField(default=False)

    class Meta:
        # The last two are partial, so that the events which they leave out cost nothing to store.
        indexes = [
            models.Index(fields=["aircraft", "date"]),
            models.Index(
                fields=["engine", "date"],
                name="event_on_engine",
                condition=models.Q(engine__isnull=False),
            ),
            models.Index(
                fields=["reason"],
                name="event_for_modification",
                condition=models.Q(reason=terms.Reason.MODIFICATION.value),
            ),
        ]

    def __str__(self) -> str:
        subject = f"{self.part.number} {self.serial}" if self.part else self.aircraft or self.engine
        return f"{self.get_kind_display()} of {subject} on {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("event", args=[self.pk])

    @property
    def source(self) -> str:
        return f"{self.upload.name}, row {self.row}" if self.upload else "Entered by hand"


class SkippedRow(models.Model):
    """A bad row that an import went on without. It goes with an event that makes it good."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="skipped")
    part = models.ForeignKey(Part, models.CASCADE, related_name="skipped")
    serial = models.CharField(max_length=100, blank=True)
    may_be_failure = models.BooleanField(default=False)
    # Kept for a row that may be a failure, if it can be read.
    date = models.DateField(null=True)


class OverruledRow(models.Model):
    """A row whose own words say that a unit failed, and that an import read otherwise."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="overruled")
    part = models.ForeignKey(Part, models.CASCADE, related_name="overruled")
    serial = models.CharField(max_length=100, blank=True)
    date = models.DateField(null=True)
    why = models.TextField()


class Correction(models.Model):
    """`old` was voided, and `new` stands in its place if there is one."""

    old = models.OneToOneField(Event, models.PROTECT, related_name="correction")
    new = models.ForeignKey(Event, models.PROTECT, null=True, related_name="corrects")
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="corrections")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    time = models.DateTimeField(default=timezone.now)
    reason = models.TextField()


class AddedFactors(models.Model):
    """The factors that a later file gave to an event which was stored without them."""

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="added_factors")
    event = models.ForeignKey(Event, models.CASCADE, related_name="added_factors")
    factors = models.JSONField()
