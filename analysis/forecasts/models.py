"""A saved forecast of a scenario or of a part. It is never edited: a copy is."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet.models import Part
from relweb.core.models import Job, User

from ..studies.models import Study
from .answer_model import Answer as Answer
from .spares.models import PartSpares as PartSpares


class Forecast(models.Model):
    title = models.CharField(max_length=400)
    note = models.TextField(blank=True)
    # The part whose records it is made from and corrected by. A scenario has none.
    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="forecasts")
    # The study whose fit is the first mode, and whose lives give its uncertainty.
    study = models.ForeignKey(Study, models.PROTECT, null=True, related_name="forecasts")
    # For a back-test, the last day of the records that the fit may see.
    cut = models.DateField(null=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    jobs = models.ManyToManyField(Job, related_name="+")

    # The scenario as its TOML file has it. A job fills it in for a forecast from a study.
    spec = models.JSONField(null=True)
    assumptions = models.JSONField(default=list)
    actual = models.JSONField(null=True)
    headline = models.TextField(blank=True)
    result = models.JSONField(null=True)
    charts = models.JSONField(null=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("forecast", args=[self.pk])


class Shard(models.Model):
    """One worker's share of the runs, kept until all the shares are in."""

    forecast = models.ForeignKey(Forecast, models.CASCADE, related_name="shards")
    number = models.PositiveSmallIntegerField()
    counts = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["forecast", "number"], name="one_shard")]
