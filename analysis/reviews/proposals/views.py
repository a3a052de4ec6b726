"""The proposal pages and the evidence report."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import F, Q
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from relweb.core.accounts.access import Request, only, require
from relweb.core.errors import Refused
from relweb.core.lists.listing import Choice, Column, Listing, own_page, page_of
from relweb.core.templatetags.display import badge
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from ...studies.models import Study
from ...studies.presenting import before_and_after, present
from ...studies.rows import Row
from ..forms import DecisionForm, ProposalForm
from ..models import Proposal
from . import evidence, reproduction, workflow

TONES = {"approved": "good", "rejected": "bad", "returned": "warn", "submitted": "fine"}
# The report is one file with its scripts inside. The sandbox keeps them away from the site.
REPORT_POLICY = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


def state_of(proposal: Proposal) -> tuple[str, str]:
    if proposal.outdated:
        return "warn", f"{proposal.get_state_display()}, outdated"
    return TONES.get(proposal.state, "idle"), proposal.get_state_display()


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
                "State", lambda p: state_of(p)[1], sort="state", show=lambda p: badge(*state_of(p))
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


@only("planner")
def edit(request: Request, pk: int | None = None, study: int | None = None) -> HttpResponse:
    proposal = (
        get_object_or_404(Proposal, pk=pk)
        if pk
        else Proposal(study=get_object_or_404(Study, pk=study))
    )
    if pk:
        workflow.require_author(proposal, request.user)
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
        departures=evidence.departures(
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
        require(user, "reviewer")
    checksum = proposal.evidence.checksum if proposal.evidence else ""
    form = DecisionForm(posted(request), initial={"checksum": checksum})
    context: dict[str, Any] = {
        "proposal": proposal,
        "study": study,
        "state": state_of(proposal),
        "own": proposal.author == user,
        "steps": proposal.steps.select_related("evidence").defer("evidence__data"),
        "last_step": proposal.steps.filter(action="Returned").last(),
        "impact": proposal.impact,
    }
    if study.result and study.result["review"]:
        context |= present(study.result, study.choices)
        context["outcomes"] = before_and_after(study.result, proposal.interval)
        context["departures"] = evidence.departures(
            study, proposal.interval, proposal.first_interval
        )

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
@only("planner")
def refresh(request: Request, pk: int) -> HttpResponse:
    proposal = get_object_or_404(Proposal, pk=pk)
    workflow.refresh(proposal, request.user)
    messages.info(request, "The part is being studied again. Read the result, then submit anew.")
    return redirect(proposal)


def withdraw(request: Request, pk: int) -> HttpResponse:
    proposal, form = get_object_or_404(Proposal, pk=pk), ReasonForm(posted(request))
    if proposal.author != request.user:
        require(request.user, "admin")

    def save() -> Proposal:
        workflow.withdraw(proposal, request.user, form.cleaned_data["reason"])
        return proposal

    return form_page(request, form, save, title=f"Withdraw {proposal}", button="Withdraw")


def report(request: Request, pk: int) -> HttpResponse:
    """The evidence of the last submission, or of an earlier one named by its checksum."""
    proposal = get_object_or_404(Proposal, pk=pk)
    submissions = proposal.steps.filter(action="Submitted")
    if "checksum" in request.GET:
        submissions = submissions.filter(evidence__checksum=request.GET["checksum"])
    step = submissions.last()
    if not (step and step.evidence):
        raise Http404("A proposal has evidence once it is submitted.")
    if not evidence.intact(step.evidence):
        raise Refused("The stored evidence no longer matches its checksum. Tell an admin.")
    content, assets = step.evidence.content, Path(settings.ASSETS) / "static"
    study, lives = content["study"], [Row(*row) for row in content["lives"]]
    context = {
        **content,
        **present(study["result"], study["choices"]),
        "charts": study["charts"],
        "departures": content["proposal"]["departures"],
        "outcomes": before_and_after(study["result"], content["proposal"]["interval"]),
        "lives": lives,
        "lives_csv": reproduction.lives_csv(lives),
        "command": reproduction.command(study["choices"], study["facts"]["policy"]),
        "left_out": [life for life in lives if life.left_out],
        "evidence": step.evidence,
        "latest": proposal.evidence_id == step.evidence_id,
        "state": state_of(proposal)[1],
        "effective": proposal.change and proposal.change.effective,
        "steps": proposal.steps.select_related("evidence").defer("evidence__data"),
        "style": (assets / "relweb.css").read_text("utf-8"),
        "scripts": [
            path.read_text("utf-8") for path in (Path(settings.PLOTLY_JS), assets / "charts.js")
        ],
        "standalone": True,
    }
    response = HttpResponse(render_to_string("reviews/report.html", context))
    response["Content-Security-Policy"] = REPORT_POLICY
    if "download" in request.GET:
        response["Content-Disposition"] = f'attachment; filename="proposal-{pk}-evidence.html"'
    return response
