"""Utilisation by month: each aircraft's totals, or its use in that month alone."""

from __future__ import annotations

from datetime import date
from typing import Any

from ....terms import METERS, EventKind, Unit
from ...mapping.cell_kinds import SUMMARY
from ...mapping.fields import AIRCRAFT, Field
from ...mapping.layout import Context, Layout, LayoutName, Target
from ...mapping.logs.by_month.mapper import FLOWN, TOTAL
from ...mapping.logs.by_month.month_cells import END, START, START_OR_END, Month, is_year
from ...mapping.vocabulary import squeezed
from ...problems import Fault, quoted
from ..base import Record, checked
from . import log_fields as f

WHOLE_FLEET = {"fleet", "fleettotal", "totalfleet", "all", "allaircraft"}


def convert(row: Any, context: Context) -> tuple[Record]:
    """Return the row's reading. If it holds only the month's use, `add_up` makes that a total."""
    aircraft, month = row.aircraft or row.msn, _month(row)
    if SUMMARY.fullmatch(aircraft) or squeezed(aircraft) in WHOLE_FLEET:
        raise Fault("The row is about the fleet, and not one aircraft", quoted(aircraft))
    totals = any(key.startswith(TOTAL) for key in context.mapped)
    day = _day_of_totals(month, context) if totals else month.last_day
    if day == month.last_day >= context.today:
        raise Fault("The month is not over", f"{day:%Y-%m}")
    prefix = TOTAL if totals else FLOWN
    figures = {TOTAL + unit: getattr(row, prefix + unit) for unit in METERS}
    if not totals and (hours := figures[TOTAL + Unit.HOURS] or 0) > 24 * day.day:
        raise Fault("More hours are flown than the month has", f"{hours:g}")
    record = Record(EventKind.READING, day, "", "", aircraft, msn=row.msn, **figures)
    return (checked(record, context),)


def _month(row: Any) -> Month:
    month: Month | None = row.month
    if month is None:
        raise Fault("No month")
    if row.year is None:
        if not month.year:
            raise Fault("A month has no year", "write it as 2024-06, or add a column Year")
        return month
    if not is_year(row.year):
        raise Fault("Not a year of four digits", f"{row.year:g}")
    if month.year not in (0, row.year):
        raise Fault("The month and the year disagree", f"{month.year} and {row.year:g}")
    return month._replace(year=int(row.year))


def _day_of_totals(month: Month, context: Context) -> date:
    when = context.settled.get(START_OR_END.key)
    if month.day == 1 and when not in (START, END):
        cause = "It is unclear whether totals hold at the start or the end of the month"
        raise Fault(cause, str(month.first_day), START_OR_END)
    return month.first_day if when == START and month.day <= 1 else month.last_day


FIGURES = (
    *(Field(TOTAL + unit, f"Total {unit} since new", "number", unit=unit) for unit in METERS),
    *(Field(FLOWN + u, f"{u.capitalize()} in that month alone", "number", unit=u) for u in METERS),
)
LAYOUT = Layout(
    LayoutName.MONTHS,
    "Aircraft utilisation by month",
    Target.EVENTS,
    (f.MONTH, Field("year", "Year", "count"), AIRCRAFT, f.MSN, *FIGURES),
    (("month",), ("aircraft", "msn"), tuple(field.key for field in FIGURES)),
    convert,
)
