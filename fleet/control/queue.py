"""Telling people what waits."""

from __future__ import annotations

from typing import Any

from django.db.models import Q

from relweb.core.accounts.roles import Role
from relweb.core.models import User
from relweb.core.notices.services import reviewers

from ..models import WaitingChange

MOST_WAITING = 8


def waiting_for(user: User) -> list[tuple[str, str]]:
    """Return a sentence and a link for each change that waits for this person."""
    changes = WaitingChange.objects.filter(state=WaitingChange.State.WAITING)
    changes = changes.only("subject").order_by("pk")
    unsigned = Q(author=user, reason="")
    if Role.ADMIN in user.roles:
        unsigned |= Q(author=None)
    queues = {"Give a reason for": changes.filter(unsigned)}
    if Role.REVIEWER in user.roles:
        queues["Decide on"] = changes.exclude(Q(author=None) | Q(author=user) | Q(reason=""))
    return [
        (f"{verb} {change}", change.get_absolute_url())
        for verb, queue in queues.items()
        for change in queue[:MOST_WAITING]
    ]


def standing(change: WaitingChange) -> str:
    """Return where a change stands, and what must happen next."""
    if not change.waiting:
        outcome = "It is in force." if change.state == change.State.APPROVED else "It was not made."
        return f"It was {change.state} by {change.decider}. {outcome}"
    words = ["This change is not in force."]
    if not change.author:
        words.append("It came from the command line, so an admin must give a reason for it.")
    elif not change.reason:
        words.append(f"It came in a file, so {change.author} must give a reason for it.")
    if change.author and not reviewers(but=change.author):
        words.append(
            "It needs a second person, and no other account is a reviewer. "
            "An admin can add a reviewer under Settings, Accounts."
        )
    else:
        words.append("It waits for a reviewer who did not ask for it.")
    if change.partly_applied:
        words.append("The rest of the same edit loosened nothing, and took effect at once.")
    return " ".join(words)


def as_reported(change: WaitingChange) -> dict[str, Any]:
    """Return a change as an import's outcome gives it."""
    return {
        "id": change.pk,
        "subject": change.subject,
        "effect": change.summary,
        "link": change.get_absolute_url(),
    }
