"""The job that studies a part again before an approved extension comes into force."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fleet.ledger.store import ledger_of
from fleet.ledger.types import Ledger
from fleet.models import IntervalChange, Part
from fleet.revisions import RECORDS
from relweb.core import database
from relweb.core.errors import Refused
from relweb.core.jobs.running import Attempt

from ...studies import running as studies
from ...studies.made_better import weigh
from ...studies.models import Study
from ..ages import Ages
from ..models import Proposal, Step
from . import evidence, interval_changes, support
from .impact import impact_of
from .steps import record_step
from .unearned import stopped_since


def run(attempt: Attempt, change: int) -> None:
    """Put the change in force if its evidence still holds, and hold it if not.

    If this job fails, `apply_due_changes` holds the change.
    """
    waiting = interval_changes.waiting_changes().filter(pk=change)
    found = waiting.first()
    if not found:
        with attempt.finishing():
            return
    proposal, part = found.proposal, found.part
    if part.lacks:
        raise Refused(f"The part has no {' or '.join(part.lacks)}.")
    fresh = Study(title=str(part), note=part.note, part=part, choices=proposal.study.choices)
    ledger = ledger_of(part)
    studies.freeze(fresh, part, None if fresh.choices.get("date_to") else ledger)
    studies.work_out(fresh, attempt.progress)
    weigh(fresh, part, ledger)
    reasons = _reasons(proposal, fresh, ledger)
    impact = {}
    if reasons:
        proposal.study = fresh
        impact = impact_of(proposal)

    with attempt.finishing():
        database.lock(RECORDS)
        # If the part has changed once more, the scheduler asks for another check.
        current = waiting.filter(part__revision=part.revision).first()
        if not current or stopped_since(fresh):
            return
        if not interval_changes.call_off_if_overtaken(current):
            fresh.save()
            if reasons:
                _hold(current.proposal, fresh, impact, " ".join(reasons))
            else:
                _confirm(current, fresh)


def _reasons(proposal: Proposal, fresh: Study, ledger: Ledger) -> list[str]:
    """Sentences that say why the approval no longer stands, or none if it does."""
    seen, approved = proposal.study, Ages.of(proposal)
    # Release 1.0.0 kept no bounds from the records, so its lives are worked out again for those.
    assert seen.result
    outmoded = "records" not in seen.result["review"] and not support.proves(seen, approved)
    then = _redone(seen, seen.choices) if outmoded else seen
    reasons = support.weakened(then, fresh, approved)
    if not reasons and seen.choices:
        # A narrowed or assumed study may be blind to the new failures.
        whole = _whole(proposal.part, ledger)
        if found := support.weakened(_redone(seen, {}), whole, approved):
            reasons = ["This is for the whole part, without the planner's choices.", *found]
    return stopped_since(seen) + reasons + support.newly_left_out(seen, fresh, approved)


def _redone(study: Study, choices: Mapping[str, Any]) -> Study:
    """An unsaved study of the same frozen lives."""
    again = Study(choices=choices, facts=study.facts, life_data=study.life_data)
    studies.work_out(again, brief=True)
    return again


def _whole(part: Part, ledger: Ledger) -> Study:
    study = Study(part=part)
    studies.freeze(study, part, ledger)
    studies.work_out(study, brief=True)
    return study


def _confirm(change: IntervalChange, fresh: Study) -> None:
    comment = f"The part changed after approval. Study {fresh.pk} shows that the evidence holds."
    record_step(change.proposal, None, Step.Action.CHECKED, comment, {}, {"study": fresh.pk})
    interval_changes.put_in_force(change, change.proposal)


def _hold(proposal: Proposal, fresh: Study, impact: dict[str, Any], reason: str) -> None:
    """Hold the proposal, with fresh evidence for the next decision to be bound to."""
    interval_changes.hold(proposal, reason)
    before = {"study": proposal.study_id}
    proposal.study, proposal.impact = fresh, impact
    frozen = evidence.freeze(proposal)
    frozen.save()
    proposal.evidence = frozen
    proposal.save()
    after = {"study": fresh.pk, "checksum": frozen.checksum}
    comment = "This is the evidence as it stood when the change was held."
    record_step(proposal, None, Step.Action.SUBMITTED, comment, before, after)
