"""Alert levels, alerts and their actions."""

from dataclasses import asdict
from datetime import date, datetime
from math import isfinite
from typing import Annotated, Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema
from ninja.pagination import paginate

from analysis.programme.alerts import casework
from analysis.programme.alerts.effects import compare_actions
from analysis.programme.alerts.judging import approved, series_of
from analysis.programme.alerts.models import Action, Alert

from ..core.accounts.access import Request
from ..core.errors import Refused
from ..core.models import User
from .results import Paging

router = Router(tags=["Programme"])
# PostgreSQL cannot store a NUL.
Text = Annotated[str, Field(max_length=4000, pattern=r"^[^\x00]*$")]


class WatchedOut(Schema):
    id: int
    part: str | None = Field(None, alias="part.number")
    chapter: str
    unit: str


class LevelOut(WatchedOut):
    method: str
    factor: float | None
    rate: float = Field(description="Removals per 1,000 units of use, in a month of usual use.")
    old_rate: float | None
    higher: bool
    rising: bool
    first: date = Field(description="The first day of its first month.")
    last: date = Field(description="The first day of its last month.")
    baseline: dict[str, Any]
    unjudged: list[str] = Field(description="Months with removals and incomplete records.")


class ActionOut(Schema):
    id: int
    text: str
    owner: str = Field(alias="owner.username")
    due: date
    done: date | None
    dropped: date | None
    overdue: bool
    note: str


class AlertOut(WatchedOut):
    level: int = Field(alias="level_id")
    month: date
    removals: int
    allowed: int
    months: list[str]
    corrected: list[str] = Field(description="Months that the records no longer put over.")
    opened: datetime
    owner: str | None = Field(None, alias="owner.username")
    finding: str
    closed: date | None
    closed_by: str | None = Field(None, alias="closed_by.username")
    comment: str
    actions: list[ActionOut]


class EffectOut(Schema):
    action: int
    outcome: str = Field(description="worked, did_not_work, too_soon or not_shown.")
    sentences: list[str]
    before: float | None = None
    after: float | None = None
    ratio: float | None = None
    lower: float | None = None
    upper: float | None = None


class FindingIn(Schema):
    finding: Text


class ActionIn(Schema):
    text: Text
    owner: Text = Field(description="A username.")
    due: date


class DoneIn(Schema):
    done: date
    note: Text = ""


@router.get("/levels", response=list[LevelOut])
@paginate(Paging)
def list_levels(
    request: Request, part: str | None = None, chapter: str | None = None, on: date | None = None
) -> Any:
    """The approved levels. With `on`, only those in force on that day."""
    rows = _of(approved().select_related("part").defer("history"), part, chapter)
    if on:
        rows = rows.filter(first__lte=on, last__gte=on.replace(day=1))
    return rows.order_by("pk")


@router.get("/alerts", response=list[AlertOut])
@paginate(Paging)
def list_alerts(
    request: Request, part: str | None = None, chapter: str | None = None, open: bool | None = None
) -> Any:
    rows = _of(Alert.objects.select_related("part", "owner", "closed_by"), part, chapter)
    if open is not None:
        rows = rows.filter(closed__isnull=open)
    return rows.prefetch_related("actions__owner").order_by("-pk")


@router.get("/alerts/{int:id}", response=AlertOut)
def read_alert(request: Request, id: int) -> Alert:
    return get_object_or_404(Alert, pk=id)


@router.get("/alerts/{int:id}/effects", response=list[EffectOut])
def read_effects(request: Request, id: int) -> list[dict[str, Any]]:
    """The rate before and after each action that is done."""
    alert, found = get_object_or_404(Alert, pk=id), []
    for one in compare_actions(alert, series_of(alert)):
        figures = asdict(one.effect) if one.effect else {}
        known = {k: v for k, v in figures.items() if isinstance(v, float) and isfinite(v)}
        found.append(
            known | {"action": one.action.pk, "outcome": one.outcome, "sentences": one.sentences}
        )
    return found


@router.post("/alerts/{int:id}/finding", response=AlertOut)
def write_finding(request: Request, id: int, body: FindingIn) -> Alert:
    alert = get_object_or_404(Alert, pk=id)
    casework.record_finding(alert, request.user, body.finding)
    return alert


@router.post("/alerts/{int:id}/actions", response=ActionOut)
def add_action(request: Request, id: int, body: ActionIn) -> Action:
    alert, owner = get_object_or_404(Alert, pk=id), User.objects.filter(username=body.owner).first()
    if owner is None:
        raise Refused(f"No account is named {body.owner}.")
    return casework.add_action(alert, request.user, body.text, owner, body.due)


@router.post("/actions/{int:id}/done", response=ActionOut)
def finish_action(request: Request, id: int, body: DoneIn) -> Action:
    action = get_object_or_404(Action, pk=id)
    casework.finish_action(action, request.user, body.done, body.note)
    return action


def _of(rows: QuerySet[Any], part: str | None, chapter: str | None) -> QuerySet[Any]:
    if part is not None:
        rows = rows.filter(part__number__iexact=part)
    return rows if chapter is None else rows.filter(part=None, chapter=chapter)
