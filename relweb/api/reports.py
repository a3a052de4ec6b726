"""Building and reading monthly reports. A reviewer issues one on its page."""

from datetime import date, datetime
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from analysis.programme.reports import exporting, services
from analysis.programme.reports.models import Report

from ..core.accounts.access import Request
from ..core.errors import Refused
from .forecasts import RESPONSES
from .results import Paging

router = Router(tags=["Programme"])
MONTH = r"^[1-9][0-9]{3}-(0[1-9]|1[0-2])$"


class ReportIn(Schema):
    month: str = Field(pattern=MONTH, description="As 2024-06.")


class ReportOut(Schema):
    id: int
    month: str
    edition: int = Field(description="1 for a month's first report. Later ones are restatements.")
    restated: bool = Field(description="Whether any figure differs from the edition before.")
    headline: str
    built: datetime | None
    issued: datetime | None
    issued_by: str = Field(alias="signature")
    checksum: str
    job: int | None = Field(alias="job_id")

    @staticmethod
    def resolve_month(report: Report) -> str:
        return f"{report.month:%Y-%m}"


@router.get("/reports", response=list[ReportOut])
@paginate(Paging)
def list_reports(request: Request) -> Any:
    """The latest month first."""
    return Report.objects.defer("text").order_by("-month", "-edition")


@router.post("/reports", response={200: ReportOut, 202: ReportOut})
def build_report(request: Request, body: ReportIn) -> Any:
    """Bring a month's draft up to date. It answers 202 while a job builds it."""
    report = services.request(date.fromisoformat(f"{body.month}-01"), request.user)
    return Status(202 if report.building else 200, report)


@router.get("/reports/{int:id}", response=RESPONSES)
def read_report(request: Request, id: int) -> Any:
    """As `report --month` gives it. `current` is false once the records have changed."""
    report = get_object_or_404(Report, pk=id)
    if report.building:
        return Status(202, {"job": report.job_id})
    if not report.built:
        raise Refused("The report was not built. Ask for it again.")
    return Status(200, exporting.as_json(report) | {"current": services.is_current(report)})
