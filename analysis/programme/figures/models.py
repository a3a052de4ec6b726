"""Monthly figures, stored so that they need no ledger. They can always be worked out again."""

from django.db import models

from fleet.models import Part


class PartFigures(models.Model):
    part = models.OneToOneField(Part, models.CASCADE, primary_key=True, related_name="+")
    # The part's revision, and the software, that they were worked out from.
    revision = models.PositiveIntegerField()
    edition = models.CharField(max_length=50)
    # A `PartRecord`, and a list of `Counted`.
    record = models.JSONField()
    removals = models.JSONField()


class FleetFigures(models.Model):
    """One row: a `FleetRecord`, and the state of the records that it was worked out from."""

    state = models.CharField(max_length=64)
    record = models.JSONField()
