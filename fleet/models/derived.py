"""What the ledger works out from a part's events, stored so that lists can span the fleet."""

from django.db import models

from .parts import Part
from .records import Aircraft, Engine, Serial


class Installation(models.Model):
    """A serial that is fitted now. Its age is unknown if its life is set aside."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="installations")
    serial = models.ForeignKey(Serial, models.CASCADE, related_name="+")
    aircraft = models.ForeignKey(Aircraft, models.CASCADE, null=True, related_name="fitted")
    engine = models.ForeignKey(Engine, models.CASCADE, null=True, related_name="fitted")
    position = models.CharField(max_length=100, blank=True)
    since = models.DateField(null=True)
    age = models.FloatField(null=True)
    as_of = models.DateField()
    inspected_at = models.FloatField(null=True)
    daily_use = models.FloatField(null=True)


class Finding(models.Model):
    """Something in the records to mend."""

    class Severity(models.IntegerChoices):
        FAILURE_SET_ASIDE = 0, "A failure is set aside"
        SET_ASIDE = 1, "A life is set aside"
        DOUBT = 2, "Used, but doubtful"

    part = models.ForeignKey(Part, models.CASCADE, related_name="findings")
    serial = models.ForeignKey(Serial, models.CASCADE, related_name="findings")
    # Not a foreign key, so that undoing an import can delete its events in one statement.
    event_id = models.BigIntegerField()
    severity = models.PositiveSmallIntegerField(choices=Severity, db_index=True)
    code = models.CharField(max_length=30)
    message = models.TextField()
