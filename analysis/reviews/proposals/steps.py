"""A proposal's history: each act is signed, and goes into the audit trail."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from relweb.core import audit
from relweb.core.models import User

from ..models import Proposal, Step
from .notices import announce


def change_state(
    proposal: Proposal,
    state: Proposal.State,
    user: User | None,
    comment: str,
    details: Mapping[str, Any] | None = None,
) -> None:
    """Save the proposal in a new state, and record the step."""
    before = {"state": proposal.state}
    proposal.state = state
    proposal.save()
    after = {"state": state.value, **(details or {})}
    record_step(proposal, user, Step.Action[state.name], comment, before, after)
    if state not in (Proposal.State.APPROVED, Proposal.State.HELD):
        end_approval(proposal)


def end_approval(proposal: Proposal) -> None:
    """Delete the change that an approval left waiting or held, and forget what hung on it."""
    proposal.recheck, proposal.cancel_asked_by, proposal.cancel_reason = None, None, ""
    change, proposal.change, proposal.held_reason = proposal.change, None, ""
    proposal.save()
    if change:
        change.delete()


def record_step(
    proposal: Proposal,
    user: User | None,
    action: Step.Action,
    comment: str,
    before: Mapping[str, Any],
    after: Mapping[str, Any],
) -> None:
    drafting = action in (Step.Action.DRAFTED, Step.Action.EDITED)
    Step.objects.create(
        proposal=proposal,
        user=user,
        signature=str(user or audit.NOBODY),
        action=action,
        comment=comment,
        evidence=None if drafting else proposal.evidence,
    )
    audit.record(user, f"{action} a proposal", proposal, before=before, after=after, reason=comment)
    announce(proposal, user, action, comment)
