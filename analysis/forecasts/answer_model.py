"""A forecast or back-test that was too long to work out while its caller waited."""

from django.db import models

from fleet.models import Part
from relweb.core.models import Job


class Answer(models.Model):
    """It is kept only until the part's records change, or its job is cleared away."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="+")
    revision = models.PositiveIntegerField()
    question = models.CharField(max_length=200)
    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="+")
    result = models.JSONField(null=True)
