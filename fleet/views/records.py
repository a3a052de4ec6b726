"""Lists and pages of aircraft, serials and events; search; data quality."""

from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Prefetch, Q, QuerySet
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from relweb.core.accounts.access import Request, only
from relweb.core.lists.listing import Choice, Column, Listing, own_page, page_of
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from .. import entries, terms
from ..forms import EventForm
from ..ledger.store import ledger_of
from ..ledger.types import CODES, STALE
from ..models import Aircraft, Correction, Event, Finding, Part, Serial, Upload

TEMPLATE = "fleet/records.html"
MOST_FOUND = 20
ENTERED = ("install", "remove", "inspect", "overhaul", "reading")


def narrowed(request: Request, rows: QuerySet[Any], *names: str) -> tuple[Any, dict[str, str]]:
    """Rows of the part, aircraft or upload that the address names."""
    wanted = {name: request.GET.get(name, "") for name in names}
    wanted = {name: pk for name, pk in wanted.items() if pk.isdecimal() and len(pk) < 16}
    return rows.filter(**wanted), wanted


def parts_matching(text: str) -> QuerySet[Part]:
    named = Q(number__icontains=text) | Q(name__icontains=text) | Q(aliases__number__icontains=text)
    return Part.objects.filter(named).distinct()


def updating() -> bool:
    return Part.objects.exclude(derived=F("revision")).exists()


def aircraft_list(request: Request) -> HttpResponseBase:
    def meter(unit: str, key: str = "value") -> Any:
        return lambda aircraft: aircraft.meter(unit).get(key)

    listing = Listing(
        "aircraft",
        Aircraft.objects.filter(Exists(Event.objects.filter(aircraft=OuterRef("pk")))),
        [
            Column("Aircraft", "tail", link=own_page),
            *(
                Column(unit.capitalize(), meter(unit), sort=f"meters__{unit}__value", numeric=True)
                for unit in terms.METERS
            ),
            Column(
                "Last reading",
                lambda a: max((m["date"] or "" for m in a.meters.values()), default=""),
            ),
        ],
        search=["tail"],
        empty="No aircraft yet. They appear when a log names them.",
    )
    return listing.respond(request, TEMPLATE, title="Aircraft")


def aircraft(request: Request, pk: int) -> HttpResponseBase:
    subject = get_object_or_404(Aircraft, pk=pk)
    listing = Listing(
        f"fitted to {subject.tail}",
        subject.fitted.select_related("part", "serial").order_by("part__number", "position"),
        [
            Column("Part", "part", link=page_of("part"), sort="part__number"),
            Column("Position", "position"),
            Column("Serial", "serial", link=page_of("serial"), sort="serial__number"),
            Column("Installed", "since"),
            Column(
                "Age",
                lambda i: None if i.age is None else round(i.age, 1),
                sort="age",
                numeric=True,
            ),
            Column("Unit", "part__unit"),
            Column("As of", "as_of"),
        ],
        search=["part__number", "part__name", "serial__number"],
        empty="The records show nothing fitted to this aircraft now.",
    )
    return listing.respond(
        request, "fleet/aircraft.html", title=subject.tail, aircraft=subject, updating=updating()
    )


def serial_list(request: Request) -> HttpResponseBase:
    rows, keep = narrowed(request, Serial.objects.select_related("part").order_by("number"), "part")
    listing = Listing(
        "serials",
        rows,
        [
            Column("Serial", "number", link=own_page),
            Column("Part", "part__number", link=page_of("part")),
            Column("Name", "part__name"),
        ],
        search=lambda text: Q(number__icontains=text) | Q(part__in=parts_matching(text)),
        empty="No serials yet. They appear when a log names them.",
        keep=keep,
    )
    return listing.respond(request, TEMPLATE, title="Serials")


def serial(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Serial.objects.select_related("part"), pk=pk)
    ledger = ledger_of(subject.part, serial=pk)
    # Only the whole part's ledger can see that another serial held the same position.
    if subject.findings.exists() or subject.part.findings.filter(code="position_taken").exists():
        ledger = ledger_of(subject.part)
    context = {
        "title": f"Serial {subject.number}",
        "serial": subject,
        "part": subject.part,
        "events": _with_sources(subject.events.all()).order_by("date", "pk"),
        "lives": [life for life in ledger.lives if life.serial == subject.number],
        "notes": [
            (CODES[note.code], note)
            for note in ledger.notes
            if subject.number in (note.serial, *(life.serial for life in note.lives))
        ],
    }
    return render(request, "fleet/serial.html", context)


def event_list(request: Request) -> HttpResponseBase:
    rows = _with_sources(Event.objects.all()).order_by("-date", "-pk")
    rows, keep = narrowed(request, rows, "part", "aircraft", "upload")

    def search(text: str) -> Q:
        return (
            Q(serial__in=Serial.objects.filter(number__icontains=text))
            | Q(part__in=parts_matching(text))
            | Q(aircraft__in=Aircraft.objects.filter(tail__icontains=text))
        )

    listing = Listing(
        "events",
        rows,
        [
            Column(
                "Date",
                "date",
                link=own_page,
                show=lambda e: "No date" if e.undated else e.date.isoformat(),
            ),
            Column("Event", "kind", show=lambda e: e.get_kind_display() + " (voided)" * e.voided),
            Column("Part number", "part__number", link=page_of("part")),
            Column("Serial", "serial__number", link=page_of("serial")),
            Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
            Column("Position", "position"),
            Column("Install date", "installed_on", page=False),
            *(Column(age.upper(), age, numeric=True) for age in ("tsn", "tso", "tsi")),
            Column("Aircraft hours", "aircraft_hours", numeric=True),
            Column("Aircraft sorties", "aircraft_sorties", page=False),
            Column("Aircraft cycles", "aircraft_cycles", page=False),
            Column("Reason", "reason", show=Event.get_reason_display),
            Column("Failure mode", "mode"),
            Column("Group", "group", page=False),
            Column("Source", "source", page=False),
            Column("Voided", "voided", page=False),
        ],
        search=search,
        choices=[
            Choice("kind", "Event", {k: (v, Q(kind=k)) for k, v in terms.KINDS.items()}),
            Choice("reason", "Reason", {k: (v, Q(reason=k)) for k, v in terms.REASONS.items()}),
        ],
        empty="No events yet. Upload a log, or enter one by hand.",
        keep=keep,
    )
    kinds = [(kind, terms.KINDS[kind].lower()) for kind in ENTERED]
    return listing.respond(request, TEMPLATE, title="Events", enter=kinds)


def event(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(_with_sources(Event.objects.all()), pk=pk)
    fields = [Event._meta.get_field(name) for name in entries.AUDITED[5:]]
    context = {
        "title": str(subject),
        "event": subject,
        "values": [
            (field.verbose_name, terms.REASONS[value] if field.name == "reason" else value)  # type: ignore[union-attr]
            for field in fields
            if (value := getattr(subject, field.name)) not in (None, "")
        ],
        "voided_by": Correction.objects.filter(old=subject).first(),
        "corrects": subject.corrects.all(),
        "findings": Finding.objects.filter(serial=subject.serial_id or 0, event_id=pk),
    }
    return render(request, "fleet/event.html", context)


@only("planner", "admin")
def enter(request: Request, kind: str) -> HttpResponse:
    if kind not in ENTERED:
        raise Http404
    initial = {"date": timezone.localdate(), **request.GET.dict()}
    form = EventForm(posted(request), kind, initial=initial)
    name = terms.KINDS[kind].lower()
    return form_page(
        request,
        form,
        lambda: entries.enter(request.user, form.record()),
        title=f"Enter {'a' if name == 'removal' else 'an'} {name}",
        done="The event is on record.",
        lead="Ages are in the part's life unit." if kind != "reading" else "",
    )


@only("planner", "admin")
def correct(request: Request, pk: int) -> HttpResponse:
    old = get_object_or_404(Event, pk=pk)
    form = EventForm(posted(request), old.kind, old)
    return form_page(
        request,
        form,
        lambda: entries.enter(request.user, form.record(), old, form.cleaned_data["why"]),
        title=f"Correct: {old}",
        done="The event is corrected. The old values are kept.",
    )


@only("planner", "admin")
def void(request: Request, pk: int) -> HttpResponse:
    old, form = get_object_or_404(Event, pk=pk), ReasonForm(posted(request))

    def save() -> Event:
        entries.void(request.user, old, form.cleaned_data["reason"])
        return old

    lead = "It stays on record, but no longer counts."
    return form_page(request, form, save, title=f"Void: {old}", button="Void", lead=lead)


def search(request: Request) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    serials = Serial.objects.select_related("part").order_by("number")
    found: dict[str, list[Any]] = {"parts": [], "aircraft": [], "serials": []}
    if text:
        exact = list(serials.filter(number=text)[:MOST_FOUND])
        similar = serials.filter(number__icontains=text).exclude(number=text)
        found = {
            "parts": list(parts_matching(text)[:MOST_FOUND]),
            "aircraft": list(Aircraft.objects.filter(tail__icontains=text)[:MOST_FOUND]),
            "serials": [*exact, *similar[: MOST_FOUND - len(exact)]],
        }
    matches = [row for rows in found.values() for row in rows]
    if len(matches) == 1:
        return redirect(matches[0])
    return render(request, "fleet/search.html", {"title": "Search", "text": text, **found})


def quality(request: Request) -> HttpResponseBase:
    rows, keep = narrowed(request, Finding.objects.all(), "part")
    listing = Listing(
        "data quality",
        rows.select_related("part", "serial").order_by("severity", "pk"),
        [
            Column("Effect", Finding.get_severity_display, sort="severity"),
            Column("Problem", lambda finding: CODES[finding.code], sort="code"),
            Column("Part", "part__number", link=page_of("part")),
            Column("Serial", "serial__number", link=page_of("serial")),
            Column(
                "Detail", "message", link=lambda f: reverse("event", args=[f.event_id]), sort=""
            ),
        ],
        search=["part__number", "serial__number"],
        choices=[Choice("code", "Problem", {k: (v, Q(code=k)) for k, v in CODES.items()})],
        empty="The records hold no contradiction.",
        keep=keep,
    )
    counts = dict(rows.values_list("severity").annotate(n=Count("pk")))
    latest = Event.objects.order_by("-date").values_list("date", flat=True).first()
    meters = [(a, unit, m) for a in Aircraft.objects.all() for unit, m in a.meters.items()]
    stale = latest and (latest - STALE).isoformat()
    return listing.respond(
        request,
        "fleet/quality.html",
        title="Data quality",
        counts=[(label, counts.get(value, 0)) for value, label in Finding.Severity.choices],
        backwards=[entry for entry in meters if entry[2]["suspects"]][:50],
        stale=[entry for entry in meters if stale and (entry[2]["date"] or "") < stale][:50],
        rejected=Upload.objects.filter(state="stored", report__rejected__gt=0)
        .only("name", "report")
        .order_by("-pk")[:10],
        updating=updating(),
    )


def _with_sources(events: QuerySet[Event]) -> QuerySet[Event]:
    # Prefetching lets the database page through the date index before it joins anything.
    uploads = Prefetch("upload", Upload.objects.only("name"))
    return events.prefetch_related("part", "serial", "aircraft", uploads)
