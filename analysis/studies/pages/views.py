"""The study pages."""

from typing import Any

from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fleet.importing import services as imports
from fleet.importing.files.sheets import is_workbook
from fleet.models import Part, Upload
from relweb.core import files
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing, own_page
from relweb.core.web.pages import form_page, posted

from ...engine import Band
from .. import running, services
from ..models import HEAVY, Study
from ..outcomes import interval_to_compare
from ..presenting import before_and_after, present
from ..report import bands, finite
from .forms import CheckedTableForm, ChoicesForm, QueryForm, TableForm


def study_list(request: Request) -> HttpResponseBase:
    studies = Study.objects.select_related("user", "part").defer(*HEAVY).order_by("-pk")
    listing = Listing(
        "studies",
        studies if request.GET.get("by") else studies.filter(Q(user__isnull=False) | Q(part=None)),
        [
            Column("Study", "title", link=own_page),
            Column("Conclusion", _conclusion),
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
    actions = []
    if Role.PLANNER in request.user.roles:
        actions.append(("Study a life table", reverse("study-new")))
    return listing.respond(request, title="Studies", actions=actions)


@only(Role.PLANNER)
def new(request: Request) -> HttpResponse:
    form = TableForm(posted(request), request.FILES or None)

    def save() -> Upload | Study:
        naming = {name: form.cleaned_data[name] for name in ("title", "unit")}
        upload = form.receive(request.user, layout="lives", **naming)
        small = upload.size < imports.SMALL_FILE
        # A small, clean text table needs no preview. Workbooks are only ever opened by a worker.
        if small and not is_workbook(files.path_of(upload.digest).read_bytes()):
            imports.check_now(upload)
            if not (
                upload.report["blocked"] or upload.report["rejected"] or imports.questions(upload)
            ):
                return services.study_table(upload, request.user, **naming)
        imports.start_check(upload, request.user)
        return upload

    return form_page(
        request, form, save, title="Study a life table", button="Study", template="studies/new.html"
    )


@only(Role.PLANNER)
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
@only(Role.PLANNER)
def from_part(request: Request, pk: int) -> HttpResponse:
    return redirect(services.study_part(get_object_or_404(Part, pk=pk), request.user))


def detail(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.select_related("part", "job", "user"), pk=pk)
    if study.charts is None and study.job is None:
        services.complete(study)
    form = ChoicesForm(posted(request), study)
    context: dict[str, Any] = {"study": study, "charts": study.charts, "query": QueryForm()}
    if study.result:
        other = interval_to_compare(study.result["review"] or {})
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
@only(Role.PLANNER)
def again(request: Request, pk: int) -> HttpResponse:
    """Study again on today's records, or with heaped failures refitted as intervals."""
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
        fit, settings = running.selected_fit(study)
        percent, age = form.cleaned_data["percent"], form.cleaned_data["age"]
        if percent is not None:
            context["life"] = _single(settings.limits.life(fit, percent / 100))
        if age is not None:
            context["reliability"] = _single(settings.limits.reliability(fit, age))
        furthest = max(age or 0, context.get("life", {}).get("value") or 0)
        context |= {
            "percent": percent,
            "age": age,
            "beyond": furthest > study.result["data"]["oldest"],
        }
    return render(request, "studies/query.html", context)


def download(request: Request, pk: int) -> JsonResponse:
    study = get_object_or_404(Study, pk=pk, result__isnull=False)
    headers = {"Content-Disposition": f'attachment; filename="study-{study.pk}.json"'}
    return JsonResponse(study.result, headers=headers, json_dumps_params={"indent": 1})


def _conclusion(study: Study) -> str:
    return f"Outdated: {study.headline}" if study.outdated else study.headline


def _single(band: Band) -> dict[str, float | None]:
    """The value and bounds of a band that has one point."""
    return finite(bands(["only"], band)["only"])
