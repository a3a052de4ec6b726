"""What waits for a person, as the home page lists it."""

from django.db.models import F, Q, QuerySet
from django.urls import reverse

from fleet.control import queue
from fleet.models import Part, Upload
from relweb.core.accounts.roles import Role
from relweb.core.models import User
from relweb.core.notices import mail

from .. import registers
from ..models import Proposal
from ..trials.waiting import trials_waiting_for

MOST_WAITING = 8
VERBS: dict[str, str] = {
    Proposal.State.DRAFT: "Finish",
    Proposal.State.RETURNED: "Answer the reviewer on",
    Proposal.State.SUBMITTED: "Refresh outdated",
    Proposal.State.HELD: "Refresh held",
}


def waiting_for(user: User) -> list[tuple[str, str]]:
    """A sentence and a link for each thing that waits for this person."""
    items = []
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


def incomplete_parts() -> QuerySet[Part]:
    return Part.objects.filter(Q(grade=None) | Q(interval=None) | Q(ladder=None))
