"""Approved changes: put in force on their date, held, or called off."""

from __future__ import annotations

import math

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fleet.models import IntervalChange, Part
from fleet.models.parts import LEDGER_RULES
from fleet.revisions import RECORDS, outdate
from relweb.core import audit, database
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.models import Job

from ...engine.decisions.policy import Task
from ..ages import Ages
from ..jobs import JobKind
from ..models import Proposal, Trial
from .steps import change_state
from .unearned import stopped_since

INTERVALS = ("interval", "first_interval")
OVERTAKEN = "The part's interval, unit, task, target or limit changed before the effective date."


def waiting_changes() -> QuerySet[IntervalChange]:
    """The changes that are approved, and neither held nor in force."""
    return IntervalChange.objects.filter(applied=False, proposal__state=Proposal.State.APPROVED)


def extends(proposal: Proposal) -> bool:
    """Whether either task would come later than under the policy that was studied."""
    return Ages.of(proposal).exceeds(Ages.stated(proposal.study.facts["policy"]))


def shortens(proposal: Proposal) -> bool:
    """Whether either task would come sooner. A proposal can both extend and shorten."""
    return Ages.stated(proposal.study.facts["policy"]).exceeds(Ages.of(proposal))


def apply_due_changes() -> None:
    """Put approved intervals in force once their date has come, or have them checked first."""
    due = waiting_changes().filter(effective__lte=timezone.localdate())
    due = due.exclude(proposal__recheck__state__in=Job.ACTIVE)
    if not due.exists():
        return
    with transaction.atomic():
        database.lock(RECORDS)
        for change in due.select_related("part"):
            if extends(change.proposal):
                _extend(change)
            else:
                _shorten(change)


def call_off(change: IntervalChange, reason: str) -> None:
    """Supersede the proposal of a change that is not yet in force, which deletes the change."""
    change_state(change.proposal, Proposal.State.SUPERSEDED, None, reason)


def hold(proposal: Proposal, reason: str) -> None:
    """Keep an approved extension out of force, and hand it back to the reviewers."""
    proposal.held_reason, proposal.cancel_asked_by, proposal.cancel_reason = reason, None, ""
    change_state(proposal, Proposal.State.HELD, None, reason)
    _keep_shorter_half(proposal)


def call_off_if_overtaken(change: IntervalChange) -> bool:
    """Return whether an approved extension was void, and so has been called off."""
    if not _overtaken(change):
        return False
    _keep_shorter_half(change.proposal)
    call_off(change, OVERTAKEN)
    return True


def _overtaken(change: IntervalChange) -> bool:
    """Whether the part has changed since the study in a way that voids an approved extension."""
    part, facts = change.part, change.proposal.study.facts
    policy = facts["policy"]
    if part.symbol != facts["unit"]:
        return True
    if any(getattr(part, name) != policy[name] for name in (*INTERVALS, "task")):
        return True
    if part.grade and part.grade.target > policy["target"]:
        return True
    return max(Ages.of(change)) > (part.limit or math.inf)


def put_in_force(change: IntervalChange, proposal: Proposal) -> None:
    part = change.part
    before = audit.snapshot(part, INTERVALS)
    change.previous, change.applied = part.interval, True
    change.save()
    part.interval, part.first_interval = change.interval, change.first_interval
    part.save(update_fields=INTERVALS)
    outdate(Part.objects.filter(pk=part.pk))
    Proposal.objects.filter(change=change).update(cancel_asked_by=None, cancel_reason="")
    audit.record(
        change.user,
        "Put an interval in force",
        part,
        before=before,
        after=audit.snapshot(part, INTERVALS),
        reason=f"{proposal}, approved by {change.user}",
    )


def _extend(change: IntervalChange) -> None:
    part, proposal = change.part, change.proposal
    job = proposal.recheck
    if call_off_if_overtaken(change):
        return
    # The part's review may yet stop the trial that earned the extension.
    if part.derived != part.revision and part.trials.filter(state__in=Trial.LIVE).exists():
        return
    unchanged = part.revision == proposal.study.revision and part.ledger_rules >= LEDGER_RULES
    if job and job.state in (Job.State.FAILED, Job.State.CANCELLED):
        cause = job.error or "The check was cancelled."
        hold(proposal, f"The evidence could not be checked again. {cause}")
    elif unchanged and not stopped_since(proposal.study):
        put_in_force(change, proposal)
    else:
        title, link = f"Checking the evidence of {proposal}", proposal.get_absolute_url()
        job = queueing.draft(
            JobKind.RECHECK, title, link, queue=Queue.BULK, priority=1, change=change.pk
        )
        proposal.recheck = queueing.submit(job)[0]
        proposal.save(update_fields=["recheck"])


def _shorten(change: IntervalChange) -> None:
    """Put in force as much of a shortening as is still one.

    Otherwise one person could be rid of it by taking an hour off the interval in force.
    """
    if ages := _still_shorter(change.proposal):
        change.interval, change.first_interval = ages.interval, ages.first_interval
        put_in_force(change, change.proposal)
    else:
        call_off(change, OVERTAKEN)


def _keep_shorter_half(proposal: Proposal) -> None:
    """Where a stopped extension also brings one task forward, put that much in force."""
    if proposal.change and shortens(proposal) and (ages := _still_shorter(proposal)):
        half = IntervalChange(
            part=Part.objects.get(pk=proposal.part_id),
            interval=ages.interval,
            first_interval=ages.first_interval,
            effective=proposal.change.effective,
            user=proposal.change.user,
            reason=f"Only what {proposal} shortens.",
        )
        put_in_force(half, proposal)


def _still_shorter(proposal: Proposal) -> Ages | None:
    """The approved ages, none later than today's, or None if that would shorten nothing."""
    part = proposal.part
    if part.symbol != proposal.study.facts["unit"] or not part.interval:
        return None
    ages = Ages.of(proposal).capped(Ages.of(part))
    if part.task != Task.INSPECTION:
        ages = Ages(ages.interval, ages.interval)
    return None if ages == Ages.of(part) else ages
