"""The control-point pages."""

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from fleet.models import Aircraft
from fleet.views.changes import after_saving
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing, page_of
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from ..models import PointInspection
from . import control_points
from .control_import import import_table
from .control_points import Standing
from .forms import ControlImportForm, InspectionForm


def _hours_column(label: str, path: str) -> Column:
    read = Column("", path).of

    def rounded(standing: Standing) -> float | None:
        value = read(standing)
        return None if value is None else round(value, 1)

    return Column(f"{label} (h)", rounded, sort=path, numeric=True)


def overview(request: Request) -> HttpResponseBase:
    rows = control_points.standings(Aircraft.objects.all())
    tails = {
        str(s.aircraft.pk): (s.aircraft.tail, lambda row, one=s.aircraft: row.aircraft == one)
        for s in rows
    }
    columns = [
        Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
        Column("Point", "point__code"),
        Column("Description", "point__description", page=False),
        _hours_column("L1", "point__l1"),
        _hours_column("L2", "point__l2"),
        Column("Severity index", "basis"),
        _hours_column("Flown", "hours"),
        _hours_column("Equivalent", "equivalent"),
        _hours_column("First at", "schedule__first"),
        _hours_column("Second at", "schedule__second"),
        _hours_column("Last done", "last__hours"),
        _hours_column("Next due", "schedule__due"),
        Column("Remark", "remark"),
    ]
    actions = [("Inspections done", reverse("control-inspections"))]
    if request.user.keeps_records:
        record = reverse("control-inspect")

        def address(standing: Standing) -> str:
            return f"{record}?aircraft={standing.aircraft.pk}&point={standing.point.pk}"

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


@only(Role.PLANNER, Role.ADMIN)
def upload(request: Request) -> HttpResponse:
    form = ControlImportForm(posted(request), request.FILES or None)

    def save() -> object:
        options = dict(form.cleaned_data)
        file, kind = options.pop("file"), options.pop("kind")
        waiting = import_table(file.name, file.read(), kind, request.user, **options)
        return after_saving(request, waiting, "The table is stored.", "control")

    return form_page(
        request,
        form,
        save,
        title="Import a control-point table",
        button="Import",
        template="reviews/control_import.html",
    )


@only(Role.PLANNER, Role.ADMIN)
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


def _void_page(inspection: PointInspection) -> str:
    return reverse("control-void", args=[inspection.pk])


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
        columns.append(
            Column(
                "Action", lambda row: "" if row.voided else "Void", link=_void_page, export=False
            )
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


@only(Role.PLANNER, Role.ADMIN)
def void(request: Request, pk: int) -> HttpResponse:
    inspection, form = get_object_or_404(PointInspection, pk=pk), ReasonForm(posted(request))

    def save() -> str:
        control_points.void_inspection(inspection, request.user, form.cleaned_data["reason"])
        return "control-inspections"

    return form_page(request, form, save, title=f"Void: {inspection}", button="Void")
