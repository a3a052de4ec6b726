"""A trial's history: each act is signed, and goes into the audit trail."""

from __future__ import annotations

from relweb.core import audit
from relweb.core.models import User

from ..models import Trial, TrialStep


def record(
    trial: Trial, state: str, action: TrialStep.Action, user: User | None, comment: str
) -> None:
    """Save the trial in a state, which may be the one that it is in, and sign the step."""
    before = {} if action == TrialStep.Action.SUBMITTED else {"state": str(trial.state)}
    trial.state = state
    trial.save()
    signature = str(user or audit.NOBODY)
    trial.steps.create(user=user, signature=signature, action=action, comment=comment)
    after = {"state": str(state), "checksum": trial.evidence.checksum if trial.evidence else ""}
    audit.record(user, f"{action} a trial", trial, before=before, after=after, reason=comment)
