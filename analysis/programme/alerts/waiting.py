"""What the home page says of levels, alerts and actions."""

from django.db.models import Q, QuerySet
from django.urls import reverse

from relweb.core.accounts.roles import Role
from relweb.core.models import User

from ...forecasts.from_records.months import month_start
from .judging import approved
from .models import Action, Alert, Level, LevelSet
from .months import this_month
from .reminders import expiring, overdue

MOST = 8
Item = tuple[str, str]


def waiting_for(user: User) -> list[Item]:
    """Return a sentence and a link for each thing that waits for this person."""
    alerts = Alert.objects.filter(closed=None).select_related("part").order_by("pk")
    sets = LevelSet.objects.order_by("pk")
    wanted: list[tuple[str, QuerySet[Alert] | QuerySet[LevelSet]]] = [
        ("Work on", alerts.filter(owner=user, ready=None)),
        ("Propose or withdraw", sets.filter(state=LevelSet.State.DRAFT, author=user)),
    ]
    if Role.REVIEWER in user.roles:
        wanted += [
            ("Decide on", sets.filter(state=LevelSet.State.SUBMITTED).exclude(author=user)),
            ("Close or return", alerts.filter(ready__isnull=False)),
        ]
    items = [
        (f"{verb} {row}", row.get_absolute_url()) for verb, rows in wanted for row in rows[:MOST]
    ]
    for action in Action.objects.filter(owner=user, done=None, dropped=None)[:MOST]:
        when = "Overdue since" if action.overdue else "Due on"
        items.append((f"{when} {action.due}: {action.text[:100]}", action.get_absolute_url()))
    if Role.PLANNER in user.roles:
        unowned = alerts.filter(Q(owner=None) | Q(owner__is_active=False))
        items += [(f"Find an owner for {one}", one.get_absolute_url()) for one in unowned[:MOST]]
        ending = expiring().filter(last=this_month())
        items += _counted(
            "Alert levels that expire this month", ending.count(), "levels", "expiring"
        )
    return items


def home_notes() -> list[Item]:
    """Return a sentence and a link for each thing that everyone should know."""
    return [
        *_counted(
            "Open alerts on parts and chapters",
            Alert.objects.filter(closed=None).count(),
            "alerts",
            "open",
        ),
        *_counted("Overdue actions", overdue().count(), "alerts", "overdue"),
        *level_notes(),
    ]


def level_notes() -> list[Item]:
    """Return a sentence and a link for each way in which removals are going unwatched."""
    expired = expiring().filter(last__lt=this_month()).count()
    return [
        *_counted(
            "Alert levels that have expired and raise no alert", expired, "levels", "expired"
        ),
        *_counted(
            "Alert levels with removals that cannot be judged for lack of records",
            unjudged().count(),
            "levels",
            "unjudged",
        ),
    ]


def unjudged() -> QuerySet[Level]:
    """Return the levels with such months, except those that were replaced long ago."""
    return approved().filter(
        Q(renewed=False) | Q(last__gte=month_start(this_month(), -3)), has_unjudged=True
    )


def _counted(text: str, count: int, route: str, show: str) -> list[Item]:
    return [(f"{text}: {count:,}", f"{reverse(route)}?show={show}")] if count else []
