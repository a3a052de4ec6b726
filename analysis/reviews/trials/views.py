"""The trial pages."""

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from fleet.models import Part
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.lists.listing import Choice, Column, Listing, own_page, page_of
from relweb.core.templatetags.display import badge
from relweb.core.web.forms import Prose, ReasonForm
from relweb.core.web.pages import form_page, posted

from ..models import Trial, TrialSerial
from . import planning, wording, workflow


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices={"approve": "approve", "reject": "reject"})
    checksum = forms.CharField(widget=forms.HiddenInput)
    comment = Prose()


def trial_list(request: Request) -> HttpResponseBase:
    states = {key: (label, Q(state=key)) for key, label in Trial.State.choices}
    heavy = ("study__life_data", "study__charts", "study__result", "study__facts")
    listing = Listing(
        "trials",
        Trial.objects.select_related("part", "author", "study").defer(*heavy).order_by("-pk"),
        [
            Column("Trial", "id", link=own_page, show=lambda trial: f"Trial {trial.pk}"),
            Column("Part", "part", link=page_of("part"), sort="part__number"),
            Column("From", "interval", numeric=True),
            Column("To", "age", numeric=True),
            Column("Unit", "unit"),
            Column(
                "State",
                lambda trial: wording.state_badge(trial).text,
                sort="state",
                show=lambda trial: badge(*wording.state_badge(trial)),
            ),
            Column("Author", "author__username"),
            Column("Started", "started"),
        ],
        search=["part__number", "part__name", "author__username"],
        choices=[Choice("state", "State", states)],
        empty="No trials yet. A planner proposes one on the page of a part that lacks evidence.",
    )
    return listing.respond(request, title="Trials")


@only(Role.PLANNER)
def new(request: Request, pk: int) -> HttpResponse:
    part, form = get_object_or_404(Part, pk=pk), ReasonForm(posted(request))
    title, template = f"Propose a trial of {part}", "reviews/trials/new.html"
    try:
        # The real draw is made, and shown, only once the trial is on record.
        trial, rows = planning.plan(part, seed="")
    except Refused as error:
        return render(request, template, {"title": title, "part": part, "refusal": str(error)})
    return form_page(
        request,
        form,
        lambda: workflow.propose(part, request.user, form.cleaned_data["reason"]),
        title=title,
        template=template,
        part=part,
        study=trial.study,
        headline=wording.headline(trial, rows),
        plan=wording.plan(trial),
        earlier=wording.earlier_trials(trial),
    )


def detail(request: Request, pk: int) -> HttpResponseBase:
    trial = get_object_or_404(Trial.objects.select_related("part", "study", "author"), pk=pk)
    rows = list(trial.serials.all())
    serial_page = reverse("part-serial", args=[trial.part_id])
    states = {
        key: (label, lambda row, key=key: row.state == key)
        for key, label in TrialSerial.State.choices
    }
    listing = Listing(
        f"serials of trial {trial.pk}",
        rows,
        [
            Column(
                "Serial",
                "serial",
                link=lambda row: f"{serial_page}?{urlencode({'number': row.serial})}",
            ),
            Column(
                "State",
                lambda row: wording.serial_badge(trial, row).text,
                sort="state",
                show=lambda row: badge(*wording.serial_badge(trial, row)),
            ),
            Column("Group", "group"),
            Column("Drawn on aircraft", "aircraft"),
            Column(f"Age when drawn ({trial.unit})", "joined_at", numeric=True),
            Column(f"Age ({trial.unit})", "age", numeric=True),
            Column("Note", "note"),
        ],
        search=["serial", "group", "aircraft"],
        choices=[Choice("state", "State", states)],
    )
    checksum = trial.evidence.checksum if trial.evidence else ""
    return listing.respond(
        request,
        "reviews/trials/trial.html",
        title=str(trial),
        trial=trial,
        study=trial.study,
        state=wording.state_badge(trial),
        own=trial.author == request.user,
        updating=trial.live and trial.part.derived != trial.part.revision,
        headline=wording.headline(trial, rows),
        standing=wording.standing(trial, rows),
        plan=wording.plan(trial),
        earlier=wording.earlier_trials(trial),
        passed=sum(row.state == TrialSerial.State.PASSED for row in rows),
        needed=wording.passes_needed(trial),
        checksum=checksum,
        form=DecisionForm(initial={"checksum": checksum}),
    )


@require_POST
@only(Role.REVIEWER)
def decide(request: Request, pk: int) -> HttpResponse:
    trial, form = get_object_or_404(Trial, pk=pk), DecisionForm(request.POST)
    if not form.is_valid():
        messages.error(request, "Choose Approve or Reject, and give a comment.")
        return redirect(trial)
    decision, checksum, comment = (form.cleaned_data[name] for name in form.fields)
    try:
        workflow.decide(trial, request.user, decision == "approve", comment, checksum)
    except Refused as error:
        messages.error(request, str(error))
    else:
        messages.success(request, "Your decision is on record.")
    return redirect(trial)


@only(*Role)
def stop(request: Request, pk: int) -> HttpResponse:
    trial, form = get_object_or_404(Trial, pk=pk), ReasonForm(posted(request))

    def save() -> Trial:
        workflow.stop(trial, request.user, form.cleaned_data["reason"])
        return trial

    if trial.submitted:
        return form_page(request, form, save, title=f"Withdraw {trial}", button="Withdraw")
    lead = (
        "Its serials go back on the part's interval at once, and those past it are then overdue. "
        "A stopped trial cannot start again."
    )
    return form_page(request, form, save, title=f"Stop {trial}", button="Stop the trial", lead=lead)


def evidence(request: Request, pk: int) -> HttpResponse:
    """The frozen evidence, byte for byte, so that anyone can check its SHA-256."""
    trial = get_object_or_404(Trial, pk=pk, evidence__isnull=False)
    assert trial.evidence
    disposition = {"Content-Disposition": f'attachment; filename="trial-{trial.pk}.json"'}
    return HttpResponse(trial.evidence.text, "application/json", headers=disposition)
