"""The removals behind a part's or a chapter's months."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from fleet import terms
from fleet.models import Aircraft, Part

from ...forecasts.from_records.months import month_start
from ..figures import store
from ..figures.of_part import Counted
from .models import Watched
from .months import key_of, month_of


@dataclass(frozen=True)
class Removal:
    date: date
    part: Part
    aircraft: Aircraft | None
    counted: Counted

    @property
    def reason(self) -> str:
        return terms.REASONS.get(self.counted.reason, self.counted.reason)


def parts_of(row: Watched) -> list[Part]:
    return [row.part] if row.part else [p for p in Part.objects.all() if p.chapter == row.chapter]


def removals_in(row: Watched, months: list[str]) -> list[Removal]:
    """Return the unscheduled removals of some months, as "2025-01", from the stored figures."""
    parts, aircraft = {part.pk: part for part in parts_of(row)}, Aircraft.objects.in_bulk()
    first, after = month_of(min(months)), month_start(month_of(max(months)), 1)
    found = [
        Removal(date.fromordinal(one.day), parts[pk], aircraft.get(one.aircraft), one)
        for pk, rows in store.removals(list(parts), first.toordinal(), after.toordinal() - 1)
        for one in rows
    ]
    wanted = [removal for removal in found if key_of(removal.date) in months]
    return sorted(wanted, key=lambda removal: (removal.date, removal.counted.event))
