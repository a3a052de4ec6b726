"""The forecast pages."""

from textwrap import wrap
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fleet.models import Part
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.panels import panel
from relweb.core.jobs.running import progress_of
from relweb.core.lists.listing import Column, Listing, own_page
from relweb.core.models import Job
from relweb.core.web.pages import form_page, posted

from ..studies.models import Study
from . import page, services, wording
from .forms import BacktestForm, ScenarioForm, TomlForm
from .jobs import JobKind
from .models import Forecast
from .spec import MOST_FILE_BYTES, BadScenario, read_toml, write_toml


def forecast_list(request: Request) -> HttpResponseBase:
    listing = Listing(
        "forecasts",
        Forecast.objects.select_related("user").defer("spec", "result", "charts").order_by("-pk"),
        [
            Column("Forecast", "title", link=own_page),
            Column("Conclusion", "headline", sort=""),
            Column("By", "user__username"),
            Column("When", "created"),
        ],
        search=["title"],
        empty="No forecasts yet. Press Forecast on a part's page, or enter a scenario.",
    )
    actions = []
    if Role.PLANNER in request.user.roles:
        actions.append(("New scenario", reverse("forecast-new")))
        actions.append(("Load TOML", reverse("forecast-load")))
    return listing.respond(request, title="Forecasts", actions=actions)


@only(Role.PLANNER)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    like = get_object_or_404(Forecast, pk=pk, spec__isnull=False) if pk else None
    spec = {**like.spec, "name": f"Copy of {like.title}"[:200]} if like and like.spec else None
    form = ScenarioForm(posted(request), spec)

    def save() -> Forecast:
        try:
            return services.from_spec(form.spec(), request.user, like=like)
        except BadScenario as error:
            form.show_faults(error)
            raise Refused("The scenario cannot be run. See the fields below.") from None

    title = "Copy a scenario" if like else "New scenario"
    lead = wording.COPY_LOSES if like and like.part_id else ""
    return form_page(
        request, form, save, title=title, template="forecasts/scenario.html", lead=lead
    )


@only(Role.PLANNER)
def load(request: Request) -> HttpResponse:
    form = TomlForm(posted(request), request.FILES or None)

    def save() -> Forecast:
        file = form.cleaned_data["file"]
        spec = read_toml(file.read(MOST_FILE_BYTES + 1))
        return services.from_spec(spec, request.user, "" if "name" in spec else file.name)

    return form_page(request, form, save, title="Load a scenario", button="Run")


@require_POST
@only(Role.PLANNER)
def from_part(request: Request, pk: int) -> HttpResponse:
    return redirect(services.forecast_of_part(get_object_or_404(Part, pk=pk), request.user))


@require_POST
@only(Role.PLANNER)
def from_study(request: Request, pk: int) -> HttpResponse:
    return redirect(services.forecast_study(get_object_or_404(Study, pk=pk), request.user))


@only(Role.PLANNER)
def backtest(request: Request, pk: int) -> HttpResponse:
    study, form = get_object_or_404(Study, pk=pk), BacktestForm(posted(request))
    return form_page(
        request,
        form,
        lambda: services.forecast_study(study, request.user, form.cleaned_data["cut"]),
        title=f"Back-test {study.title}",
        button="Run",
        lead="Forecast from a past date with this study's choices, and compare with what happened.",
    )


def detail(request: Request, pk: int) -> HttpResponse:
    forecast = get_object_or_404(Forecast, pk=pk)
    context: dict[str, Any] = {"title": forecast.title, "forecast": forecast}
    if forecast.result is None:
        return render(request, "forecasts/forecast.html", context | _progress(forecast, request))
    return render(request, "forecasts/forecast.html", context | page.context_of(forecast))


def progress(request: Request, pk: int) -> HttpResponse:
    context = _progress(get_object_or_404(Forecast, pk=pk), request)
    response = render(request, "core/job.html", context)
    if not (context["job"] and context["job"].active):
        response["HX-Trigger"] = "job-ended"
    return response


@require_POST
@only(Role.PLANNER, Role.ADMIN)
@transaction.atomic
def retry(request: Request, pk: int) -> HttpResponse:
    forecast = get_object_or_404(Forecast, pk=pk)
    queueing.retry(forecast.jobs.all())
    return redirect(forecast)


@require_POST
@only(Role.PLANNER, Role.ADMIN)
@transaction.atomic
def cancel(request: Request, pk: int) -> HttpResponse:
    forecast = get_object_or_404(Forecast, pk=pk)
    queueing.cancel(forecast.jobs.all())
    return redirect(forecast)


def download(request: Request, pk: int) -> HttpResponse:
    forecast = get_object_or_404(Forecast, pk=pk, spec__isnull=False)
    headers = {"Content-Disposition": f'attachment; filename="scenario-{pk}.toml"'}
    text = write_toml(forecast.spec or {})
    if forecast.part_id:
        text = "".join(f"# {line}\n" for line in wrap(wording.COPY_LOSES, 90)) + text
    return HttpResponse(text, "application/toml; charset=utf-8", headers=headers)


def _progress(forecast: Forecast, request: Request) -> dict[str, Any]:
    """The context of one job panel that stands for all the forecast's jobs."""
    jobs = list(forecast.jobs.order_by("pk"))
    if not jobs:
        return {"job": None}
    order = [
        Job.State.FAILED,
        Job.State.CANCELLED,
        Job.State.RUNNING,
        Job.State.QUEUED,
        Job.State.DONE,
    ]
    context = panel(min(jobs, key=lambda job: order.index(Job.State(job.state))), request.user)
    shards = [job for job in jobs if job.kind == JobKind.SHARD] or jobs
    context["percent"] = round(100 * sum(progress_of(job)[0] for job in shards) / len(shards))
    names = ("progress", "retry", "cancel")
    return context | {
        "urls": {name: reverse(f"forecast-{name}", args=[forecast.pk]) for name in names}
    }
