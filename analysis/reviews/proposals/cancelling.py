"""Cancelling an approved change before it is in force."""

from __future__ import annotations

from django.core.exceptions import PermissionDenied
from django.db import transaction

from fleet.revisions import RECORDS
from relweb.core import database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from ..models import Proposal, Step
from .interval_changes import shortens
from .steps import change_state, record_step


@transaction.atomic
def cancel(proposal: Proposal, user: User, reason: str) -> bool:
    """Return True if the change is cancelled, and False if a reviewer must agree first.

    Without a shortening units fly longer, so one person can only ask for that.
    """
    require(user, *Role)
    proposal = _waiting(proposal, reason)
    if not shortens(proposal):
        change_state(proposal, Proposal.State.CANCELLED, user, reason)
        return True
    if proposal.cancel_asked_by:
        raise Refused(f"{proposal.cancel_asked_by} has already asked. A reviewer must answer.")
    proposal.cancel_asked_by, proposal.cancel_reason = user, reason
    proposal.save()
    record_step(proposal, user, Step.Action.CANCEL_ASKED, reason, {}, {})
    return False


@transaction.atomic
def answer(proposal: Proposal, user: User, agree: bool, comment: str) -> None:
    """Record a reviewer's answer to a request to cancel a shortening."""
    require(user, Role.REVIEWER)
    proposal = _waiting(proposal, comment)
    if not proposal.cancel_asked_by:
        raise Refused("Nobody is asking to cancel this change.")
    if proposal.cancel_asked_by == user:
        raise PermissionDenied("Nobody may answer their own request. Ask another reviewer.")
    if agree:
        asked = {"asked by": proposal.cancel_asked_by.username}
        change_state(proposal, Proposal.State.CANCELLED, user, comment, asked)
    else:
        record_step(proposal, user, Step.Action.CANCEL_DECLINED, comment, {}, {})
        Proposal.objects.filter(pk=proposal.pk).update(cancel_asked_by=None, cancel_reason="")


def _waiting(proposal: Proposal, reason: str) -> Proposal:
    """The proposal as it is now, under the lock, if it can still be cancelled."""
    if not reason.strip():
        raise Refused("Give a reason.")
    database.lock(RECORDS)
    current = Proposal.objects.get(pk=proposal.pk)
    if current.change and current.change.applied:
        raise Refused("The change is already in force. Propose another interval instead.")
    if not current.waiting:
        raise Refused(f"That no longer applies: the proposal is {current.state}.")
    return current
