"""Codes that say a unit failed, and that an import read as something else."""

from __future__ import annotations

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from ..importing.mapping.codes import REASONS, says_failure
from ..models import Event, OverruledRow, Upload
from ..terms import FAILURES


def codes_of(upload: int) -> list[dict[str, Any]]:
    """Return the reasons and findings in an import's report, each with its header and meaning."""
    sheets = Upload.objects.values_list("report__sheets", flat=True).get(pk=upload) or ()
    codes = (code for sheet in sheets for code in sheet.get("codes", ()))
    return [code for code in codes if code["key"].startswith(("reason:", "finding:"))]


def is_remapped(code: str, upload: int) -> bool:
    """Return whether a code that was not stored as a failure says that it is one."""
    if REASONS.meaning(code, ""):
        return says_failure(code)
    # A yes or a no takes its meaning from its header.
    return says_failure(code, [own["header"] for own in codes_of(upload) if own["text"] == code])


def overruled_rows(part: int) -> QuerySet[OverruledRow]:
    """Return the rows that were read as no failure, unless that failure is on record anyway."""
    counted = Event.objects.filter(
        serial__part=part,
        serial__number=OuterRef("serial"),
        date=OuterRef("date"),
        reason__in=FAILURES,
        voided=False,
    )
    return OverruledRow.objects.filter(~Exists(counted), part=part).order_by("pk")
