"""The pages of alert levels, and of the sets in which they are approved."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from django.db.models import F, Max, Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import capfirst

from fleet.models import Part
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing, own_page
from relweb.core.notices.services import reviewers
from relweb.core.templatetags.display import badge, number
from relweb.core.web.pages import form_page, posted

from ...engine.wording.numbers import counted
from ...forecasts.from_records.months import month_start
from . import forms, level_sets, showing, waiting, wording
from .judging import approved, engine_level, series_of
from .models import Level, LevelSet
from .months import key_of, month_of, this_month
from .reminders import expiring

SEARCH = ["part__number", "part__name", "chapter"]
BY_NAME = (F("part__number").asc(nulls_first=True), "chapter")
KINDS = Choice(
    "kind", "Kind", {"part": ("Parts", ~Q(part=None)), "chapter": ("Chapters", Q(part=None))}
)
FLAGS = {
    "higher": ("Higher than before", Q(higher=True)),
    "rising": ("Baseline is rising", Q(rising=True)),
    "kept": ("Old level kept", Q(kept=True)),
}


def _from_baseline(name: str) -> Callable[[Level], float | None]:
    return lambda level: getattr(engine_level(level).baseline, name) if level.baseline else None


def _rate_column(label: str, value: str | Callable[[Level], float | None]) -> Column:
    read = Column("", value).of
    return Column(label, value, show=lambda level: number(read(level), 3), numeric=True)


NAME = Column("Part or chapter", "name", link=own_page, sort="part__number")
LEVEL = (_rate_column("Level", "rate"), Column("Unit", "per", sort=""))
NOTES = Column("Notes", lambda level: " ".join(wording.level_notes(level)))


def level_list(request: Request) -> HttpResponseBase:
    now = this_month()
    unjudged = Q(pk__in=waiting.unjudged().values("pk"))
    rows = approved().filter(Q(renewed=False) | Q(last__gte=now) | unjudged)
    shown = {
        "current": ("In force", Q(first__lte=now, last__gte=now)),
        "expiring": ("Expired or in its last month", Q(renewed=False, last__lte=now)),
        "expired": ("Expired", Q(renewed=False, last__lt=now)),
        "unjudged": ("Months that cannot be judged", unjudged),
        **FLAGS,
    }
    listing = Listing(
        "alert levels",
        rows.select_related("part").defer("history").order_by(*BY_NAME, "first"),
        [
            NAME,
            Column(
                "State",
                lambda level: wording.level_badge(level).text,
                show=lambda level: badge(*wording.level_badge(level)),
            ),
            *LEVEL,
            Column("Method", wording.method_of),
            Column("From", lambda level: key_of(level.first), sort="first"),
            Column("To", lambda level: key_of(level.last), sort="last"),
            NOTES,
        ],
        search=SEARCH,
        choices=[Choice("show", "Show", shown), KINDS],
        empty="No level has been approved, so no alert can open. A planner presses Set levels, "
        "and a reviewer approves them.",
    )
    in_force = approved().filter(first__lte=now, last__gte=now)
    return listing.respond(
        request,
        "programme/alerts/levels.html",
        title="Alert levels",
        parts=Part.objects.count(),
        watched_parts=in_force.exclude(part=None).count(),
        watched_chapters=in_force.filter(part=None).count(),
        notes=waiting.level_notes(),
        open_sets=LevelSet.objects.filter(state__in=LevelSet.OPEN).order_by("pk"),
    )


def level_page(request: Request, pk: int) -> HttpResponse:
    level = get_object_or_404(Level.objects.select_related("part", "set"), pk=pk)
    since = month_of(level.history[0][0]) if level.history else level.set.starts
    judged = showing.judged_months(
        level, series_of(level), min(since, month_start(this_month(), -12))
    )
    notes = [note for note in wording.level_notes(level) if note != level.problem]
    if level.baseline and level.chapter and level.members != _members(level.chapter):
        notes.append("The chapter has gained or lost parts since this level was set.")
    context = {
        "title": f"Alert level of {level.name}",
        "level": level,
        "badge": wording.level_badge(level),
        "sentence": wording.level_sentence(level),
        "notes": notes,
        "method": wording.method_of(level),
        "baseline": engine_level(level).baseline if level.baseline else None,
        "others": approved().filter(level.subject.rows).exclude(pk=pk).order_by("-first"),
    }
    return render(
        request, "programme/alerts/level.html", context | showing.months_context(level, judged)
    )


def set_list(request: Request) -> HttpResponseBase:
    listing = Listing(
        "level sets",
        LevelSet.objects.select_related("author", "decided_by", "part").order_by("-pk"),
        [
            Column("Set", lambda chosen: capfirst(str(chosen)), link=own_page, sort="id"),
            Column("State", "state", show=LevelSet.get_state_display),
            Column("For", lambda c: str(c.part or c.chapter or c.get_scope_display())),
            Column("First month", lambda chosen: key_of(chosen.starts), sort="starts"),
            Column("Method", wording.method_of),
            Column("Proposed by", "author__username"),
            Column("Decided by", "decided_by__username"),
            Column("Reason", "reason"),
        ],
        search=["reason", "part__number", "chapter"],
        empty="No levels have been proposed. A planner presses Set levels on the Levels tab.",
    )
    return listing.respond(request, title="Level sets")


def set_page(request: Request, pk: int) -> HttpResponseBase:
    chosen = get_object_or_404(LevelSet.objects.select_related("author", "job"), pk=pk)
    counts = level_sets.counts_of(chosen)
    rows = chosen.levels.select_related("part").defer("history")
    shown = FLAGS | {"lacking": ("Too little history", ~Q(problem=""))}
    listing = Listing(
        "levels of the set",
        rows.order_by("-higher", "-rising", "problem", *BY_NAME),
        [
            NAME,
            Column("Months", _from_baseline("months"), numeric=True),
            Column("Removals", _from_baseline("removals"), numeric=True),
            _rate_column("Past rate", _from_baseline("rate")),
            _rate_column("Old level", "old_rate"),
            *LEVEL,
            NOTES,
        ],
        search=SEARCH,
        choices=[Choice("show", "Show", shown), KINDS],
        empty="No part or chapter is in this set. Import a removal log, or start the set later.",
    )
    return listing.respond(
        request,
        "programme/alerts/set.html",
        title=capfirst(str(chosen)),
        set=chosen,
        counts=counts,
        sentence=wording.set_sentence(chosen, counts),
        method=wording.method_of(chosen),
        baseline=counted(chosen.baseline_months, "month"),
        no_reviewer=not reviewers(but=chosen.author).exists(),
        propose_form=forms.ProposeForm(),
        decide_form=forms.DecideForm(),
    )


@only(Role.PLANNER)
def new_set(request: Request) -> HttpResponse:
    return _set_form(request, None)


@only(Role.PLANNER)
def change_level(request: Request, pk: int) -> HttpResponse:
    return _set_form(request, get_object_or_404(Level, pk=pk))


@only(Role.PLANNER)
def propose(request: Request, pk: int) -> HttpResponse:
    chosen, form = get_object_or_404(LevelSet, pk=pk), forms.ProposeForm(posted(request))

    def save() -> LevelSet:
        level_sets.submit(chosen, request.user, form.cleaned_data["reason"])
        return chosen

    return form_page(request, form, save, title=f"Propose {chosen}", button="Propose")


@only(Role.REVIEWER)
def decide(request: Request, pk: int) -> HttpResponse:
    chosen, form = get_object_or_404(LevelSet, pk=pk), forms.DecideForm(posted(request))

    def save() -> LevelSet:
        approve = form.cleaned_data["decision"] == "approve"
        level_sets.decide(chosen, request.user, approve, form.cleaned_data["comment"])
        return chosen

    return form_page(request, form, save, title=f"Decide on {chosen}", button="Decide")


@only(Role.PLANNER, Role.ADMIN)
def withdraw(request: Request, pk: int) -> HttpResponse:
    chosen = get_object_or_404(LevelSet, pk=pk)

    def save() -> str:
        level_sets.withdraw(chosen, request.user)
        return reverse("levels")

    form, title = forms.ConfirmForm(posted(request)), f"Withdraw {chosen}"
    return form_page(request, form, save, title=title, button="Withdraw", done="Withdrawn.")


def _set_form(request: Request, level: Level | None) -> HttpResponse:
    initial: dict[str, object] = {"starts": _usual_start(), "keep_lower": level is None}
    if level:
        initial |= {"starts": this_month(), "method": level.method}
    form = forms.LevelSetForm(posted(request), single=level is not None, initial=initial)

    def save() -> LevelSet:
        part, chapter = (level.part, level.chapter) if level else (None, "")
        return level_sets.draft(request.user, part=part, chapter=chapter, **form.cleaned_data)

    return form_page(
        request,
        form,
        save,
        title=f"Change the level of {level.name}" if level else "Set alert levels",
        button="Work out the levels",
        lead="You see the levels before you propose them. They count once a reviewer approves.",
    )


def _usual_start() -> date:
    """The month after those that expire, or else last month, which is the one to report on."""
    if last := expiring().aggregate(last=Max("last"))["last"]:
        return max(month_start(last, 1), month_start(this_month(), -6))
    return this_month() if approved().exists() else month_start(this_month(), -1)


def _members(chapter: str) -> list[int]:
    return sorted(part.pk for part in Part.objects.only("system") if part.chapter == chapter)
