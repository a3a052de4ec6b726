"""Reading parts, lives, studies, verdicts, intervals and the due list."""

from datetime import date, datetime
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema
from ninja.pagination import LimitOffsetPagination, paginate

from analysis.reviews.models import DueItem, Verdict
from analysis.studies.models import HEAVY, Study
from fleet.ledger.report import life_json
from fleet.ledger.store import ledger_of
from fleet.models import IntervalChange, Part

from ..core.accounts.access import Request

router = Router(tags=["Results"])


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, le=10**9)


class PartOut(Schema):
    id: int
    number: str
    name: str
    system: str
    unit: str
    grade: int | None = Field(None, alias="grade.number")
    target: float | None = Field(None, alias="grade.target")
    task: str
    interval: float | None
    first_interval: float | None
    limit: float | None
    ladder: list[float] | None = Field(None, alias="ladder.rungs")


class LifeOut(Schema):
    serial: str
    entry: float
    lower: float
    upper: float | None = Field(
        description="Null for a survivor; equal to lower for an exact failure."
    )
    mode: str | None
    group: str | None
    set_aside: str | None = Field(description="Why studies leave it out, if they do.")


class StudyOut(Schema):
    id: int
    title: str
    part: str | None = Field(None, alias="part.number")
    created: datetime
    headline: str
    outdated: bool
    job: int | None = Field(None, alias="job_id")


class StudyDetail(StudyOut):
    choices: dict[str, Any]
    result: dict[str, Any] | None = Field(description="As `relweb analyze --json` prints it.")


class VerdictOut(Schema):
    part: str
    current: bool = Field(description="While false, a new review is due and the rest is null.")
    study: int | None = None
    action: str | None = None
    interval: float | None = Field(None, description="The recommended interval.")
    first_interval: float | None = Field(None, description="The recommended first inspection.")
    meets_target: bool | None = None
    alert: bool | None = None
    rate_alert: bool | None = None
    family: str | None = None
    failures: int | None = None
    reliability: float | None = Field(None, description="At the interval in force.")
    lower: float | None = None
    upper: float | None = None


class ChangeOut(Schema):
    previous: float | None
    interval: float
    first_interval: float | None
    effective: date
    applied: bool
    by: str | None = Field(None, alias="user.username")
    proposal: int | None = Field(None, alias="proposal.id")
    reason: str


class IntervalOut(Schema):
    part: str = Field(alias="number")
    unit: str
    task: str
    interval: float
    first_interval: float | None
    history: list[ChangeOut] = Field(alias="intervals")


class DueOut(Schema):
    part: str | None = Field(None, alias="part.number")
    serial: str | None = Field(None, alias="serial.number")
    control_point: str | None = Field(None, alias="point.code")
    aircraft: str | None = Field(None, alias="aircraft.tail")
    position: str
    task: str
    unit: str
    age: float | None
    due_at: float | None
    remaining: float | None
    as_of: date | None
    expected: date | None
    current: bool


def _of_part(rows: QuerySet[Any], number: str | None, path: str = "part__number") -> QuerySet[Any]:
    return rows if number is None else rows.filter(**{f"{path}__iexact": number})


@router.get("/parts", response=list[PartOut])
@paginate(Paging)
def list_parts(request: Request, number: str | None = None) -> Any:
    return _of_part(Part.objects.select_related("grade", "ladder"), number, "number")


@router.get("/parts/{int:id}", response=PartOut)
def read_part(request: Request, id: int) -> Part:
    return get_object_or_404(Part, pk=id)


@router.get("/parts/{int:id}/lives", response=list[LifeOut])
@paginate(Paging)
def list_lives(request: Request, id: int) -> Any:
    return [life_json(life) for life in ledger_of(get_object_or_404(Part, pk=id)).lives]


@router.get("/studies", response=list[StudyOut])
@paginate(Paging)
def list_studies(request: Request, part: str | None = None) -> Any:
    return _of_part(Study.objects.select_related("part").defer(*HEAVY).order_by("-pk"), part)


@router.get("/studies/{int:id}", response=StudyDetail)
def read_study(request: Request, id: int) -> Study:
    return get_object_or_404(Study, pk=id)


@router.get("/verdicts", response=list[VerdictOut])
@paginate(Paging)
def list_verdicts(request: Request, part: str | None = None) -> Any:
    """The worst shortfall first."""
    rows = []
    for verdict in _of_part(
        Verdict.objects.select_related("part").order_by("-urgency", "pk"), part
    ):
        figures = {name: getattr(verdict, name) for name in list(VerdictOut.model_fields)[3:]}
        figures = {name: None if value == "" else value for name, value in figures.items()}
        shown = figures | {"study": verdict.study_id} if verdict.current else {}
        rows.append({"part": verdict.part.number, "current": verdict.current, **shown})
    return rows


@router.get("/intervals", response=list[IntervalOut])
@paginate(Paging)
def list_intervals(request: Request, part: str | None = None) -> Any:
    """The intervals in force, each with its history and any approved change still to come."""
    changes = IntervalChange.objects.select_related("user", "proposal").order_by("effective", "pk")
    parts = Part.objects.exclude(interval=None).prefetch_related(Prefetch("intervals", changes))
    return _of_part(parts, part, "number")


@router.get("/due", response=list[DueOut])
@paginate(Paging)
def list_due(request: Request, part: str | None = None, aircraft: str | None = None) -> Any:
    """The most urgent first."""
    rows = DueItem.objects.prefetch_related("part", "serial", "point", "aircraft").order_by(
        "order", "pk"
    )
    return _of_part(_of_part(rows, part), aircraft, "aircraft__tail")
