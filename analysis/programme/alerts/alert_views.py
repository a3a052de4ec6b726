"""The list of alerts, an alert's page, and the steps of the work on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

from django.db.models import F, Q
from django.forms import BaseForm
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing, own_page, page_of
from relweb.core.models import AuditEntry
from relweb.core.templatetags.display import badge, number
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from . import casework, forms, showing, waiting, watching, wording
from .effects import compare_actions
from .judging import approved, series_of
from .models import Action, Alert, Level, Watch
from .months import key_of, month_of, name_of, this_month
from .reminders import overdue
from .removals import Removal, removals_in

MOST_PARTS = 10


def alert_list(request: Request) -> HttpResponseBase:
    shown = {
        "open": ("Open", Q(closed=None)),
        "mine": ("Open and mine", Q(closed=None, owner=request.user)),
        "overdue": ("With an overdue action", Q(pk__in=overdue().values("alert"))),
        "closed": ("Closed", ~Q(closed=None)),
    }
    rows = Alert.objects.select_related("part", "owner")
    listing = Listing(
        "alerts",
        rows.order_by(F("closed").desc(nulls_first=True), "-month", "-pk"),
        [
            Column("Alert", "id", link=own_page, show=lambda alert: f"Alert {alert.pk}"),
            Column("Part or chapter", "name", link=own_page, sort="part__number"),
            Column(
                "State",
                lambda alert: wording.alert_badge(alert).text,
                show=lambda alert: badge(*wording.alert_badge(alert)),
            ),
            Column("Month", lambda alert: key_of(alert.month), sort="month"),
            Column("Removals", "removals", numeric=True),
            Column("Allowed", "allowed", numeric=True),
            Column("Owner", "owner__username"),
            Column("Finding", "finding"),
            Column("Closed", "closed"),
        ],
        search=["part__number", "part__name", "chapter", "finding"],
        choices=[Choice("show", "Show", shown)],
        empty="No alert has opened. One opens by itself when a month is over its approved level.",
    )
    behind = watching.is_behind()
    watch = Watch.objects.select_related("job").first() if behind else None
    return listing.respond(
        request,
        "programme/alerts/alerts.html",
        title="Alerts",
        open=Alert.objects.filter(closed=None).count(),
        overdue=overdue().count(),
        has_levels=approved().exists(),
        behind=behind,
        stopped=watch.job if watch and watch.job and not watch.job.active else None,
        notes=waiting.level_notes(),
    )


def alert_page(request: Request, pk: int) -> HttpResponseBase:
    alert = get_object_or_404(Alert.objects.select_related("part", "level", "owner"), pk=pk)
    series = series_of(alert)
    judged = showing.judged_months(alert, series, showing.shown_since(alert.month))
    actions = list(alert.actions.select_related("owner"))
    marks = [(action.done, "action done") for action in actions if action.done]
    removals = removals_in(alert, alert.months)
    return _listing(removals).respond(
        request,
        "programme/alerts/alert.html",
        title=capfirst(str(alert)),
        alert=alert,
        badge=wording.alert_badge(alert),
        sentence=wording.alert_sentence(alert),
        notes=wording.alert_notes(alert, judged),
        by_part=Counter(removal.part for removal in removals).most_common(MOST_PARTS),
        unscreened=wording.unscreened(removals),
        steps=actions,
        comparisons=compare_actions(alert, series),
        obstacle=casework.obstacle_to_closing(alert),
        may_work=bool(request.user.roles) and not alert.closed,
        close_form=forms.CloseForm(initial={"seen": alert.checksum}),
        trail=AuditEntry.objects.filter(link=alert.get_absolute_url()).order_by("pk"),
        **showing.months_context(alert, judged, marks),
    )


def month_removals(request: Request, pk: int) -> HttpResponseBase:
    """The removals of a level's part or chapter in one month: by default, the level's first."""
    level = get_object_or_404(Level.objects.select_related("part", "set"), pk=pk)
    try:
        month = month_of(request.GET.get("month") or key_of(min(level.set.starts, this_month())))
    except ValueError:
        raise Http404("Write the month as YYYY-MM.") from None
    if month > this_month():
        raise Http404("That month has not begun.")
    # This brings the stored removals up with the records.
    series_of(level)
    listing = _listing(removals_in(level, [key_of(month)]))
    listing.keep = {"month": key_of(month)}
    return listing.respond(request, title=f"Unscheduled removals of {level.name}, {name_of(month)}")


@only(*casework.WORKERS)
def assign(request: Request, pk: int) -> HttpResponse:
    alert = get_object_or_404(Alert, pk=pk)
    form = forms.OwnerForm(posted(request), initial={"owner": alert.owner or request.user})
    return _step(request, alert, form, casework.assign, "Choose the owner of")


@only(*casework.WORKERS)
def finding(request: Request, pk: int) -> HttpResponse:
    alert = get_object_or_404(Alert, pk=pk)
    form = forms.FindingForm(posted(request), initial={"finding": alert.finding})
    return _step(request, alert, form, casework.record_finding, "Write the finding of")


@only(*casework.WORKERS)
def add_action(request: Request, pk: int) -> HttpResponse:
    alert = get_object_or_404(Alert, pk=pk)
    form = forms.ActionForm(posted(request), initial={"owner": alert.owner or request.user})
    return _step(request, alert, form, casework.add_action, "Add an action to")


@only(*casework.WORKERS)
def finish_action(request: Request, pk: int) -> HttpResponse:
    action = get_object_or_404(Action, pk=pk)
    form = forms.DoneForm(posted(request), initial={"done": timezone.localdate()})
    return _step(request, action, form, casework.finish_action, "Mark as done:")


@only(*casework.WORKERS)
def drop_action(request: Request, pk: int) -> HttpResponse:
    action = get_object_or_404(Action, pk=pk)
    return _step(
        request, action, ReasonForm(posted(request)), casework.drop_action, "Drop:", "Drop"
    )


@only(*casework.WORKERS)
def ask_to_close(request: Request, pk: int) -> HttpResponse:
    alert, form = get_object_or_404(Alert, pk=pk), forms.ConfirmForm(posted(request))
    return _step(request, alert, form, casework.ask_to_close, "Ask a reviewer to close", "Ask")


@only(Role.REVIEWER)
def close(request: Request, pk: int) -> HttpResponse:
    alert = get_object_or_404(Alert, pk=pk)
    form = forms.CloseForm(posted(request), initial={"seen": alert.checksum})
    return _step(request, alert, form, casework.close, "Close", "Close the alert")


@only(Role.REVIEWER)
def send_back(request: Request, pk: int) -> HttpResponse:
    alert, form = get_object_or_404(Alert, pk=pk), ReasonForm(posted(request))
    verb = "Reopen" if alert.closed else "Return"
    return _step(request, alert, form, casework.send_back, verb, verb)


def _step(
    request: Request,
    row: Alert | Action,
    form: BaseForm,
    service: Callable[..., Any],
    verb: str,
    button: str = "Save",
) -> HttpResponse:
    def save() -> Alert | Action:
        service(row, request.user, **form.cleaned_data)
        return row

    return form_page(request, form, save, title=f"{verb} {row}"[:200], button=button)


def _listing(removals: list[Removal]) -> Listing:
    return Listing(
        "removals",
        removals,
        [
            Column("Date", "date", link=lambda one: reverse("event", args=[one.counted.event])),
            Column("Part", "part__number", link=page_of("part")),
            Column("Serial", "counted__serial"),
            Column("Aircraft", "aircraft__tail", link=page_of("aircraft")),
            Column("Position", "counted__position"),
            Column("Reason", "reason"),
            Column(
                "Use since install",
                "counted__use",
                show=lambda one: f"{number(one.counted.use)} {one.part.symbol}",
                numeric=True,
            ),
        ],
        search=["part__number", "counted__serial", "aircraft__tail"],
        empty="The records have no unscheduled removal in that time.",
    )
