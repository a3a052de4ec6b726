"""Reading parts, lives, studies, verdicts, intervals and the due list."""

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
from .schemas import DueOut, IntervalOut, LifeOut, PartOut, StudyDetail, StudyOut, VerdictOut

router = Router(tags=["Results"])
VERDICT_FIGURES = [
    name for name in VerdictOut.model_fields if name not in ("part", "current", "study")
]


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, le=10**9)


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
    verdicts = Verdict.objects.select_related("part").order_by("-urgency", "pk")
    return [_verdict_json(verdict) for verdict in _of_part(verdicts, part)]


def _verdict_json(verdict: Verdict) -> dict[str, Any]:
    row: dict[str, Any] = {"part": verdict.part.number, "current": verdict.current}
    if verdict.current:
        row["study"] = verdict.study_id
        for name in VERDICT_FIGURES:
            value = getattr(verdict, name)
            row[name] = None if value == "" else value
    return row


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
    rows = DueItem.objects.by_urgency().prefetch_related("part", "serial", "point", "aircraft")
    return _of_part(_of_part(rows, part), aircraft, "aircraft__tail")
