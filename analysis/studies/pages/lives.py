"""The lives of a study, and excluding one of them."""

from urllib.parse import urlencode

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from .. import running, services
from ..models import Study
from ..rows import Row


def life_list(request: Request, pk: int) -> HttpResponseBase:
    study = get_object_or_404(Study.objects.defer("charts", "result"), pk=pk)

    def action(row: Row) -> str:
        excluded = row.key in study.choices.get("exclusions", {})
        address = f"{reverse('study-exclude', args=[pk])}?{urlencode({'life': row.key})}"
        return format_html('<a href="{}">{}</a>', address, "Put back" if excluded else "Exclude")

    def serial_page(row: Row) -> str | None:
        asked = urlencode({"number": row.serial})
        return f"{reverse('part-serial', args=[study.part_id])}?{asked}" if study.part_id else None

    unit = f" ({study.facts['unit']})" if study.facts.get("unit") else ""
    columns = [
        Column("Life", "key", link=serial_page),
        Column("Outcome", "outcome"),
        *(
            Column(f"{age.capitalize()}{unit}", age, numeric=True)
            for age in ("entry", "lower", "upper")
        ),
        Column("Count", "units", numeric=True),
        Column("Mode", "mode"),
        Column("Group", "group"),
        Column("Left out", "left_out"),
    ]
    if Role.PLANNER in request.user.roles:
        columns.append(Column("Action", lambda row: "", show=action, export=False))
    shown = {
        "failures": ("Failures", lambda row: row.upper is not None),
        "survivors": ("Survivors", lambda row: row.upper is None),
        "left_out": ("Left out", lambda row: row.left_out),
    }
    listing = Listing(
        f"lives of {study.title}",
        running.rows_of(study),
        columns,
        search=["key", "serial", "mode", "group"],
        choices=[Choice("show", "Show", shown)],
        empty="This study has no lives.",
    )
    return listing.respond(request, title=f"Lives of {study.title}", back=study)


@only(Role.PLANNER)
def exclude(request: Request, pk: int) -> HttpResponse:
    study, key = get_object_or_404(Study, pk=pk), request.GET.get("life", "")
    form = ReasonForm(posted(request))
    if key in study.choices.get("exclusions", {}):
        del form.fields["reason"]
    verb = "Exclude" if form.fields else "Put back"
    return form_page(
        request,
        form,
        lambda: services.exclude(study, request.user, key, form.cleaned_data.get("reason", "")),
        title=f"{verb} life {key}",
        button=f"{verb} and study again",
        lead="The records stay as they are. An exclusion is listed in the study and its evidence.",
    )
