"""A part's turnaround, scrap rate and fill rate, with what is assumed where it has none."""

from django.utils import timezone

from fleet.ledger.store import DAYS_A_MONTH
from fleet.models import Part

from ...engine.forecast.scenario import Spares
from .models import RECORDS_ENDED

ASSUMED_DAYS, ASSUMED_SCRAP_PERCENT, USUAL_FILL_PERCENT = 60.0, 0.0, 95.0


def turnaround_days(part: Part) -> float:
    return part.turnaround_days or ASSUMED_DAYS


def scrap_percent(part: Part) -> float:
    return ASSUMED_SCRAP_PERCENT if part.scrap_percent is None else part.scrap_percent


def fill_percent(part: Part) -> float:
    return part.fill_percent or USUAL_FILL_PERCENT


def assumed(part: Part) -> list[str]:
    """Return the names of the figures that nobody has given."""
    given = {"turnaround": part.turnaround_days, "scrap rate": part.scrap_percent}
    return [name for name, value in given.items() if value is None]


def counted_long_ago(part: Part) -> bool:
    """Return whether so many removals may have followed the count that it cannot be relied on."""
    return bool(part.stock_date and timezone.localdate() - part.stock_date > RECORDS_ENDED)


def spares_of(part: Part) -> Spares:
    months = turnaround_days(part) / DAYS_A_MONTH
    return Spares(fill_percent(part) / 100, months, scrap_percent(part) / 100)
