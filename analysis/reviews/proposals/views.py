"""The proposal pages."""

from typing import Any

from django.contrib import messages
from django.db.models import F, Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fleet.models import Part
from relweb.core.accounts.access import Request, only, require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.lists.listing import Choice, Column, Listing, own_page, page_of
from relweb.core.templatetags.display import badge
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from ...engine.decisions.policy import Task
from ...studies.models import Study
from ...studies.presenting import before_and_after, present
from ..models import Proposal, Step
from ..schedule.calendar_use import calendar_note
from . import cancelling, way_back, wording, workflow
from .departures import departures
from .forms import CancelAnswerForm, DecisionForm, ProposalForm
from .interval_changes import shortens


def proposal_list(request: Request) -> HttpResponseBase:
    heavy = ("impact", "study__life_data", "study__charts", "study__result")
    states = {key: (label, Q(state=key)) for key, label in Proposal.State.choices}
    outdated = Q(state__in=Proposal.OPEN, study__revision__lt=F("part__revision"))
    listing = Listing(
        "proposals",
        Proposal.objects.select_related("part", "author", "study", "change")
        .defer(*heavy)
        .order_by("-pk"),
        [
            Column(
                "Proposal", "id", link=own_page, show=lambda proposal: f"Proposal {proposal.pk}"
            ),
            Column("Part", "part", link=page_of("part"), sort="part__number"),
            Column("From", "previous", numeric=True),
            Column("To", "interval", numeric=True),
            Column("Unit", "part__unit"),
            Column(
                "State",
                lambda proposal: wording.state_badge(proposal).text,
                sort="state",
                show=lambda proposal: badge(*wording.state_badge(proposal)),
            ),
            Column("Author", "author__username"),
            Column("Drafted", "created"),
            Column("Effective", "change__effective"),
        ],
        search=["part__number", "part__name", "author__username"],
        choices=[Choice("state", "State", states | {"outdated": ("Outdated", outdated)})],
        empty="No proposals yet. A planner makes one from a part's study.",
    )
    return listing.respond(request, title="Proposals")


@only(Role.PLANNER)
def edit(request: Request, pk: int | None = None, study: int | None = None) -> HttpResponse:
    if pk:
        proposal = get_object_or_404(Proposal, pk=pk)
        workflow.require_author(proposal, request.user)
    else:
        proposal = Proposal(study=get_object_or_404(Study, pk=study))
    result = proposal.study.result
    if not (result and result["review"] and proposal.study.part):
        raise Refused(
            "A proposal needs a finished study of a part with a grade, interval and ladder."
        )
    form = ProposalForm(posted(request), proposal, result["review"], result["unit"])
    return form_page(
        request,
        form,
        lambda: workflow.save(proposal, request.user, form.cleaned_data, "submit" in request.POST),
        title=f"Propose a new interval for {proposal.study.title}",
        template="reviews/proposal_form.html",
        study=proposal.study,
        calendar_note=calendar_note(proposal.study.part, result["review"]["interval"]),
        departures=departures(
            proposal.study, result["review"]["interval"], result["review"]["first_interval"]
        ),
        **present(result, proposal.study.choices),
    )


def detail(request: Request, pk: int) -> HttpResponse:
    proposal = get_object_or_404(
        Proposal.objects.select_related("part", "study__job", "author", "change"), pk=pk
    )
    study, user = proposal.study, request.user
    if request.method == "POST":
        require(user, Role.REVIEWER)
    checksum = proposal.evidence.checksum if proposal.evidence else ""
    form = DecisionForm(posted(request), checksum, workflow.waiting_shortening(proposal))
    context: dict[str, Any] = {
        "proposal": proposal,
        "study": study,
        "state": wording.state_badge(proposal),
        "own": proposal.author == user,
        "steps": proposal.steps.select_related("evidence").defer("evidence__data"),
        "last_step": proposal.steps.filter(action=Step.Action.RETURNED).last(),
        "impact": proposal.impact,
        "overdue_summary": wording.overdue_summary(proposal.impact),
        "change_summary": wording.change_summary(
            str(proposal.part),
            proposal.part.symbol,
            proposal.previous,
            proposal.interval,
            proposal.first_interval,
        ),
        "cancel_request": wording.cancel_request(proposal),
        "byline": wording.byline(proposal),
    }
    if study.result and study.result["review"]:
        context |= present(study.result, study.choices)
        charts = study.charts or {}
        context["lead_chart"] = charts.get("records") or charts.get("reliability")
        context["inspected"] = study.result["review"]["policy"]["task"] == Task.INSPECTION
        context["outcomes"] = before_and_after(study.result, proposal.interval)
        context["departures"] = departures(study, proposal.interval, proposal.first_interval)

    def decide() -> Proposal:
        workflow.decide(proposal, user, **form.cleaned_data)
        return proposal

    return form_page(
        request,
        form,
        decide,
        title=str(proposal),
        done="Your decision is on record.",
        template="reviews/proposal.html",
        **context,
    )


@require_POST
@only(Role.PLANNER)
def refresh(request: Request, pk: int) -> HttpResponse:
    proposal = get_object_or_404(Proposal, pk=pk)
    workflow.refresh(proposal, request.user)
    messages.info(request, "The part is being studied again. Read the result, then submit anew.")
    return redirect(proposal)


def withdraw(request: Request, pk: int) -> HttpResponse:
    proposal, form = get_object_or_404(Proposal, pk=pk), ReasonForm(posted(request))
    if proposal.author != request.user:
        require(request.user, Role.ADMIN)

    def save() -> Proposal:
        workflow.withdraw(proposal, request.user, form.cleaned_data["reason"])
        return proposal

    return form_page(request, form, save, title=f"Withdraw {proposal}", button="Withdraw")


@only(*Role)
def cancel(request: Request, pk: int) -> HttpResponse:
    proposal, form = get_object_or_404(Proposal, pk=pk), ReasonForm(posted(request))

    def save() -> Proposal:
        if cancelling.cancel(proposal, request.user, form.cleaned_data["reason"]):
            messages.success(request, "The change is cancelled.")
        return proposal

    lead, button = "The interval in force will stay as it is.", "Cancel the change"
    if proposal.waiting and shortens(proposal):
        lead = (
            "Cancelling a shortening lets units fly longer, so another reviewer must agree. "
            "Until then, the shortening stands."
        )
        button = "Ask to cancel"
    return form_page(request, form, save, title=f"Cancel {proposal}", button=button, lead=lead)


@only(Role.REVIEWER)
def answer_cancel(request: Request, pk: int) -> HttpResponse:
    proposal, form = get_object_or_404(Proposal, pk=pk), CancelAnswerForm(posted(request))

    def save() -> Proposal:
        cancelling.answer(proposal, request.user, **form.cleaned_data)
        return proposal

    return form_page(
        request,
        form,
        save,
        title=f"Cancel {proposal}?",
        done="Your decision is on record.",
        lead=wording.cancel_request(proposal) or "Nobody is asking to cancel this change.",
    )


@require_POST
@only(Role.PLANNER)
def draft_way_back(request: Request, pk: int) -> HttpResponse:
    return redirect(way_back.draft(get_object_or_404(Part, pk=pk), request.user))
