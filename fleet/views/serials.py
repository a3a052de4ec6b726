"""The list of serials, and one serial's history."""

from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Column, Listing, own_page, page_of

from ..ledger.store import ledger_of
from ..ledger.types import CODES, FindingCode
from ..models import Serial
from ..terms import NO_SERIALS
from . import wording
from .records import LIST_TEMPLATE, narrowed, parts_matching, with_sources


def serial_list(request: Request) -> HttpResponseBase:
    rows, keep = narrowed(request, Serial.objects.select_related("part").order_by("number"), "part")
    listing = Listing(
        "serials",
        rows,
        [
            Column("Serial", "number", link=own_page, show=str),
            Column("Part", "part__number", link=page_of("part")),
            Column("Name", "part__name"),
        ],
        search=lambda text: Q(number__icontains=text) | Q(part__in=parts_matching(text)),
        empty="No serials yet. They appear when a log names them.",
        keep=keep,
    )
    return listing.respond(request, LIST_TEMPLATE, title="Serials")


def serial(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Serial.objects.select_related("part"), pk=pk)
    ledger = ledger_of(subject.part, serial=pk)
    # Only the whole part's ledger can see that another serial held the same position, and which
    # of the rows with no serial are this one's.
    if (
        subject.findings.exists()
        or subject.part.serials.filter(number__in=NO_SERIALS).exists()
        or subject.part.findings.filter(code=FindingCode.POSITION_TAKEN).exists()
    ):
        ledger = ledger_of(subject.part)
    events = with_sources(subject.events.all()).order_by("date", "pk")
    own = {subject.number, *(k for k, serial in ledger.unnamed.items() if serial == subject.number)}
    context = {
        "title": f"Serial {subject.number}" if subject.number else "Units with no serial",
        "unnamed": len(own) > 1,
        "on_engines": any(event.engine_id for event in events),
        "serial": subject,
        "part": subject.part,
        "timeline": [(e, wording.event_summary(e), wording.event_reason(e)) for e in events],
        "lives": [life for life in ledger.lives if life.serial in own],
        "notes": [
            (CODES[note.code], wording.note_on_serial(note, subject.number), note)
            for note in ledger.notes
            if own & {note.serial, *(life.serial for life in note.lives)}
        ],
    }
    return render(request, "fleet/serial.html", context)
