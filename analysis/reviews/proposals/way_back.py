"""Drafting the proposal that takes back an interval which the records fault."""

from __future__ import annotations

from django.db import transaction

from fleet.models import Part
from fleet.revisions import RECORDS
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User
from relweb.core.templatetags.display import plain

from ...studies import services as studies
from .. import watch
from ..models import Proposal, Step, Verdict
from .impact import impact_of
from .steps import record_step
from .workflow import FIELDS

BEING_REVIEWED = "The part is being reviewed again. Try once more when its verdict is there."


def draft(part: Part, user: User) -> Proposal:
    """Return a draft of the way back, or the proposal for it that is already on its way."""
    require(user, Role.PLANNER)
    proposal = _unsaved(part, user)
    proposal.impact = impact_of(proposal)
    with transaction.atomic():
        database.lock(RECORDS)
        if not Part.objects.filter(pk=part.pk, revision=proposal.study.revision or 0).exists():
            raise Refused(BEING_REVIEWED)
        if existing := watch.remedy(proposal.part, user):
            return existing
        proposal.save()
        if proposal.study.charts is None:
            studies.complete(proposal.study)
        record_step(proposal, user, Step.Action.DRAFTED, "", {}, audit.snapshot(proposal, FIELDS))
    return proposal


def _unsaved(part: Part, user: User) -> Proposal:
    verdict = Verdict.objects.filter(part=part).first()
    if not (verdict and verdict.current and verdict.study and verdict.study.result):
        raise Refused(BEING_REVIEWED)
    review = verdict.study.result["review"]
    change = watch.changes_in_force().filter(part=part).first()
    misses = review and (review["misses"] or review["alert"] or verdict.whole_part_misses)
    if not (change and misses):
        raise Refused("The records do not fault a changed interval of this part.")
    ages = watch.way_back(change)
    if not ages:
        raise Refused("No shorter interval is advised. Open the part's study to see why.")
    return Proposal(
        part=change.part,
        study=verdict.study,
        author=user,
        previous=change.interval,
        interval=ages.interval,
        first_interval=ages.first_interval,
        justification=f"The records miss the target at {plain(change.interval)} {part.symbol}, "
        f"which has been in force since {plain(change.effective)}.",
    )
