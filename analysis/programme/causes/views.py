"""The pages that say what differs, for a part and for a study."""

from typing import NamedTuple
from urllib.parse import urlencode

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fleet.models import Part
from fleet.models.uploads import unpack
from relweb.core.accounts.access import Request
from relweb.core.lists.listing import Choice, Column, Listing

from ...studies.choices import narrowing
from ...studies.models import Study
from ...studies.rows import Row
from .models import Screening
from .services import screening_of


class Line(NamedTuple):
    row: Row
    values: list[str]


def page(request: Request, pk: int, model: type[Part | Study]) -> HttpResponse:
    screening = _screening(model, pk)
    study = screening.study
    choices = study.choices if study else {}
    # A screen fits its own Weibull, so a study's assumptions about the fit do not apply.
    applied = {k: v for k, v in choices.items() if k not in ("shape", "threshold", "given")}
    context = {
        "title": str(screening),
        "screening": screening,
        "result": screening.result,
        "part": screening.about,
        "study": study,
        "unit": _unit(screening),
        "narrowing": narrowing(applied),
    }
    return render(request, "programme/causes/page.html", context)


def summary(request: Request, pk: int) -> HttpResponse:
    """The conclusion alone, for another page to load."""
    screening = screening_of(get_object_or_404(Part, pk=pk))
    context = {"screening": screening, "result": screening.result}
    return render(request, "programme/causes/summary.html", context)


def lives(request: Request, pk: int, model: type[Part | Study]) -> HttpResponseBase:
    """The pieces of lives behind a screen, or behind one level if `factor` names its factor."""
    screening = _screening(model, pk)
    if screening.result is None:
        return redirect(screening)
    part, factors = screening.about, screening.result["factors"]
    lines = [Line(Row(*row), values) for row, values in unpack(screening.piece_data)]
    factor, level = request.GET.get("factor", ""), request.GET.get("level", "")
    title = f"Lives of {screening.study.title if screening.study else part}"
    if factor:
        index = factors.index(factor) if factor in factors else None
        lines = [line for line in lines if index is not None and line.values[index] == level]
        title += f", {factor} {level or 'not known'}"

    def serial_page(line: Line) -> str | None:
        asked = urlencode({"number": line.row.serial})
        return f"{reverse('part-serial', args=[part.pk])}?{asked}" if part else None

    unit = f" ({_unit(screening)})" if _unit(screening) else ""
    columns = [
        Column("Life", "row__key", link=serial_page),
        Column("Outcome", "row__outcome"),
        Column(f"From age{unit}", "row__entry", numeric=True),
        Column(f"Sound until{unit}", "row__lower", numeric=True),
        Column(f"Failed by{unit}", "row__upper", numeric=True),
        Column("Count", "row__units", numeric=True),
        *(_factor_column(name, index) for index, name in enumerate(factors)),
    ]
    shown = {
        "failures": ("Failures", lambda line: line.row.upper is not None),
        "survivors": ("Survivors", lambda line: line.row.upper is None),
    }
    listing = Listing(
        "lives by factor",
        lines,
        columns,
        search=["row__key"],
        choices=[Choice("show", "Show", shown)],
        empty="No life has this value. Go back to see the values on record.",
        keep={"factor": factor, "level": level},
    )
    actions = [("Back to what differs", screening.get_absolute_url())]
    return listing.respond(request, title=title, actions=actions)


def _screening(model: type[Part | Study], pk: int) -> Screening:
    if model is Part:
        return screening_of(get_object_or_404(Part, pk=pk))
    return screening_of(get_object_or_404(Study, pk=pk))


def _factor_column(name: str, index: int) -> Column:
    return Column(name[:1].upper() + name[1:], lambda line: line.values[index])


def _unit(screening: Screening) -> str:
    if screening.study:
        return str(screening.study.facts.get("unit", ""))
    return screening.part.symbol if screening.part else ""
