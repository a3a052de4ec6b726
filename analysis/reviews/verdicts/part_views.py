"""A part's page and the choices that its reviews use."""

from typing import Any

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode

from fleet.grading import suggest
from fleet.ledger.store import ledger_of
from fleet.ledger.types import Life
from fleet.models import Part, Serial
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from ...studies.choices import described
from ...studies.models import HEAVY, Study
from ..models import Proposal, Verdict
from ..schedule.calendar_use import calendar_note
from ..trials.planning import on_part_page
from . import wording
from .fleet_review import set_standing_choices

MOST_STUDIES = 5
SHOWN = {
    "failures": ("Failures", lambda life: life.upper is not None),
    "survivors": ("Survivors", lambda life: life.upper is None),
    "aside": ("Set aside", lambda life: life.set_aside),
}


def detail(request: Request, pk: int) -> HttpResponseBase:
    part = get_object_or_404(Part.objects.select_related("grade", "ladder"), pk=pk)
    ledger = ledger_of(part)
    verdict = Verdict.objects.filter(part=part).select_related("job").first()
    serial_page = reverse("part-serial", args=[pk])

    def number(life: Life) -> str:
        return ledger.unnamed.get(life.serial, life.serial)

    listing = Listing(
        f"lives of {part.number}",
        ledger.lives,
        [
            Column(
                "Serial",
                "serial",
                link=lambda life: f"{serial_page}?{urlencode({'number': number(life)})}",
            ),
            Column("Outcome", "outcome"),
            *(
                Column(f"{age.capitalize()} ({part.symbol})", age, numeric=True)
                for age in ("entry", "lower", "upper")
            ),
            Column("Mode", "mode"),
            Column("Group", "group"),
            Column("Began", "started"),
            Column("Last record", "ended"),
            Column("Set aside", "fault"),
        ],
        search=["serial", "mode", "group"],
        choices=[Choice("show", "Show", SHOWN)],
        empty="No lives yet. Upload a log that names this part.",
    )
    failures = sum(life.upper is not None for life in ledger.usable)
    history = part.intervals.select_related("user", "proposal__author").order_by(
        "-effective", "-pk"
    )
    studies = part.studies.exclude(user=None).defer(*HEAVY).select_related("user").order_by("-pk")
    context: dict[str, Any] = {
        "title": str(part),
        "part": part,
        "verdict": verdict,
        "trials": on_part_page(part),
        "suggestion": suggest(part),
        "lives_summary": wording.lives_summary(
            failures, len(ledger.usable) - failures, len(ledger.set_aside)
        ),
        "notes": len(ledger.notes),
        "history": [
            (wording.history_entry(change, part.symbol), change.reason) for change in history
        ],
        "proposals": part.proposals.filter(state__in=Proposal.OPEN).select_related("author"),
        "studies": [wording.study_entry(study) for study in studies[:MOST_STUDIES]],
    }
    if verdict:
        verdict.part = part
        context |= {"standing": wording.standing(verdict), "choices": described(verdict.choices)}
        if verdict.current and verdict.study:
            result = verdict.study.result or {}
            context |= {"review": result.get("review"), "advice": result.get("advice")}
    advised = verdict.interval if verdict and verdict.current else None
    context["calendar_note"] = calendar_note(part, None if advised == part.interval else advised)
    return listing.respond(request, "reviews/part.html", **context)


def serial_by_number(request: Request, pk: int) -> HttpResponse:
    return redirect(get_object_or_404(Serial, part=pk, number=request.GET.get("number", "")))


@only(Role.PLANNER)
def adopt(request: Request, pk: int) -> HttpResponse:
    """Make a study's choices, or none, the ones that the fleet review uses for its part."""
    study = get_object_or_404(Study, pk=pk, part__isnull=False)
    form, part = ReasonForm(posted(request)), study.part
    assert part

    def save() -> Part:
        set_standing_choices(part, study.choices, request.user, form.cleaned_data["reason"])
        return part

    return form_page(
        request,
        form,
        save,
        title=f"Use these choices in every review of {part}",
        lead=" ".join(described(study.choices)) or "The review goes back to its defaults.",
    )
