"""Changed intervals whose later records miss the target: the notice, and the home page's alarm."""

from __future__ import annotations

from typing import NamedTuple

from django.db import transaction
from django.db.models import F, Q

from fleet.models import IntervalChange
from relweb import __version__
from relweb.core import database
from relweb.core.models import User
from relweb.core.notices.services import notify, reviewers

from ...studies.models import HEAVY
from .. import watch
from ..models import NoticedMiss, Proposal
from . import wording
from .figures import MISSES

CURRENT = Q(part__verdict__revision=F("part__revision"), part__verdict__version=__version__)
MISSING = Q(part__verdict__urgency__gte=MISSES)


class Alarm(NamedTuple):
    """`remedy` is a proposal that is already on its way, and `button` offers to draft one."""

    change: IntervalChange
    extension: bool
    sentence: str
    remedy: Proposal | None
    button: str


def notice_misses() -> None:
    """Tell the reviewers and the author of each miss, once for as long as it lasts."""
    new = watch.changes_in_force().filter(CURRENT, MISSING, noticed_miss=None)
    over = NoticedMiss.objects.filter(change__in=IntervalChange.objects.filter(CURRENT, ~MISSING))
    if not (new.exists() or over.exists()):
        return
    with transaction.atomic():
        database.lock("misses")
        over.delete()
        for change in new.select_related("part__verdict", "part__grade"):
            NoticedMiss.objects.create(change=change)
            proposal = getattr(change, "proposal", None)
            author = proposal.author if proposal else change.user
            text = wording.miss(change, watch.was_extension(change))
            notify([*reviewers(), author], text, change.part.get_absolute_url())


def alarms(user: User) -> list[Alarm]:
    """The misses, extensions first and then the worst. One stays until a review clears it."""
    changes = (
        watch.changes_in_force()
        .filter(MISSING, CURRENT | Q(noticed_miss__isnull=False))
        .select_related("part__verdict", "part__grade", "part__ladder", "proposal__study")
        .defer("proposal__impact", *(f"proposal__study__{name}" for name in HEAVY))
        .order_by("-part__verdict__urgency", "pk")
    )
    found = [_alarm(change, user) for change in changes]
    return sorted(found, key=lambda alarm: not alarm.extension)


def _alarm(change: IntervalChange, user: User) -> Alarm:
    part, extension = change.part, watch.was_extension(change)
    ages = watch.way_back(change) if part.verdict.current else None
    button = wording.way_back(ages, part.symbol) if ages else ""
    remedy = watch.remedy(part, user)
    return Alarm(change, extension, wording.miss(change, extension), remedy, button)
