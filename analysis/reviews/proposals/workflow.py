"""A proposal's life from draft to decision, with every rule about who may do what, and when."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date
from enum import StrEnum
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from fleet.models import IntervalChange, Part
from fleet.revisions import RECORDS
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.accounts.ties import with_ties
from relweb.core.errors import Refused
from relweb.core.models import User

from ...engine.decisions.policy import Task
from ...studies import services as studies
from ..ages import Ages
from ..models import Proposal, Step
from . import evidence
from .departures import departures
from .impact import impact_of
from .interval_changes import apply_due_changes, call_off, shortens, waiting_changes
from .steps import change_state, end_approval, record_step

State = Proposal.State
FIELDS = ("interval", "first_interval", *evidence.TEXT_FIELDS)
OUTDATED = (
    "The part's records, grade or interval have changed since this study. Its author must refresh "
    "the proposal."
)


class Decision(StrEnum):
    APPROVE = "approve"
    RETURN = "return"
    REJECT = "reject"


STATE_AFTER = {Decision.RETURN: State.RETURNED, Decision.REJECT: State.REJECTED}


def require_author(proposal: Proposal, user: User) -> None:
    """Raise unless the user wrote the proposal, so that nobody can shape one and approve it."""
    if proposal.author != user:
        raise PermissionDenied("Only its author can change a proposal.")


def save(proposal: Proposal, user: User, values: Mapping[str, Any], submit: bool) -> Proposal:
    """Return the proposal, saved. `submit` freezes its evidence and hands it to the reviewers."""
    require(user, Role.PLANNER)
    if proposal.pk:
        require_author(proposal, user)
    study = proposal.study
    if not (study.part and study.result and study.result["review"] and study.charts is not None):
        raise Refused(
            "A proposal needs a finished study of a part with a grade, interval and ladder."
        )
    if study.outdated:
        raise Refused(OUTDATED if proposal.pk else "This study is outdated. Study the part again.")
    proposal.part, proposal.author = study.part, user
    proposal.previous = study.result["review"]["policy"]["interval"]
    before = audit.snapshot(proposal, FIELDS) if proposal.pk else {}
    for name in FIELDS:
        setattr(proposal, name, values.get(name, getattr(proposal, name)))
    _check_intervals(proposal)
    if submit:
        _check_reasons(proposal)
    proposal.impact = impact_of(proposal)

    with transaction.atomic():
        database.lock(RECORDS)
        if proposal.pk and _locked(proposal, Proposal.EDITABLE).study_id != study.pk:
            raise Refused("The proposal has been refreshed meanwhile. Open it again.")
        if not Part.objects.filter(pk=study.part_id or 0, revision=study.revision or 0).exists():
            raise Refused(OUTDATED)
        proposal.save()
        action = Step.Action.EDITED if before else Step.Action.DRAFTED
        after, comment = audit.snapshot(proposal, FIELDS), ""
        if submit:
            frozen = evidence.freeze(proposal)
            frozen.save()
            proposal.evidence, proposal.state = frozen, State.SUBMITTED
            proposal.save()
            action, comment = Step.Action.SUBMITTED, proposal.justification
            after["checksum"] = frozen.checksum
        record_step(proposal, user, action, comment, before, after)
    return proposal


@transaction.atomic
def refresh(proposal: Proposal, user: User) -> None:
    """Study the part again with the same choices. The proposal is then a draft, to submit anew."""
    require(user, Role.PLANNER)
    database.lock(RECORDS)
    require_author(proposal, user)
    proposal = _locked(proposal, Proposal.OPEN)
    before = {"state": proposal.state, "study": proposal.study_id}
    proposal.study = studies.study_part(proposal.part, user, proposal.study.choices)
    proposal.state, proposal.evidence, proposal.impact = State.DRAFT, None, {}
    proposal.previous = proposal.part.interval or proposal.previous
    end_approval(proposal)
    proposal.save()
    after = {"state": proposal.state, "study": proposal.study_id}
    record_step(proposal, user, Step.Action.REFRESHED, "", before, after)


@transaction.atomic
def withdraw(proposal: Proposal, user: User, reason: str) -> None:
    database.lock(RECORDS)
    proposal = _locked(proposal, Proposal.OPEN)
    if proposal.author != user:
        require(user, Role.ADMIN)
    change_state(proposal, State.WITHDRAWN, user, reason)


@transaction.atomic
def decide(
    proposal: Proposal,
    user: User,
    decision: Decision,
    comment: str,
    checksum: str,
    effective: date | None = None,
    drop_shortening: int | None = None,
) -> None:
    """Record a reviewer's decision. `checksum` is that of the evidence which they had read.

    `drop_shortening` is the number of an approved shortening that they agree to give up for it.
    """
    require(user, Role.REVIEWER)
    # Under this lock no import, edit or other decision can slip in between the checks and the act.
    database.lock(RECORDS)
    proposal = _locked(proposal, Proposal.UNDECIDED)
    if proposal.author == user:
        raise PermissionDenied("Nobody may decide on their own proposal. Ask another reviewer.")
    if not comment.strip():
        raise Refused("Give a comment with the decision.")
    if not (proposal.evidence and proposal.evidence.checksum == checksum):
        raise Refused("The proposal was submitted again since you opened it. Read it once more.")
    if decision == Decision.APPROVE:
        _approve(proposal, user, comment, effective, drop_shortening)
    else:
        change_state(proposal, STATE_AFTER[decision], user, comment)


def waiting_shortening(proposal: Proposal) -> Proposal | None:
    """The part's approved shortening that is not yet in force, which approving this would drop."""
    others = (change.proposal for change in waiting_changes().filter(part=proposal.part_id))
    return next((other for other in others if other != proposal and shortens(other)), None)


def _check_shortening(proposal: Proposal, effective: date, agreed: int | None) -> None:
    """Raise if an approved shortening would be undone or put off without the reviewer's say."""
    other = waiting_shortening(proposal)
    if not (other and other.change) or other.pk == agreed:
        return
    if Ages.of(proposal).exceeds(Ages.of(other)) or effective > other.change.effective:
        raise Refused(
            f"{other} is an approved shortening that takes effect on {other.change.effective}. "
            "This approval would drop it, and let units fly longer. Tick the box if you mean that."
        )


def _approve(
    proposal: Proposal,
    user: User,
    comment: str,
    effective: date | None,
    drop_shortening: int | None,
) -> None:
    assert proposal.evidence
    if proposal.outdated:
        raise Refused(OUTDATED)
    if not evidence.intact(proposal.evidence):
        raise Refused("The stored evidence no longer matches its checksum. Tell an admin.")
    today = timezone.localdate()
    effective = effective or today
    if effective < today:
        raise Refused("The effective date cannot be in the past.")
    _check_shortening(proposal, effective, drop_shortening)
    end_approval(proposal)
    agreed = proposal.evidence.content["proposal"]
    # A change that is still waiting for its date gives way to this later decision.
    for change in waiting_changes().filter(part=proposal.part):
        call_off(change, f"{proposal} was approved in its place.")
    proposal.change = IntervalChange.objects.create(
        part=proposal.part,
        previous=proposal.part.interval,
        interval=agreed["interval"],
        first_interval=agreed["first_interval"],
        effective=effective,
        user=user,
        reason=comment,
    )
    details = {"effective": effective, "checksum": proposal.evidence.checksum}
    change_state(proposal, State.APPROVED, user, with_ties(comment, user, proposal.author), details)
    for other in proposal.part.proposals.filter(state__in=Proposal.OPEN):
        change_state(other, State.SUPERSEDED, None, f"{proposal} was approved.")
    apply_due_changes()


def _check_intervals(proposal: Proposal) -> None:
    """Raise unless the part may have these intervals. Drops a first one that adds nothing."""
    part = proposal.part
    assert part.ladder
    if part.task != Task.INSPECTION or proposal.first_interval == proposal.interval:
        proposal.first_interval = None
    ages = {proposal.interval, proposal.first_interval or proposal.interval}
    if not ages <= {*part.ladder.rungs, part.interval, part.first_interval}:
        raise Refused("An interval must be a rung of the part's ladder.")
    if (proposal.interval, proposal.first_interval) == (part.interval, part.first_interval):
        raise Refused("That is the interval already in force.")
    if part.limit and max(ages) > part.limit:
        raise Refused(
            f"The mandatory limit is {part.limit:,.10g} {part.symbol}, and is never extended."
        )


def _check_reasons(proposal: Proposal) -> None:
    """Raise unless the proposal says all that a submission must."""
    if proposal.maintenance_ready is None or proposal.supply_ready is None:
        raise Refused("Say whether maintenance and supply can support the change.")
    supported = proposal.maintenance_ready and proposal.supply_ready
    if not supported and not proposal.support_note:
        raise Refused("Say in the note what maintenance or supply lacks.")
    found = departures(proposal.study, proposal.interval, proposal.first_interval)
    if found and not proposal.justification.strip():
        raise Refused(f"This needs a justification. {' '.join(found)}")


def _locked(proposal: Proposal, states: Collection[str]) -> Proposal:
    """The proposal as it is now, if it is still in one of the states."""
    current = Proposal.objects.get(pk=proposal.pk)
    if current.state not in states:
        raise Refused(f"That no longer applies: the proposal is {current.state}.")
    return current
