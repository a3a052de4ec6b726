"""A screen is kept, so that a page opens at once until the records change."""

from __future__ import annotations

from django.db import models
from django.urls import reverse

from fleet.models import Part
from relweb.core.models import Job

from ...studies.models import Study


class Screening(models.Model):
    """The screen of a whole part, or of a study. It is a copy, and can always be made again."""

    part = models.OneToOneField(Part, models.CASCADE, null=True, related_name="+")
    study = models.OneToOneField(Study, models.CASCADE, null=True, related_name="+")
    # Stands for the records and the software that it was asked for.
    stamp = models.CharField(max_length=200, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    # None until it has been worked out.
    result = models.JSONField(null=True)
    # Each piece of a life, with its value for each of the result's factors.
    piece_data = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return f"What differs in {self.study.title if self.study else self.part}"

    def get_absolute_url(self) -> str:
        if self.study_id:
            return reverse("study-causes", args=[self.study_id])
        return reverse("part-causes", args=[self.part_id])

    @property
    def rows_url(self) -> str:
        if self.study_id:
            return reverse("study-causes-lives", args=[self.study_id])
        return reverse("part-causes-lives", args=[self.part_id])

    @property
    def about(self) -> Part | None:
        """Return the part whose records are screened. A life table has none."""
        return self.study.part if self.study else self.part
