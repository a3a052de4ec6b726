"""Approved changes: put in force on their date, or called off."""

from __future__ import annotations

import math

from django.db import transaction
from django.utils import timezone

from fleet.models import IntervalChange, Part
from fleet.revisions import RECORDS, outdate
from relweb.core import audit, database

from ..models import Proposal
from .departures import lengthens
from .steps import change_state

INTERVALS = ("interval", "first_interval")


def apply_due_changes() -> None:
    """Put approved intervals in force once their date has come."""
    waiting = IntervalChange.objects.filter(applied=False, effective__lte=timezone.localdate())
    if not waiting.exists():
        return
    with transaction.atomic():
        database.lock(RECORDS)
        for change in waiting.select_related("part"):
            if _overtaken(change):
                call_off(
                    change,
                    "The part's interval, task, target or limit changed before the effective date.",
                )
            else:
                _put_in_force(change)


def call_off(change: IntervalChange, reason: str) -> None:
    """Delete a change that is not yet in force, and supersede its proposal."""
    proposal = change.proposal
    proposal.change = None
    change_state(proposal, Proposal.State.SUPERSEDED, None, reason)
    change.delete()


def _overtaken(change: IntervalChange) -> bool:
    """Whether the part has changed since the study in a way that voids the approval."""
    part, facts = change.part, change.proposal.study.facts
    policy = facts["policy"]
    if part.symbol != facts["unit"]:
        return True
    if any(getattr(part, name) != policy[name] for name in (*INTERVALS, "task")):
        return True
    stricter = part.grade and part.grade.target > policy["target"]
    if stricter and lengthens(policy, change.interval, change.first_interval):
        return True
    return max(change.interval, change.first_interval or 0) > (part.limit or math.inf)


def _put_in_force(change: IntervalChange) -> None:
    part = change.part
    before = audit.snapshot(part, INTERVALS)
    part.interval, part.first_interval = change.interval, change.first_interval
    part.save(update_fields=INTERVALS)
    outdate(Part.objects.filter(pk=part.pk))
    IntervalChange.objects.filter(pk=change.pk).update(applied=True)
    audit.record(
        change.user,
        "Put an interval in force",
        part,
        before=before,
        after=audit.snapshot(part, INTERVALS),
        reason=f"{change.proposal}, approved by {change.user}",
    )
