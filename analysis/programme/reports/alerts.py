"""The alerts and actions that a month's report shows, as plain data."""

from __future__ import annotations

from datetime import date
from typing import Any

from ..alerts.effects import compare_actions
from ..alerts.models import Action, Alert, LevelSet
from ..alerts.summary import MonthOfAlerts
from ..figures.monthly import Figures


def state(month: date) -> object:
    """Return something that changes whenever the month's levels, alerts or actions do."""
    approved = LevelSet.objects.filter(state=LevelSet.State.APPROVED).count()
    alerts = Alert.objects.filter(month__lte=month).exclude(closed__lt=month).order_by("pk")
    actions = Action.objects.filter(alert__month__lte=month).exclude(alert__closed__lt=month)
    return (
        approved,
        list(alerts.values_list("pk", "owner", "finding", "closed")),
        list(actions.values_list("pk", "owner", "due", "done", "dropped")),
    )


def listed(found: MonthOfAlerts, figures: Figures) -> dict[str, Any]:
    """Return the alerts, those opened in the month first, and the overdue actions."""
    groups = {"opened": found.opened, "closed": found.closed, "open": found.open}
    every = {alert.pk: alert for group in groups.values() for alert in group}
    return {
        **{name: [alert.pk for alert in group] for name, group in groups.items()},
        "all": [_alert(alert, figures) for alert in every.values()],
        "overdue": [
            {
                "alert": action.alert_id,
                "name": action.alert.name,
                "text": action.text,
                "owner": str(action.owner),
                "due": action.due.isoformat(),
            }
            for action in found.overdue
        ],
    }


def _alert(alert: Alert, figures: Figures) -> dict[str, Any]:
    series = figures.part(alert.part) if alert.part else figures.chapter(alert.chapter)
    effects = [f"{e.action.text}: {e.sentences[0]}" for e in compare_actions(alert, series)]
    return {
        "id": alert.pk,
        "name": alert.name,
        "month": f"{alert.month:%Y-%m}",
        "removals": alert.removals,
        "allowed": alert.allowed,
        "owner": str(alert.owner or ""),
        "finding": alert.finding,
        "closed": alert.closed.isoformat() if alert.closed else None,
        "effects": effects,
    }
