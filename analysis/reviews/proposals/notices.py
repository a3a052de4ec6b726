"""Who hears of each step in a proposal's life, and in what words."""

from __future__ import annotations

from relweb.core.models import User
from relweb.core.notices.services import notify, reviewers

from ..models import Proposal, Step

Action = Step.Action
NEWS = {
    Action.SUBMITTED: "waits for a decision. It was submitted",
    Action.APPROVED: "was approved",
    Action.RETURNED: "was returned",
    Action.REJECTED: "was rejected",
    Action.WITHDRAWN: "was withdrawn",
    Action.SUPERSEDED: "was superseded",
    Action.HELD: "is held, and waits for a new decision",
    Action.CANCEL_ASKED: "waits for a decision on cancelling it. That was asked for",
    Action.CANCEL_DECLINED: "still stands. Cancelling it was declined",
    Action.CANCELLED: "was cancelled",
}
FOR_REVIEWERS = (Action.SUBMITTED, Action.HELD, Action.CANCEL_ASKED, Action.CANCELLED)


def announce(proposal: Proposal, user: User | None, action: Action, comment: str) -> None:
    """Tell those whom a step concerns, except the one who took it."""
    # When the system submits fresh evidence, the notice of the hold has said so already.
    if action not in NEWS or (action == Action.SUBMITTED and user is None):
        return
    people = [proposal.author, proposal.cancel_asked_by]
    approval_lapsed = action == Action.SUPERSEDED and proposal.change_id
    if action in FOR_REVIEWERS or approval_lapsed:
        people += reviewers()
    by = f" by {user}" if user else ""
    text = f"{proposal} {NEWS[action]}{by}. {comment}".strip()
    notify((person for person in people if person != user), text, proposal.get_absolute_url())
