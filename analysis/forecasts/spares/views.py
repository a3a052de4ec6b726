"""The fleet's spares, and one part's months."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from types import SimpleNamespace
from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from fleet.models import Part
from relweb.core.accounts.access import Request
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing
from relweb.core.templatetags.display import badge, percent

from . import wording
from .models import PartSpares
from .rows import Row, Status, row_of, rows_of


def spares_list(request: Request) -> HttpResponseBase:
    rows = rows_of(Part.objects.all())
    statuses = {s.value: (name, _has_status(s)) for s, (_, name) in wording.STATUSES.items()}
    bases = {basis.value: (basis.label, _has_basis(basis)) for basis in PartSpares.Basis}
    given = {
        "assumed": ("Assumed", lambda row: bool(row.assumed)),
        "given": ("Given", lambda row: not row.assumed),
    }
    listing = Listing(
        "spares",
        rows,
        _columns(),
        search=["part__number", "part__name", "part__system"],
        choices=[
            Choice("status", "Status", statuses),
            Choice("basis", "Basis", bases),
            Choice("repair", "Turnaround and scrap", given),
        ],
        empty="No parts yet. Import a log, and then a parts list with the stock on hand.",
    )
    sentences = wording.fleet_sentences(rows)
    may_import = {Role.PLANNER, Role.ADMIN} & set(request.user.roles)
    return listing.respond(
        request,
        "forecasts/spares/list.html",
        title="Spares",
        sentence=" ".join(sentences[:1]),
        others=" ".join(sentences[1:]),
        tone=wording.STATUSES[rows[0].status][0] if rows else "",
        definition=wording.DEFINITION,
        actions=[("Import stock figures", reverse("upload-new"))] if may_import else [],
    )


def part_spares(request: Request, pk: int) -> HttpResponseBase:
    row = row_of(get_object_or_404(Part.objects.select_related("spares"), pk=pk))
    listing = Listing(
        "spares by month",
        [_month(month) for month in row.figures.months] if row.figures else [],
        [
            Column("Month", "name", sort=""),
            _mean_of_month("Planned", "planned"),
            _mean_of_month("Failures", "failures"),
            _mean_of_month("Other unplanned", "other"),
            Column("Stock needed", "needed", numeric=True),
            Column(
                "Removals that find a spare",
                "fill_rate",
                show=lambda month: percent(month.fill_rate),
                numeric=True,
            ),
            Column("Stock on hand is", lambda month: _verdict(row, month)),
        ],
        search=["name"],
        empty="The months appear here once the part has a forecast.",
    )
    return listing.respond(
        request,
        "forecasts/spares/part.html",
        title=f"Spares of {row.part}",
        row=row,
        sentence=wording.part_sentence(row),
        notes=wording.notes(row) if row.figures else "",
        tone=wording.STATUSES[row.status][0],
        definition=wording.DEFINITION,
        may_edit=Role.ADMIN in request.user.roles,
    )


def _columns() -> list[Column]:
    return [
        Column(
            "Status",
            lambda row: wording.STATUSES[row.status][1],
            show=lambda row: badge(*wording.STATUSES[row.status]),
            sort="order",
            link=_months_page,
        ),
        Column(
            "Part",
            # The length of the value decides whether the cell may wrap.
            lambda row: f"{row.part} {wording.notes(row)}",
            show=_part_and_notes,
            sort="part__number",
            export=False,
        ),
        Column("Part number", "part__number", page=False),
        Column("Name", "part__name", page=False),
        Column(
            "Runs short",
            "runs_short",
            show=lambda row: wording.month_name(row.runs_short),
            link=_months_page,
        ),
        _mean("Planned", "figures__planned"),
        _mean("Unplanned", "figures__unplanned"),
        Column("All removals", "removals", page=False),
        Column("Both, 90% range", "figures__high", show=_range, numeric=True, export=False),
        Column("90% range from", "figures__low", page=False),
        Column("90% range to", "figures__high", page=False),
        Column("Stock needed", "figures__needed", numeric=True, link=_months_page),
        Column("On hand", _on_hand, sort="part__stock_on_hand", numeric=True),
        Column("Counted on", "part__stock_date", page=False),
        Column("Shortfall", "shortfall", numeric=True),
        Column("Basis", _basis, sort="figures__basis"),
        Column("First month", "figures__first_month", page=False),
        Column("Fill rate (%)", "fill_percent", page=False),
        Column("Turnaround (days)", "turnaround_days", page=False),
        Column("Scrap rate (%)", "scrap_percent", page=False),
        Column("Notes", wording.notes, page=False),
    ]


def _mean(label: str, path: str) -> Column:
    value = Column("", path).of

    def show(row: Row) -> str:
        return "" if value(row) is None else f"{value(row):,.1f}"

    return Column(label, path, show=show, numeric=True, link=_months_page)


def _month(stored: dict[str, Any]) -> SimpleNamespace:
    return SimpleNamespace(name=wording.month_name(date.fromisoformat(stored["month"])), **stored)


def _mean_of_month(label: str, key: str) -> Column:
    return Column(label, key, show=lambda month: f"{getattr(month, key):,.2f}", numeric=True)


def _verdict(row: Row, month: SimpleNamespace) -> str:
    if row.part.stock_on_hand is None:
        return "Unknown"
    return "Too low" if row.part.stock_on_hand < month.needed else "Enough"


def _part_and_notes(row: Row) -> str:
    link = format_html('<a href="{}">{}</a>', row.part.get_absolute_url(), row.part)
    notes = wording.notes(row)
    return format_html("{}<small>{}</small>", link, notes) if notes else link


def _range(row: Row) -> str:
    return f"{row.figures.low:,} to {row.figures.high:,}" if row.figures else ""


def _on_hand(row: Row) -> int | str:
    return "Unknown" if row.part.stock_on_hand is None else row.part.stock_on_hand


def _basis(row: Row) -> str:
    return row.figures.get_basis_display() if row.figures else ""


def _months_page(row: Row) -> str:
    return reverse("part-spares", args=[row.part.pk])


def _has_status(status: Status) -> Callable[[Row], bool]:
    return lambda row: row.status == status


def _has_basis(basis: str) -> Callable[[Row], bool]:
    return lambda row: row.figures is not None and row.figures.basis == basis
