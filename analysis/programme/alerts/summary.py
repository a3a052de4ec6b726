"""What a month's report says of levels, alerts and actions."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from django.db.models import Q
from django.utils import timezone

from ...forecasts.from_records.months import month_start
from .judging import Levels
from .models import Action, Alert


@dataclass(frozen=True)
class MonthOfAlerts:
    """`opened` are the alerts that the month's removals opened, whenever its records arrived.

    `open` and `overdue` are as at the month's end, or as of today if it is not over.
    """

    levels: Levels
    opened: list[Alert]
    open: list[Alert]
    closed: list[Alert]
    overdue: list[Action]


def alerts_of_month(month: date) -> MonthOfAlerts:
    """Return the levels, alerts and overdue actions of a day's month."""
    first, after = month_start(month, 0), month_start(month, 1)
    alerts = Alert.objects.select_related("part", "owner", "closed_by").order_by("month", "pk")
    late = Action.objects.filter(due__lt=min(after, timezone.localdate()), alert__month__lt=after)
    return MonthOfAlerts(
        levels=Levels(),
        opened=list(alerts.filter(month=first)),
        open=list(alerts.filter(Q(closed=None) | Q(closed__gte=after), month__lt=after)),
        closed=list(alerts.filter(closed__gte=first, closed__lt=after)),
        overdue=list(
            late.exclude(done__lt=after)
            .exclude(dropped__lt=after)
            .select_related("alert__part", "owner")
        ),
    )
