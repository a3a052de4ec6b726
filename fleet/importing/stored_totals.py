"""Finding the stored readings that a sheet's monthly use is to be added to."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from ..models import Aircraft, Event, Registration
from ..terms import METERS, EventKind, Reason
from .files.sheets import Sheet
from .layouts import LAYOUTS
from .layouts.logs.adding_up import STORED_TOTAL, total_key
from .layouts.rows import read
from .mapping.logs.by_month.mapper import adds_up
from .mapping.sheet_map import SheetMap


def with_stored_totals(sheet: Sheet, mapping: SheetMap) -> SheetMap:
    """Return the mapping with the totals that its aircraft had before their first months."""
    if not adds_up(mapping):
        return mapping
    inferred = {k: v for k, v in mapping.inferred.items() if not k.startswith(STORED_TOTAL)}
    for tail, day in read(sheet, 0, mapping, LAYOUTS[mapping.layout]).added_from.items():
        for unit, total in _totals_on(tail, day).items():
            inferred[total_key(tail, day, unit)] = repr(total)
    return replace(mapping, inferred=inferred)


def _totals_on(tail: str, day: date) -> dict[str, float]:
    """Return an aircraft's totals on a day, by unit, leaving out any that are in doubt."""
    aircraft = Aircraft.objects.filter(tail__iexact=tail).first()
    holders = Registration.objects.filter(tail__iexact=tail).values_list("msn", flat=True)
    if aircraft is None or len(set(holders)) > 1:
        return {}
    readings = Event.objects.filter(aircraft=aircraft, kind=EventKind.READING, voided=False)
    # Sums would go on with the old meter's count.
    if readings.filter(date__gt=day, reason=Reason.METER_REPLACED).exists():
        return {}
    totals = {}
    for unit in METERS:
        found = set(readings.filter(date=day).values_list(f"aircraft_{unit}", flat=True)) - {None}
        if len(found) == 1:
            totals[str(unit)] = found.pop()
    return totals
