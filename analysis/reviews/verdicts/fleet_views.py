"""The home page, which is the fleet review, and the due list."""

from datetime import timedelta
from typing import Any

from django.db.models import Count, F, Q
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from fleet.grading import suggest
from fleet.models import Grade, Part, Upload
from fleet.views.records import narrowed, updating
from relweb import __version__
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing, page_of
from relweb.core.models import Job, User
from relweb.core.templatetags.display import badge, chance, number, plain

from ...engine.families import LABELS
from ...studies.presenting import verdict_badge
from ..models import DueItem, Proposal, Verdict
from ..schedule import control_points
from .fleet_review import MISSES

CURRENT = Q(revision=F("part__revision"), version=__version__)
STOPPED = Q(job__state__in=[Job.State.FAILED, Job.State.CANCELLED])
FILTERS = {
    "misses": ("Misses its target", CURRENT & Q(urgency__gte=MISSES)),
    "shorten": ("Shorten", CURRENT & Q(action="shorten")),
    "keep": ("Keep", CURRENT & Q(action="keep")),
    "extend": ("Extend", CURRENT & Q(action="extend")),
    "few": ("Too few failures", CURRENT & Q(action="insufficient_data")),
    "none": ("No verdict", CURRENT & Q(action="")),
    "alert": ("Removal rate alert", CURRENT & Q(rate_alert=True)),
    "outdated": ("Being reviewed", ~CURRENT & ~STOPPED),
    "failed": ("Review failed", ~CURRENT & STOPPED),
}
MOST_WAITING = 8


def standing(verdict: Verdict) -> tuple[str, str]:
    """The verdict's tone and words. An outdated one shows neither its verdict nor its figures."""
    if not verdict.current:
        asked = verdict.requested == verdict.part.revision
        stopped = (
            asked and verdict.job and verdict.job.state in (Job.State.FAILED, Job.State.CANCELLED)
        )
        return ("warn", "Review failed") if stopped else ("idle", "Being reviewed")
    if not verdict.action:
        return "idle", f"No {' or '.join(verdict.part.lacks)}"
    return verdict_badge(verdict.action, verdict.meets_target, verdict.alert)


def home(request: Request) -> HttpResponseBase:
    def fresh(name: str) -> Any:
        return lambda verdict: getattr(verdict, name) if verdict.current else None

    def bounds(verdict: Verdict) -> str:
        known = verdict.current and verdict.lower is not None
        return f"{chance(verdict.lower)} – {chance(verdict.upper)}" if known else ""

    def notes(verdict: Verdict) -> str:
        first_due = verdict.part.first_due
        first_shortened = bool(first_due and (verdict.first_interval or first_due) < first_due)
        found = {
            "first inspection too late": first_shortened,
            "no rung meets the target": verdict.meets_target is False,
            "removal rate alert": verdict.rate_alert,
            "planner's choices": verdict.choices,
            f"{verdict.warnings} warning{'s' * (verdict.warnings > 1)}": verdict.warnings,
        }
        return "; ".join(
            text for text, holds in found.items() if holds and verdict.current
        ).capitalize()

    def intervals(row: Verdict | Part, unit: str) -> str:
        if not row.interval:
            return ""
        shown = f"{plain(row.interval)} {unit}"
        if row.first_interval in (None, row.interval):
            return shown
        return format_html("{} <small>first {} {}</small>", shown, plain(row.first_interval), unit)

    def study(verdict: Verdict) -> str:
        shown = verdict.current and verdict.study_id
        return (
            reverse("study", args=[verdict.study_id]) if shown else verdict.part.get_absolute_url()
        )

    def part_cell(verdict: Verdict) -> str:
        return format_html("{} <small>{}</small>", verdict.part.number, verdict.part.name)

    grades = {str(g.number): (str(g), Q(part__grade=g)) for g in Grade.objects.all()}
    listing = Listing(
        "fleet review",
        Verdict.objects.select_related("part__grade", "job").order_by("-urgency", "-pk"),
        [
            Column("Part", "part__number", link=page_of("part"), show=part_cell),
            Column("Name", "part__name", page=False),
            Column(
                "Verdict",
                lambda v: standing(v)[1],
                link=study,
                sort="urgency",
                show=lambda v: badge(*standing(v)),
            ),
            Column(
                "Recommended",
                fresh("interval"),
                sort="interval",
                show=lambda v: intervals(v, v.part.symbol) if v.current else "",
                numeric=True,
            ),
            Column("Recommended first inspection", fresh("first_interval"), page=False),
            Column("Grade", "part__grade__number", numeric=True),
            Column("Target", "part__grade__target", numeric=True),
            Column(
                "Interval",
                "part__interval",
                show=lambda v: intervals(v.part, v.part.symbol),
                numeric=True,
            ),
            Column("First inspection", "part__first_interval", page=False),
            Column("Unit", "part__unit", page=False),
            Column("Failures", fresh("failures"), sort="failures", numeric=True),
            Column(
                "Reliability",
                fresh("reliability"),
                sort="reliability",
                show=lambda v: chance(v.reliability) if v.current and v.action else "",
                numeric=True,
            ),
            Column("90% bounds", bounds, numeric=True, export=False),
            Column("Lower bound", fresh("lower"), page=False),
            Column("Upper bound", fresh("upper"), page=False),
            Column("Family", lambda v: LABELS.get(fresh("family")(v)), page=False),
            Column("Notes", notes),
        ],
        search=["part__number", "part__name", "part__system"],
        choices=[Choice("verdict", "Verdict", FILTERS), Choice("grade", "Grade", grades)],
        empty="No part has been reviewed yet.",
    )
    counts = Verdict.objects.aggregate(
        parts=Count("pk"),
        **{f"n_{name}": Count("pk", filter=q) for name, (_, q) in FILTERS.items()},
    )
    unlisted = Part.objects.filter(verdict=None).count()
    return listing.respond(
        request,
        "reviews/home.html",
        title="Fleet review",
        counts=counts,
        total=counts["parts"] + unlisted,
        pending=counts["n_outdated"] + unlisted,
        waiting=_waiting(request.user),
    )


def _waiting(user: User) -> list[tuple[str, str]]:
    """What waits for this person, as sentences with their links."""
    items = []
    proposals = Proposal.objects.select_related("part").defer("impact").order_by("pk")
    stale = Q(study__revision__lt=F("part__revision"))
    if "reviewer" in user.roles:
        ready = proposals.filter(~stale, state=Proposal.State.SUBMITTED).exclude(author=user)
        items += [(f"Decide on {p}", p.get_absolute_url()) for p in ready[:MOST_WAITING]]
    mine = proposals.filter(
        Q(state__in=Proposal.EDITABLE) | stale, author=user, state__in=Proposal.OPEN
    )
    verbs = {
        "draft": "Finish",
        "returned": "Answer the reviewer on",
        "submitted": "Refresh outdated",
    }
    items += [(f"{verbs[p.state]} {p}", p.get_absolute_url()) for p in mine[:MOST_WAITING]]
    uploads = Upload.objects.filter(user=user, state=Upload.State.CHECKED).only("name")
    items += [(f"Accept or discard {u.name}", u.get_absolute_url()) for u in uploads[:MOST_WAITING]]
    if "admin" in user.roles and (count := _incomplete().count()):
        items.append(
            (f"Parts with no grade, interval or ladder: {count:,}", reverse("grading-queue"))
        )
    return items


def _incomplete() -> Any:
    return Part.objects.filter(Q(grade=None) | Q(interval=None) | Q(ladder=None))


def grading_queue(request: Request) -> HttpResponseBase:
    def suggested(part: Part) -> str:
        suggestion = suggest(part)
        return f"Grade {suggestion.grade}: {suggestion.reason.lower()}" if suggestion else ""

    page = "part-edit" if "admin" in request.user.roles else "part"
    listing = Listing(
        "parts to set up",
        _incomplete()
        .select_related("verdict")
        .order_by(F("verdict__failures").desc(nulls_last=True), "number"),
        [
            Column("Part", "number", link=lambda part: reverse(page, args=[part.pk])),
            Column("Name", "name"),
            Column("Lacks", lambda part: ", ".join(part.lacks)),
            Column("Failures", "verdict__failures", numeric=True),
            Column("Suggested", suggested),
        ],
        search=["number", "name"],
        empty="Every part has a grade, an interval and a ladder.",
    )
    lead = "These get no verdict until an admin sets them up, one by one or with a parts list."
    return listing.respond(request, title="Parts to set up", lead=lead)


def due_list(request: Request) -> HttpResponseBase:
    def figure(name: str) -> Column:
        def show(item: DueItem) -> str:
            value = getattr(item, name)
            return "" if value is None else f"{number(round(value, 1), 5)} {item.unit}"

        return Column(name.replace("_", " ").capitalize(), name, show=show, numeric=True)

    today = timezone.localdate()
    tones = {"Overdue": "bad", "Being updated": "idle"}
    rows, keep = narrowed(request, DueItem.objects.all(), "part", "aircraft")
    within = {
        str(days): (
            f"Within {days} days",
            Q(remaining__lte=0) | Q(expected__lte=today + timedelta(days)),
        )
        for days in (30, 90, 365)
    }
    listing = Listing(
        "due list",
        rows.prefetch_related("part", "serial", "point", "aircraft").order_by("order", "pk"),
        [
            Column(
                "Status",
                "status",
                sort="order",
                show=lambda i: i.status and badge(tones.get(i.status, "warn"), i.status),
            ),
            Column(
                "Part or point",
                lambda item: str(item.part or item.point),
                link=lambda i: (
                    i.part.get_absolute_url()
                    if i.part
                    else f"{reverse('control')}?aircraft={i.aircraft_id}"
                ),
                sort="part__number",
            ),
            Column("Serial", "serial__number", link=page_of("serial")),
            Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
            Column("Position", "position", page=False),
            Column("Task", "task"),
            *map(figure, ("age", "due_at", "remaining")),
            Column("Unit", "unit", page=False),
            Column("As of", "as_of"),
            Column("Expected", "expected"),
        ],
        search=["part__number", "part__name", "serial__number", "aircraft__tail", "point__code"],
        choices=[
            Choice("when", "Due", {"overdue": ("Overdue", Q(remaining__lte=0)), **within}),
            Choice(
                "kind",
                "Kind",
                {"serial": ("Serials", Q(point=None)), "point": ("Control points", Q(part=None))},
            ),
        ],
        empty="Nothing is due. Installed serials appear here once their part has an interval.",
        keep=keep,
    )
    lead = (
        "Under the intervals in force, at each aircraft's recent rate of use. The most "
        "urgent first."
    )
    stale = updating() or control_points.outdated_items().exists()
    return listing.respond(request, title="Due list", lead=lead, updating=stale)
