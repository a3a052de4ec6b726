"""Reading the fleet's spares figures."""

from datetime import date
from typing import Any

from ninja import Field, Router, Schema
from ninja.pagination import paginate

from analysis.forecasts.spares.rows import Status, rows_of
from fleet.models import Part

from ..core.accounts.access import Request
from .results import Paging

router = Router(tags=["Results"])


class SparesMonthOut(Schema):
    month: date
    planned: float
    failures: float
    other: float = Field(description="Unplanned removals that are not failures.")
    needed: int
    fill_rate: float | None = Field(description="The share that the stock on hand would meet.")


class SparesOut(Schema):
    part: str = Field(alias="part.number")
    status: Status
    problem: str = Field(description="Why there is no forecast, if there is none.")
    basis: str | None = Field(None, alias="figures.basis")
    records_end: date | None = Field(None, alias="figures.records_end")
    planned: float | None = Field(None, alias="figures.planned")
    unplanned: float | None = Field(None, alias="figures.unplanned")
    removals: float | None
    low: int | None = Field(None, alias="figures.low")
    high: int | None = Field(None, alias="figures.high")
    stock_needed: int | None = Field(None, alias="figures.needed")
    stock_on_hand: int | None = Field(None, alias="part.stock_on_hand")
    stock_date: date | None = Field(None, alias="part.stock_date")
    shortfall: int | None
    runs_short: date | None = Field(description="The first day of the month.")
    fill_percent: float
    turnaround_days: float
    scrap_percent: float
    assumed: list[str]
    months: list[SparesMonthOut] | None = Field(None, alias="figures.months")


@router.get("/spares", response=list[SparesOut])
@paginate(Paging)
def list_spares(request: Request, part: str | None = None) -> Any:
    """Each part's removals and stock over 12 months, the soonest shortage first."""
    return rows_of(Part.objects.all() if part is None else Part.objects.filter(number__iexact=part))
