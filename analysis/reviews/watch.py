"""Watching changed intervals: which of them the records now fault, and the way back."""

from __future__ import annotations

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from fleet.models import IntervalChange, Part
from relweb.core.models import User

from ..engine.decisions.verdict import Action
from .ages import Ages
from .models import Proposal


def changes_in_force() -> QuerySet[IntervalChange]:
    """Each part's latest change, unless that was its first set-up."""
    later = IntervalChange.objects.filter(
        Q(effective__gt=OuterRef("effective"))
        | Q(effective=OuterRef("effective"), pk__gt=OuterRef("pk")),
        part=OuterRef("part"),
        applied=True,
    )
    return IntervalChange.objects.filter(
        ~Exists(later), applied=True, previous__isnull=False, interval=F("part__interval")
    )


def was_extension(change: IntervalChange) -> bool:
    return Ages.of(change).exceeds(Ages.before(change))


def way_back(change: IntervalChange) -> Ages | None:
    """The shorter of what was in force before and what is advised, or None if neither is shorter.

    Only a rung of the ladder can be proposed, so an earlier age off it gives the rung below.
    """
    part, verdict = change.part, change.part.verdict
    if not part.ladder:
        return None
    now = Ages.of(part)
    ages = now.capped(Ages.before(change))
    if verdict.action == Action.SHORTEN and verdict.interval:
        ages = ages.capped(Ages.of(verdict))
    rungs = [*part.ladder.rungs, *now]
    ages = Ages(*(max((rung for rung in rungs if rung <= age), default=min(rungs)) for age in ages))
    return None if ages == now else ages


def remedy(part: Part, user: User) -> Proposal | None:
    """A shortening of the part that is with the reviewers, is approved, or is the user's draft."""
    under_way = (
        Q(state=Proposal.State.SUBMITTED, study__revision=part.revision)
        | Q(state=Proposal.State.APPROVED, change__applied=False)
        | Q(state__in=Proposal.OPEN, author=user)
    )
    now = Ages.of(part)
    for proposal in part.proposals.filter(under_way).defer("impact").order_by("-pk"):
        if now.exceeds(Ages.of(proposal)) and not Ages.of(proposal).exceeds(now):
            return proposal
    return None
