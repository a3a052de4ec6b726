"""The pages of changes that need a second person."""

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from relweb.core.accounts.access import Request
from relweb.core.accounts.roles import Role
from relweb.core.accounts.ties import recent_ties
from relweb.core.errors import Refused
from relweb.core.lists.listing import Choice, Column, Listing, own_page
from relweb.core.web.forms import Prose

from ..control import decisions, queue
from ..control.effects import Row
from ..models import WaitingChange

MOST_ROWS = 2000


class DecisionForm(forms.Form):
    comment = Prose(label="Reason or comment", required=False)


def change_list(request: Request) -> HttpResponseBase:
    states = {state.value: (str(state.label), Q(state=state)) for state in WaitingChange.State}
    listing = Listing(
        "changes",
        WaitingChange.objects.select_related("author", "decider").defer("effect").order_by("-pk"),
        [
            Column("Change", str, sort="pk", link=own_page),
            Column("State", WaitingChange.get_state_display, sort="state"),
            Column("Effect", "summary"),
            Column("Reason", "reason"),
            Column("Asked", "created"),
            Column("By", "author__username"),
            Column("Decided by", "decider__username"),
        ],
        search=["subject", "reason"],
        choices=[Choice("state", "State", states)],
        empty="Nothing has had to wait. Edit a part or a grade, and a loosening appears here.",
    )
    lead = "Whatever lets a unit fly longer before its task waits here for a second person."
    return listing.respond(request, title="Other changes", lead=lead)


def detail(request: Request, pk: int) -> HttpResponse:
    change, user = get_object_or_404(WaitingChange, pk=pk), request.user
    summary, rows = change.summary, [Row(*row) for row in change.effect]
    review, obstacle, ties = None, "", change.ties
    may_decide = change.waiting and Role.REVIEWER in user.roles and change.author != user
    if change.waiting:
        try:
            review = decisions.review(change)
            summary, rows = review.effect.sentence, review.effect.rows
        except Refused as error:
            obstacle = str(error)
    if may_decide and change.author:
        ties = " ".join(recent_ties(user, change.author))
    is_theirs = change.waiting and decisions.may_sign_or_withdraw(change, user)
    context = {
        "title": str(change),
        "change": change,
        "standing": queue.standing(change),
        "summary": summary,
        "review": review,
        "obstacle": obstacle,
        "ties": ties,
        "rows": rows[:MOST_ROWS],
        "more_rows": max(0, len(rows) - MOST_ROWS),
        "form": DecisionForm(),
        "may_approve": may_decide and change.signed and review,
        "may_reject": may_decide and change.signed,
        "may_sign": is_theirs and not change.signed,
        "may_withdraw": is_theirs,
    }
    return render(request, "fleet/change.html", context)


@require_POST
def act(request: Request, pk: int) -> HttpResponse:
    change = get_object_or_404(WaitingChange, pk=pk)
    form, data = DecisionForm(request.POST), request.POST
    try:
        if not form.is_valid():
            raise Refused(" ".join(map(str, form.errors["comment"])))
        comment = form.cleaned_data["comment"]
        if "approve" in data:
            decisions.approve(pk, request.user, data.get("checksum", ""), comment)
        elif "reject" in data:
            decisions.reject(pk, request.user, comment)
        elif "sign" in data:
            decisions.sign(pk, request.user, comment)
        elif "withdraw" in data:
            decisions.withdraw(pk, request.user, comment)
    except Refused as error:
        messages.error(request, str(error))
    return redirect(change)


def after_saving(
    request: Request, waiting: WaitingChange | None, done: str, page: object
) -> object:
    """Return where to go after an edit: to the change if it waits, or else to `page`."""
    if waiting:
        return waiting
    messages.success(request, done)
    return page
