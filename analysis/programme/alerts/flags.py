"""Keeping the fleet review's rate alert in step with the approved levels."""

from django.db.models import QuerySet

from fleet.models import Part

from ...reviews.models import Verdict
from .judging import approved
from .models import Alert, Level
from .months import this_month


def rate_alert(part: Part) -> bool | None:
    """Return whether the part has an open alert, or None if it has never had a level."""
    if not begun().filter(part=part).exists():
        return None
    return Alert.objects.filter(part=part, closed=None).exists()


def keep_verdicts_in_step() -> None:
    alerted = Alert.objects.filter(closed=None, part__isnull=False).values("part")
    governed = Verdict.objects.filter(part__in=begun().filter(part__isnull=False).values("part"))
    governed.filter(rate_alert=False, part__in=alerted).update(rate_alert=True)
    governed.filter(rate_alert=True).exclude(part__in=alerted).update(rate_alert=False)


def begun() -> QuerySet[Level]:
    return approved().filter(first__lte=this_month())
