"""The control-point pages."""

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from fleet.models import Aircraft
from relweb.core.accounts.access import Request, only
from relweb.core.lists.listing import Choice, Column, Listing, page_of
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from ..forms import ControlImportForm, InspectionForm
from ..models import PointInspection
from . import control_points
from .control_import import import_table


def overview(request: Request) -> HttpResponseBase:
    def hours(label: str, path: str) -> Column:
        read = Column("", path).of
        return Column(
            f"{label} (h)",
            lambda s: None if read(s) is None else round(read(s), 1),
            sort=path,
            numeric=True,
        )

    rows = control_points.standings(Aircraft.objects.all())
    tails = {
        str(s.aircraft.pk): (s.aircraft.tail, lambda row, one=s.aircraft: row.aircraft == one)
        for s in rows
    }
    columns = [
        Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
        Column("Point", "point__code"),
        Column("Description", "point__description", page=False),
        hours("L1", "point__l1"),
        hours("L2", "point__l2"),
        Column("Severity index", "basis"),
        hours("Flown", "hours"),
        hours("Equivalent", "equivalent"),
        hours("First at", "schedule__first"),
        hours("Second at", "schedule__second"),
        hours("Last done", "last__hours"),
        hours("Next due", "schedule__due"),
        Column("Remark", "remark"),
    ]
    actions = [("Inspections done", reverse("control-inspections"))]
    if request.user.keeps_records:
        record = reverse("control-inspect")
        address = lambda s: f"{record}?aircraft={s.aircraft.pk}&point={s.point.pk}"  # noqa: E731
        columns.append(Column("Action", lambda s: "Record", link=address, export=False))
        actions.insert(0, ("Import a table", reverse("control-import")))
    listing = Listing(
        "control points",
        rows,
        columns,
        search=["aircraft__tail", "point__code", "point__description"],
        choices=[Choice("aircraft", "Aircraft", tails)],
        empty="No control points yet. An admin imports them, and names the aircraft that "
        "have them.",
    )
    lead = (
        "L1 is the life to the critical flaw, and L2 to the largest flaw that an "
        "inspection may miss. "
        "Inspections fall at L1/2 and L2 + (L1 − L2)/2 equivalent hours; they are shown "
        "in flight hours."
    )
    return listing.respond(request, title="Control points", lead=lead, actions=actions)


@only("planner", "admin")
def upload(request: Request) -> HttpResponse:
    form = ControlImportForm(posted(request), request.FILES or None)

    def save() -> str:
        options = dict(form.cleaned_data)
        file, kind = options.pop("file"), options.pop("kind")
        import_table(file.name, file.read(), kind, request.user, **options)
        return "control"

    return form_page(
        request,
        form,
        save,
        title="Import a control-point table",
        button="Import",
        done="The table is stored.",
        template="reviews/control_import.html",
    )


@only("planner", "admin")
def inspect(request: Request) -> HttpResponse:
    form = InspectionForm(
        posted(request), initial={"date": timezone.localdate(), **request.GET.dict()}
    )

    def save() -> str:
        control_points.record_inspection(form.instance, request.user)
        return f"{reverse('control')}?aircraft={form.instance.aircraft_id}"

    return form_page(
        request, form, save, title="Record an inspection", done="The inspection is on record."
    )


def inspections(request: Request) -> HttpResponseBase:
    columns = [
        Column("Date", "date"),
        Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
        Column("Point", "point__code"),
        Column("Aircraft hours", "hours", numeric=True),
        Column("Crack found", "cracked"),
        Column("Note", "note"),
        Column("Recorded by", "user__username"),
        Column("Voided", "voided"),
    ]
    if request.user.keeps_records:
        void_page = lambda row: reverse("control-void", args=[row.pk])  # noqa: E731
        columns.append(
            Column("Action", lambda row: "" if row.voided else "Void", link=void_page, export=False)
        )
    listing = Listing(
        "control-point inspections",
        PointInspection.objects.select_related("aircraft", "point", "user").order_by(
            "-date", "-pk"
        ),
        columns,
        search=["aircraft__tail", "point__code"],
        empty="None yet. Record one from the list of control points.",
    )
    return listing.respond(request, title="Control-point inspections")


@only("planner", "admin")
def void(request: Request, pk: int) -> HttpResponse:
    inspection, form = get_object_or_404(PointInspection, pk=pk), ReasonForm(posted(request))

    def save() -> str:
        control_points.void_inspection(inspection, request.user, form.cleaned_data["reason"])
        return "control-inspections"

    return form_page(request, form, save, title=f"Void: {inspection}", button="Void")
