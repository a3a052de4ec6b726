"""The spares list: a row for every part, the soonest shortage first."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from enum import StrEnum, auto

from django.db.models import QuerySet
from django.utils import timezone

from fleet.models import Part

from . import settings
from .models import PartSpares


class Status(StrEnum):
    """In the list's order."""

    SHORT = auto()
    RECORDS_ENDED = auto()
    STOCK_UNKNOWN = auto()
    BEING_UPDATED = auto()
    NO_FORECAST = auto()
    ENOUGH_IF_AS_ASSUMED = auto()
    ENOUGH = auto()


@dataclass(frozen=True)
class Row:
    """`figures` is None unless they are up to date, so that an old figure is never shown."""

    part: Part
    status: Status
    figures: PartSpares | None = None
    problem: str = ""

    @property
    def removals(self) -> float | None:
        if not self.figures:
            return None
        return (self.figures.planned or 0) + (self.figures.unplanned or 0)

    @property
    def shortfall(self) -> int | None:
        if not self.figures or self.part.stock_on_hand is None:
            return None
        return max(0, (self.figures.needed or 0) - self.part.stock_on_hand)

    @property
    def runs_short(self) -> date | None:
        """The first day of that month. Records that ended long ago name no coming month."""
        if self.status != Status.SHORT or not self.figures or self.figures.short_in is None:
            return None
        month = date.fromisoformat(self.figures.months[self.figures.short_in]["month"])
        return max(month, timezone.localdate().replace(day=1))

    @property
    def turnaround_days(self) -> float:
        return settings.turnaround_days(self.part)

    @property
    def scrap_percent(self) -> float:
        return settings.scrap_percent(self.part)

    @property
    def fill_percent(self) -> float:
        return settings.fill_percent(self.part)

    @property
    def assumed(self) -> list[str]:
        return settings.assumed(self.part)

    @property
    def order(self) -> tuple[int, date, int, float, str]:
        when, status = self.runs_short or date.max, list(Status).index(self.status)
        return status, when, -(self.shortfall or 0), -(self.removals or 0), self.part.number


def row_of(part: Part) -> Row:
    figures: PartSpares | None = getattr(part, "spares", None)
    if figures is None or not figures.current:
        return Row(part, Status.BEING_UPDATED)
    if figures.problem:
        return Row(part, Status.NO_FORECAST, problem=figures.problem)
    if figures.records_ended:
        return Row(part, Status.RECORDS_ENDED, figures)
    if part.stock_on_hand is None:
        return Row(part, Status.STOCK_UNKNOWN, figures)
    if figures.short_in is not None:
        return Row(part, Status.SHORT, figures)
    if settings.assumed(part) or settings.counted_long_ago(part):
        return Row(part, Status.ENOUGH_IF_AS_ASSUMED, figures)
    return Row(part, Status.ENOUGH, figures)


def rows_of(parts: QuerySet[Part]) -> list[Row]:
    parts = parts.select_related("spares").defer("spares__assumptions")
    return sorted(map(row_of, parts), key=lambda row: row.order)
