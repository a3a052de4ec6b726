"""Telling people of actions that are overdue, and of levels that are about to expire."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from relweb.core import database
from relweb.core.models import User
from relweb.core.notices.services import notify

from .judging import approved
from .models import LOCK, Action, Level
from .months import this_month


def overdue() -> QuerySet[Action]:
    return Action.objects.filter(done=None, dropped=None, due__lt=timezone.localdate())


def expiring() -> QuerySet[Level]:
    """Return the levels that are in their last month or past it, with none to follow."""
    return approved().filter(renewed=False, last__lte=this_month())


def remind() -> None:
    actions, levels = overdue().filter(reminded=False), expiring().filter(reminded=False)
    if not (actions.exists() or levels.exists()):
        return
    with transaction.atomic():
        database.lock(LOCK)
        for action in actions.select_related("alert__part", "alert__owner", "owner"):
            text = f"An action of {action.alert} was due on {action.due}: {action.text}"
            notify([action.owner, action.alert.owner], text, action.get_absolute_url())
        actions.update(reminded=True)
        if count := levels.update(reminded=True):
            planners = User.objects.filter(Q(is_planner=True) | Q(is_superuser=True))
            text = f"Alert levels that have expired, or do so this month: {count:,}."
            notify(planners.order_by("pk"), text, f"{reverse('levels')}?show=expiring")
