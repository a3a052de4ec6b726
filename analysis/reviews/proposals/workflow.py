"""A proposal's life. Every rule about who may do what, and when, is here and nowhere else."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from fleet.models import IntervalChange, Part
from fleet.revisions import RECORDS, outdate
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.errors import Refused
from relweb.core.models import User

from ...studies import services as studies
from ..models import Proposal, Step
from . import evidence

State = Proposal.State
DECISIONS = {"approve": State.APPROVED, "return": State.RETURNED, "reject": State.REJECTED}
FIELDS = ("interval", "first_interval", *evidence.TEXT_FIELDS)
OUTDATED = (
    "The part's records, grade or interval have changed since this study. Its author must refresh "
    "the proposal."
)


def require_author(proposal: Proposal, user: User) -> None:
    """With one author, nobody can shape a proposal and then approve it."""
    if proposal.author != user:
        raise PermissionDenied("Only its author can change a proposal.")


def save(proposal: Proposal, user: User, values: Mapping[str, Any], submit: bool) -> Proposal:
    """Create or edit a draft, and with `submit` freeze its evidence and hand it to the
    reviewers.
    """
    require(user, "planner")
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
    _check(proposal, submit)
    proposal.impact = evidence.impact(proposal)

    with transaction.atomic():
        database.lock(RECORDS)
        if proposal.pk and _locked(proposal, Proposal.EDITABLE).study_id != study.pk:
            raise Refused("The proposal has been refreshed meanwhile. Open it again.")
        if not Part.objects.filter(pk=study.part_id or 0, revision=study.revision or 0).exists():
            raise Refused(OUTDATED)
        proposal.save()
        action, changes = (
            "Edited" if before else "Drafted",
            (before, audit.snapshot(proposal, FIELDS)),
        )
        if submit:
            frozen = evidence.freeze(proposal)
            frozen.save()
            proposal.evidence, proposal.state, action = frozen, State.SUBMITTED, "Submitted"
            proposal.save()
            changes[1]["checksum"] = frozen.checksum
        _step(proposal, user, action, proposal.justification if submit else "", *changes)
    return proposal


@transaction.atomic
def refresh(proposal: Proposal, user: User) -> None:
    """Study the part again with the same choices. The proposal is then a draft, to submit anew."""
    require(user, "planner")
    database.lock(RECORDS)
    require_author(proposal, user)
    proposal = _locked(proposal, Proposal.OPEN)
    before = {"state": proposal.state, "study": proposal.study_id}
    proposal.study = studies.study_part(proposal.part, user, proposal.study.choices)
    proposal.state, proposal.evidence, proposal.impact = State.DRAFT, None, {}
    proposal.previous = proposal.part.interval or proposal.previous
    proposal.save()
    _step(
        proposal,
        user,
        "Refreshed",
        "",
        before,
        {"state": proposal.state, "study": proposal.study_id},
    )


@transaction.atomic
def withdraw(proposal: Proposal, user: User, reason: str) -> None:
    database.lock(RECORDS)
    proposal = _locked(proposal, Proposal.OPEN)
    if proposal.author != user:
        require(user, "admin")
    _move(proposal, State.WITHDRAWN, user, reason)


@transaction.atomic
def decide(
    proposal: Proposal,
    user: User,
    decision: str,
    comment: str,
    checksum: str,
    effective: date | None = None,
) -> None:
    """`checksum` is that of the evidence which the reviewer had before them."""
    require(user, "reviewer")
    # Under this lock no import, edit or other decision can slip in between the checks and the act.
    database.lock(RECORDS)
    proposal = _locked(proposal, [State.SUBMITTED])
    if proposal.author == user:
        raise PermissionDenied("Nobody may decide on their own proposal. Ask another reviewer.")
    if not comment.strip():
        raise Refused("Give a comment with the decision.")
    if not (proposal.evidence and proposal.evidence.checksum == checksum):
        raise Refused("The proposal was submitted again since you opened it. Read it once more.")
    if decision != "approve":
        _move(proposal, DECISIONS[decision], user, comment)
        return

    if proposal.outdated:
        raise Refused(OUTDATED)
    if not evidence.intact(proposal.evidence):
        raise Refused("The stored evidence no longer matches its checksum. Tell an admin.")
    today = timezone.localdate()
    if (effective := effective or today) < today:
        raise Refused("The effective date cannot be in the past.")
    agreed = proposal.evidence.content["proposal"]
    # A change that is still waiting for its date gives way to this later decision.
    for change in proposal.part.intervals.filter(applied=False):
        _call_off(change, f"{proposal} was approved in its place.")
    proposal.change = IntervalChange.objects.create(
        part=proposal.part,
        previous=proposal.part.interval,
        interval=agreed["interval"],
        first_interval=agreed["first_interval"],
        effective=effective,
        user=user,
        reason=comment,
    )
    _move(proposal, State.APPROVED, user, comment, {"effective": effective, "checksum": checksum})
    for other in proposal.part.proposals.filter(state__in=Proposal.OPEN):
        _move(other, State.SUPERSEDED, None, f"{proposal} was approved.")
    apply_due_changes()


def apply_due_changes() -> None:
    """Put approved intervals in force once their date has come."""
    waiting = IntervalChange.objects.filter(applied=False, effective__lte=timezone.localdate())
    if not waiting.exists():
        return
    with transaction.atomic():
        database.lock(RECORDS)
        for change in waiting.select_related("part"):
            part, policy = change.part, change.proposal.study.facts["policy"]
            names = ("interval", "first_interval")
            moved = part.symbol != change.proposal.study.facts["unit"] or any(
                getattr(part, name) != policy[name] for name in (*names, "task")
            )
            stricter = (
                part.grade
                and part.grade.target > policy["target"]
                and evidence.lengthens(policy, change.interval, change.first_interval)
            )
            over = max(change.interval, change.first_interval or 0) > (part.limit or float("inf"))
            if moved or stricter or over:
                _call_off(
                    change,
                    "The part's interval, task, target or limit changed before the effective date.",
                )
                continue
            before = audit.snapshot(part, names)
            part.interval, part.first_interval = change.interval, change.first_interval
            part.save(update_fields=names)
            outdate(Part.objects.filter(pk=part.pk))
            IntervalChange.objects.filter(pk=change.pk).update(applied=True)
            after, reason = (
                audit.snapshot(part, names),
                f"{change.proposal}, approved by {change.user}",
            )
            audit.record(
                change.user,
                "Put an interval in force",
                part,
                before=before,
                after=after,
                reason=reason,
            )


def _check(proposal: Proposal, submit: bool) -> None:
    part = proposal.part
    assert part.ladder
    if part.task != "inspection" or proposal.first_interval == proposal.interval:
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
    if not submit:
        return
    if proposal.maintenance_ready is None or proposal.supply_ready is None:
        raise Refused("Say whether maintenance and supply can support the change.")
    if not (proposal.maintenance_ready and proposal.supply_ready or proposal.support_note):  # noqa: RUF021
        raise Refused("Say in the note what maintenance or supply lacks.")
    found = evidence.departures(proposal.study, proposal.interval, proposal.first_interval)
    if found and not proposal.justification.strip():
        raise Refused(f"This needs a justification. {' '.join(found)}")


def _locked(proposal: Proposal, states: Collection[str]) -> Proposal:
    """The proposal as it is now, if it is still in one of the states."""
    current = Proposal.objects.get(pk=proposal.pk)
    if current.state not in states:
        raise Refused(f"That no longer applies: the proposal is {current.state}.")
    return current


def _call_off(change: IntervalChange, reason: str) -> None:
    proposal = change.proposal
    proposal.change = None
    _move(proposal, State.SUPERSEDED, None, reason)
    change.delete()


def _move(
    proposal: Proposal,
    state: State,
    user: User | None,
    comment: str,
    more: Mapping[str, Any] | None = None,
) -> None:
    before, proposal.state = {"state": proposal.state}, state
    proposal.save()
    _step(proposal, user, str(state.label), comment, before, {"state": state.value, **(more or {})})


def _step(
    proposal: Proposal,
    user: User | None,
    action: str,
    comment: str,
    before: Mapping[str, Any],
    after: Mapping[str, Any],
) -> None:
    Step.objects.create(
        proposal=proposal,
        user=user,
        signature=str(user or audit.NOBODY),
        action=action,
        comment=comment,
        evidence=None if action in ("Drafted", "Edited") else proposal.evidence,
    )
    audit.record(user, f"{action} a proposal", proposal, before=before, after=after, reason=comment)
