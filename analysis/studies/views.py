"""The study pages."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from fleet.importing import services as imports
from fleet.importing.files.sheets import is_workbook
from fleet.models import Part, Upload
from relweb.core import files
from relweb.core.accounts.access import Request, only
from relweb.core.lists.listing import Choice, Column, Listing, own_page
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from . import services
from .forms import CheckedTableForm, ChoicesForm, QueryForm, TableForm
from .models import HEAVY, Study
from .presenting import before_and_after, present
from .report import bands, finite
from .rows import Row


def study_list(request: Request) -> HttpResponseBase:
    studies = Study.objects.select_related("user", "part").defer(*HEAVY).order_by("-pk")
    listing = Listing(
        "studies",
        studies if request.GET.get("by") else studies.filter(Q(user__isnull=False) | Q(part=None)),
        [
            Column("Study", "title", link=own_page),
            Column("Conclusion", lambda s: "Outdated: " * s.outdated + s.headline),
            Column("By", "user__username"),
            Column("When", "created"),
        ],
        search=["title"],
        choices=[
            Choice(
                "by", "Made", {"review": ("By the fleet review", Q(user=None, part__isnull=False))}
            )
        ],
        empty="No studies yet. Study a part from its page, or upload a life table.",
    )
    actions = (
        [("Study a life table", reverse("study-new"))] if "planner" in request.user.roles else []
    )
    return listing.respond(request, title="Studies", actions=actions)


@only("planner")
def new(request: Request) -> HttpResponse:
    form = TableForm(posted(request), request.FILES or None)

    def save() -> Upload | Study:
        naming = {name: form.cleaned_data[name] for name in ("title", "unit")}
        upload = form.receive(request.user, layout="lives", **naming)
        small = upload.size < imports.SMALL_FILE
        # A small, clean text table needs no preview. Workbooks are only ever opened by a worker.
        if small and not is_workbook(files.path_of(upload.digest).read_bytes()):
            imports.check_now(upload)
            if not (upload.report["blocked"] or upload.report["rejected"]):
                return services.study_table(upload, request.user, **naming)
        imports.start_check(upload, request.user)
        return upload

    return form_page(
        request, form, save, title="Study a life table", button="Study", template="studies/new.html"
    )


@only("planner")
def from_upload(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(
        Upload, pk=pk, state__in=[Upload.State.CHECKED, Upload.State.STUDIED]
    )
    form = CheckedTableForm(posted(request), initial=upload.options)
    if not upload.report["rejected"]:
        del form.fields["skip"]

    def save() -> Study:
        data = form.cleaned_data
        return services.study_table(
            upload,
            request.user,
            title=data["title"],
            unit=data["unit"],
            skip_bad_rows=bool(data.get("skip")),
        )

    return form_page(request, form, save, title=f"Study {upload.name}", button="Study")


@require_POST
@only("planner")
def from_part(request: Request, pk: int) -> HttpResponse:
    return redirect(services.study_part(get_object_or_404(Part, pk=pk), request.user))


def detail(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.select_related("part", "job", "user"), pk=pk)
    if study.charts is None and study.job is None:
        services.complete(study)
    form = ChoicesForm(posted(request), study)
    context: dict[str, Any] = {"study": study, "charts": study.charts, "query": QueryForm()}
    if study.result:
        review = study.result["review"] or {}
        other = (
            review.get("interval")
            if review.get("action") in ("shorten", "extend")
            else review.get("next_rung")
        )
        context |= present(study.result, study.choices)
        context["outcomes"] = before_and_after(study.result, other)
    return form_page(
        request,
        form,
        lambda: services.study_again(study, request.user, form.choices()),
        title=study.title,
        template="studies/study.html",
        **context,
    )


@require_POST
@only("planner")
def again(request: Request, pk: int) -> HttpResponse:
    """The same choices on today's records, or with heaped failures refitted as intervals."""
    study = get_object_or_404(Study, pk=pk)
    choices = dict(study.choices)
    if "heaps" in request.POST and study.result:
        found = [heap["inspection"] for heap in study.result["heaps"]]
        choices["inspection_ages"] = sorted({*choices.get("inspection_ages", ()), *found})
    return redirect(services.study_again(study, request.user, choices))


def query(request: Request, pk: int) -> HttpResponse:
    study, form = get_object_or_404(Study, pk=pk), QueryForm(request.GET)
    context: dict[str, Any] = {"form": form, "unit": study.facts.get("unit")}
    if form.is_valid() and study.result and study.result["selected"]:
        fit, settings = services.selected_fit(study)
        percent, age = form.cleaned_data["percent"], form.cleaned_data["age"]
        if percent is not None:
            context["life"] = finite(bands(["b"], settings.limits.life(fit, percent / 100))["b"])
        if age is not None:
            context["reliability"] = finite(
                bands(["r"], settings.limits.reliability(fit, age))["r"]
            )
        furthest = max(age or 0, context.get("life", {}).get("value") or 0)
        context |= {
            "percent": percent,
            "age": age,
            "beyond": furthest > study.result["data"]["oldest"],
        }
    return render(request, "studies/query.html", context)


def lives(request: Request, pk: int) -> HttpResponseBase:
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
    if "planner" in request.user.roles:
        columns.append(Column("Action", lambda row: "", show=action, export=False))
    shown = {
        "failures": ("Failures", lambda row: row.upper is not None),
        "survivors": ("Survivors", lambda row: row.upper is None),
        "left_out": ("Left out", lambda row: row.left_out),
    }
    listing = Listing(
        f"lives of {study.title}",
        services.rows_of(study),
        columns,
        search=["key", "serial", "mode", "group"],
        choices=[Choice("show", "Show", shown)],
        empty="This study has no lives.",
    )
    return listing.respond(request, title=f"Lives of {study.title}", back=study)


@only("planner")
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


def download(request: Request, pk: int) -> JsonResponse:
    study = get_object_or_404(Study, pk=pk, result__isnull=False)
    headers = {"Content-Disposition": f'attachment; filename="study-{study.pk}.json"'}
    return JsonResponse(study.result, headers=headers, json_dumps_params={"indent": 1})
