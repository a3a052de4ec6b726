"""What waits for a person, as the home page lists it."""

from django.db.models import F, Q, QuerySet
from django.urls import reverse

from fleet.control import queue
from fleet.models import IntervalChange, Part, Upload
from relweb.core.accounts.roles import Role
from relweb.core.models import User
from relweb.core.notices import mail

from ...engine.decisions.verdict import Action
from .. import registers
from ..models import DueItem, Proposal, Verdict
from ..models.schedule import overdue
from ..trials.waiting import trials_waiting_for
from .columns import study_page
from .standing import FILTERS

MOST_WAITING, MOST_MISSES = 8, 3
VERBS: dict[str, str] = {
    Proposal.State.DRAFT: "Finish",
    Proposal.State.RETURNED: "Answer the reviewer on",
    Proposal.State.SUBMITTED: "Refresh outdated",
    Proposal.State.HELD: "Refresh held",
}


def waiting_for(user: User) -> list[tuple[str, str]]:
    """A sentence and a link for each thing that waits for this person."""
    items = _misses_to_answer() + _overdue() if Role.PLANNER in user.roles else []
    proposals = Proposal.objects.select_related("part").defer("impact").order_by("pk")
    stale = Q(study__revision__lt=F("part__revision"))
    if Role.REVIEWER in user.roles:
        ready = proposals.filter(~stale, state=Proposal.State.SUBMITTED).exclude(author=user)
        items += [(f"Decide on {p}", p.get_absolute_url()) for p in ready[:MOST_WAITING]]
        held = proposals.filter(~stale, state=Proposal.State.HELD).exclude(author=user)
        items += [(f"Decide again on held {p}", p.get_absolute_url()) for p in held[:MOST_WAITING]]
        asked = proposals.filter(cancel_asked_by__isnull=False).exclude(cancel_asked_by=user)
        items += [(f"Decide on cancelling {p}", p.get_absolute_url()) for p in asked[:MOST_WAITING]]
    mine = proposals.filter(
        Q(state__in=Proposal.EDITABLE) | stale, author=user, state__in=Proposal.OPEN
    )
    items += [(f"{VERBS[p.state]} {p}", p.get_absolute_url()) for p in mine[:MOST_WAITING]]
    items += trials_waiting_for(user)[:MOST_WAITING]
    items += queue.waiting_for(user)
    items += registers.all_items(registers.WAITING, user)
    uploads = Upload.objects.filter(user=user, state=Upload.State.CHECKED).only("name")
    items += [(f"Accept or discard {u.name}", u.get_absolute_url()) for u in uploads[:MOST_WAITING]]
    if Role.ADMIN in user.roles and (count := incomplete_parts().count()):
        items.append(
            (f"Parts with no grade, interval or ladder: {count:,}", reverse("grading-queue"))
        )
    if Role.ADMIN in user.roles and (count := mail.stuck().count()):
        items.append((f"Mail is stuck. Unsent notices: {count:,}", reverse("unsent-mail")))
    return items


def _misses_to_answer() -> list[tuple[str, str]]:
    """The parts that miss their targets and have no change on its way, the worst first."""
    coming = Proposal.objects.filter(state__in=Proposal.OPEN).values("part")
    approved = IntervalChange.objects.filter(applied=False, proposal__state=Proposal.State.APPROVED)
    verdicts = (
        Verdict.objects.filter(FILTERS["misses"][1])
        .exclude(part__in=coming)
        .exclude(part__in=approved.values("part"))
        .select_related("part")
        .order_by("-urgency", "pk")
    )
    found = list(verdicts[: MOST_MISSES + 1])
    items = []
    for verdict in found[:MOST_MISSES]:
        if verdict.action == Action.SHORTEN:
            text = f"Propose a shorter interval for {verdict.part.number}"
        else:
            text = f"Look into why {verdict.part.number} misses its target"
        items.append((text, study_page(verdict)))
    if len(found) > MOST_MISSES:
        items.append(("More parts miss their targets", f"{reverse('home')}?verdict=misses"))
    return items


def _overdue() -> list[tuple[str, str]]:
    count = DueItem.objects.filter(overdue()).count()
    address = f"{reverse('due')}?when=overdue"
    return [(f"Overdue tasks to plan: {count:,}", address)] if count else []


def incomplete_parts() -> QuerySet[Part]:
    return Part.objects.filter(Q(grade=None) | Q(interval=None) | Q(ladder=None))
