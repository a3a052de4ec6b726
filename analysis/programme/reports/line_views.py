"""The rows behind a report: its parts and chapters, its aircraft, and its removals."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import reverse

from fleet import terms
from fleet.models import Event
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing
from relweb.core.templatetags.display import number

from ...forecasts.from_records.months import month_end
from . import tables, wording
from .cells import Cells, level_of
from .lines import WINDOWS, YEAR, Kind, months_of
from .models import Mark, Report, ReportLine, ReportRemoval
from .views import built

LIST = "programme/reports/list.html"


def line_list(request: Request, pk: int) -> HttpResponseBase:
    report = built(pk)
    cells, of_parts = Cells(report), request.GET.get("of") != "chapters"
    lines = report.lines.filter(kind=Kind.PART if of_parts else Kind.CHAPTER)
    columns = [
        Column(
            "Part" if of_parts else "Chapter",
            lambda row: wording.title(row.data),
            show=lambda row: cells.name(row.data),
            sort="key",
        ),
        Column("Chapter", "chapter", page=of_parts),
        Column("Rates per", lambda row: f"1,000 {row.data['unit']}"),
        Column("Removals, month", "in_month", show=lambda r: cells.count(r.data, 1), numeric=True),
        Column("12 months", "in_year", show=lambda r: cells.count(r.data, YEAR), numeric=True),
        Column(
            "Alert level", lambda r: r.data["level"], show=lambda r: level_of(r.data), numeric=True
        ),
        *(_rate(cells, label, months) for label, months in zip(tables.RATES, WINDOWS, strict=True)),
        _of_year("No fault found", "no_fault_share", lambda row: cells.no_fault(row.data)),
    ]
    if of_parts:
        columns += [
            _of_year("MTBUR", "mtbur", lambda row: cells.mean_time(row.data, "mtbur")),
            _of_year("MTBF", "mtbf", lambda row: cells.mean_time(row.data, "mtbf")),
            Column("Cost", "cost", show=lambda row: number(row.cost), numeric=True),
        ]
    marks = {mark.value: (mark.label, Q(marks__contains=f" {mark} ")) for mark in Mark}
    listing = Listing(
        "parts" if of_parts else "chapters",
        lines.order_by("-in_year", "pk"),
        columns,
        search=["key", "name", "chapter"],
        choices=[Choice("mark", "Show", marks)],
        empty="The report has no parts. Import a log, and build it again.",
        keep={"of": "" if of_parts else "chapters"},
    )
    title = f"{listing.name.capitalize()} in {report.month:%B %Y}"
    lead = "The no-fault-found share, mean times and cost are those of the 12 months."
    return listing.respond(request, LIST, title=title, lead=lead, report=report)


def _rate(cells: Cells, label: str, months: int) -> Column:
    return Column(
        label,
        lambda row: row.data["windows"][str(months)]["rate"],
        show=lambda row: cells.rate(row.data, months),
        numeric=True,
    )


def _of_year(label: str, name: str, show: Callable[[ReportLine], str]) -> Column:
    return Column(label, lambda row: row.data["windows"][str(YEAR)][name], show=show, numeric=True)


def aircraft_list(request: Request, pk: int) -> HttpResponseBase:
    report = built(pk)

    def readings(row: ReportLine) -> str:
        return f"{reverse('events')}?aircraft={row.data['id']}"

    def use(label: str, unit: str, months: int) -> Column:
        def window(row: ReportLine) -> Any:
            return row.data["use"].get(unit, {}).get(str(months))

        return Column(
            label,
            lambda row: window(row)["use"] if window(row) and not window(row)["gaps"] else None,
            show=lambda row: wording.use(window(row), "") if window(row) else "",
            link=readings,
            numeric=True,
        )

    hours = terms.Unit.HOURS
    listing = Listing(
        "aircraft",
        report.lines.filter(kind=Kind.AIRCRAFT).order_by("pk"),
        [
            Column("Aircraft", "key", link=readings),
            use("Hours, month", hours, 1),
            *(use(f"{months} months", hours, months) for months in WINDOWS[1:]),
            use("Cycles, month", terms.Unit.CYCLES, 1),
            use("Sorties, month", terms.Unit.SORTIES, 1),
            Column("Last reading of hours", lambda row: row.data["last_read"] or "None"),
        ],
        search=["key"],
        empty="No aircraft has a record in these months. Import the aircraft's readings.",
    )
    title = f"Fleet use in {report.month:%B %Y}"
    return listing.respond(request, LIST, title=title, report=report)


def rows(request: Request, pk: int) -> HttpResponseBase:
    """The page of the fleet, a chapter or a part: its figures, and the removals that they count."""
    report = built(pk)
    kind = next((kind for kind in (Kind.PART, Kind.CHAPTER) if kind in request.GET), Kind.FLEET)
    stored = report.lines.filter(kind=kind, key=request.GET.get(kind, "Fleet")).first()
    if stored is None:
        raise Http404
    names = (kind.value, "serial", "aircraft", "position") if kind != Kind.FLEET else ()
    keep = {name: request.GET[name] for name in names if name in request.GET}
    # Positions are compared as the ledger compares them.
    exact = {"position__iexact" if name == "position" else name: v for name, v in keep.items()}
    on_record = Exists(Event.objects.filter(pk=OuterRef("event_id")))
    listing = Listing(
        "unscheduled removals",
        report.removals.filter(**exact).annotate(on_record=on_record).order_by("-date", "-pk"),
        [
            Column("Date", "date", show=_date, link=_event),
            Column("Part", "part", link=lambda row: cells.rows_of(Kind.PART, row.part)),
            Column("Chapter", "chapter"),
            Column("Serial", "serial"),
            Column("Aircraft", "aircraft"),
            Column("Position", "position"),
            Column("Counted as", _reason, sort="reason"),
        ],
        search=["part", "serial", "aircraft"],
        choices=_choices(report),
        empty="No unscheduled removal is on record in these 12 months.",
        keep=keep,
    )
    cells, line = Cells(report), stored.data
    return listing.respond(
        request,
        "programme/reports/line.html",
        title=f"{wording.title(line)} in {report.month:%B %Y}",
        report=report,
        line=line,
        sentence=wording.headline(report.month, line),
        level=level_of(line),
        chart=tables.chart(line),
        windows=tables.windows(cells, line),
        maker=tables.maker(cells, [line]),
        months=tables.months(cells, line),
    )


def _date(row: Any) -> str:
    return str(row.date) if row.on_record else f"{row.date} (import undone)"


def _event(row: Any) -> str | None:
    return reverse("event", args=[row.event_id]) if row.on_record else None


def _reason(row: ReportRemoval) -> str:
    return terms.REASONS[row.reason]


def _choices(report: Report) -> list[Choice]:
    months, no_fault = months_of(report.month), Q(reason=terms.Reason.NO_FAULT_FOUND.value)
    periods = {str(n): (wording.period(n), Q(date__gte=months[-n])) for n in WINDOWS}
    each = {f"{m:%Y-%m}": (f"{m:%B %Y}", Q(date__range=(m, month_end(m)))) for m in months[::-1]}
    found = {"fault": ("A fault", ~no_fault), "no_fault": ("No fault found", no_fault)}
    again = {
        "serial": ("Serials that come back", Q(comes_back=True)),
        "position": ("Repeats in one position", Q(repeat=True)),
    }
    return [
        Choice("months", "Period", periods),
        Choice("month", "Month", each),
        Choice("found", "Finding", found),
        Choice("again", "Repeats", again),
    ]
