"""Each part's latest spares figures."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

from django.db import models
from django.utils import timezone

from fleet.models import Part
from relweb import __version__

# After this long without a record, the forecast's months no longer stand for the coming ones.
RECORDS_ENDED = timedelta(days=90)
# The part's fields that the figures rest on, besides its records.
INPUTS = ("revision", "stock_on_hand", "turnaround_days", "scrap_percent", "fill_percent")


def inputs_of(part: Part) -> dict[str, Any]:
    return {"version": __version__} | {name: getattr(part, name) for name in INPUTS}


class PartSpares(models.Model):
    """Derived from the records, and worked out again whenever `inputs` differ from the part's."""

    class Basis(models.TextChoices):
        AGE_MODEL = "age_model", "Age model"
        RATE = "rate", "Rate-based"

    part = models.OneToOneField(Part, models.CASCADE, related_name="spares")
    inputs = models.JSONField(default=dict)
    # Why there are no figures, if there are none.
    problem = models.TextField(blank=True)
    basis = models.CharField(max_length=20, choices=Basis, blank=True)
    # The date of the part's own latest record, or of the latest reading that ages its units.
    records_end = models.DateField(null=True)
    first_month = models.DateField(null=True)
    planned = models.FloatField(null=True)
    unplanned = models.FloatField(null=True)
    # The 90% range of all removals.
    low = models.PositiveIntegerField(null=True)
    high = models.PositiveIntegerField(null=True)
    needed = models.PositiveIntegerField(null=True)
    # Counted from 0. Null if the stock lasts, or is not known.
    short_in = models.PositiveSmallIntegerField(null=True)
    months = models.JSONField(default=list)
    assumptions = models.JSONField(default=list)

    class Meta:
        verbose_name_plural = "part spares"

    @property
    def current(self) -> bool:
        return self.inputs == inputs_of(self.part)

    @property
    def records_ended(self) -> bool:
        return bool(self.records_end and timezone.localdate() - self.records_end > RECORDS_ENDED)
