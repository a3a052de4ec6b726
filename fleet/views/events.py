"""Listing, showing, entering, correcting and voiding events."""

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing, own_page, page_of
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from .. import entries, factors, terms
from ..forms.events import EventForm
from ..models import Aircraft, Correction, Engine, Event, Finding, Serial
from ..terms import EventKind
from . import wording
from .records import LIST_TEMPLATE, narrowed, parts_matching, with_sources

ENTERED = (
    EventKind.INSTALL,
    EventKind.REMOVE,
    EventKind.INSPECT,
    EventKind.OVERHAUL,
    EventKind.READING,
)
# The fields that an event's page lists under its part and serial.
DETAILS = entries.AUDITED[entries.AUDITED.index("aircraft") :]


def event_list(request: Request) -> HttpResponseBase:
    rows = with_sources(Event.objects.all()).order_by("-date", "-pk")
    rows, keep = narrowed(request, rows, "part", "aircraft", "engine", "upload")

    def search(text: str) -> Q:
        return (
            Q(serial__in=Serial.objects.filter(number__icontains=text))
            | Q(part__in=parts_matching(text))
            | Q(aircraft__in=Aircraft.objects.filter(tail__icontains=text))
            | Q(engine__in=Engine.objects.filter(number__icontains=text))
        )

    engines = Engine.objects.exists()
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
            Column("Event", "kind", show=wording.event_kind),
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
            Column("Engine", "engine__number", link=page_of("engine"), page=engines),
            Column("Engine hours", "engine_hours", numeric=True, page=engines),
            Column("Engine cycles", "engine_cycles", page=False),
            *map(_factor_column, factors.Factor),
            Column("Other factors", _other_factors, page=False),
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
    return listing.respond(request, LIST_TEMPLATE, title="Events", enter=kinds)


def _factor_column(factor: str) -> Column:
    return Column(factor.capitalize(), lambda e: (e.factors or {}).get(factor, ""), page=False)


def _other_factors(event: Event) -> str:
    known = list(factors.Factor)
    return factors.listed({k: v for k, v in (event.factors or {}).items() if k not in known})


def event(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(with_sources(Event.objects.all()), pk=pk)
    fields = [Event._meta.get_field(name) for name in DETAILS]
    context = {
        "title": str(subject),
        "event": subject,
        "values": [
            (field.verbose_name, terms.REASONS[value] if field.name == "reason" else value)  # type: ignore[union-attr]
            for field in fields
            if (value := getattr(subject, field.name)) not in (None, "")
        ],
        "factors": factors.in_order(subject.factors),
        "additions": [
            (added.upload, factors.listed(added.factors))
            for added in subject.added_factors.order_by("pk")
        ],
        "voided_by": Correction.objects.filter(old=subject).first(),
        "corrects": subject.corrects.all(),
        "findings": Finding.objects.filter(serial=subject.serial_id or 0, event_id=pk),
    }
    return render(request, "fleet/event.html", context)


@only(Role.PLANNER, Role.ADMIN)
def enter(request: Request, kind: str) -> HttpResponse:
    if kind not in ENTERED:
        raise Http404
    initial = {"date": timezone.localdate(), **request.GET.dict()}
    form = EventForm(posted(request), kind, initial=initial)
    name = terms.KINDS[kind].lower()
    article = "an" if name[0] in "aeiou" else "a"
    return form_page(
        request,
        form,
        lambda: entries.enter(request.user, form.record()),
        title=f"Enter {article} {name}",
        done="The event is on record.",
        lead="Ages are in the part's life unit." if kind != EventKind.READING else "",
    )


@only(Role.PLANNER, Role.ADMIN)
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


@only(Role.PLANNER, Role.ADMIN)
def void(request: Request, pk: int) -> HttpResponse:
    old, form = get_object_or_404(Event, pk=pk), ReasonForm(posted(request))

    def save() -> Event:
        entries.void(request.user, old, form.cleaned_data["reason"])
        return old

    lead = "It stays on record, but no longer counts."
    return form_page(request, form, save, title=f"Void: {old}", button="Void", lead=lead)
