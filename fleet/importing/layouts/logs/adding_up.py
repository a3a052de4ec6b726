"""Turning the use of each month into totals. Use that cannot be added up is never stored."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from ....terms import METERS
from ...mapping.logs.by_month.mapper import FLOWN, TOTAL
from ...mapping.sheet_map import SheetMap
from ...problems import Fault, Problem
from ..base import Record
from ..reading import Reading

# Starts the keys under which a mapping holds the stored totals that its months are added to.
STORED_TOTAL = "stored_total:"
NO_TOTALS = "The file gives the use in each month, and not the aircraft's totals"
BROKEN = "The use in each month cannot be added up"


def total_key(aircraft: str, day: date, unit: str) -> str:
    return f"{STORED_TOTAL}{aircraft.upper()}:{day}:{unit}"


def add_up(reading: Reading, mapping: SheetMap) -> None:
    """Put totals in place of the use on the reading's records, or make their rows bad ones."""
    units = [unit for unit in METERS if FLOWN + unit in mapping.columns]
    by_aircraft: dict[str, list[tuple[date, int, Record]]] = defaultdict(list)
    for row, record in zip(reading.rows, reading.records, strict=True):
        by_aircraft[record.aircraft.upper()].append((record.date, row, record))
    added: dict[int, Record] = {}
    for aircraft, months in by_aircraft.items():
        months.sort()
        rows_of_month = Counter(day for day, _, _ in months)
        last = reading.added_from[aircraft] = _day_before(months[0][0])
        try:
            totals = _stored_totals(aircraft, last, units, mapping.inferred)
            for day, row, record in months:
                _check_next_month(aircraft, last, day, rows_of_month[day])
                totals, last = _with_use(totals, record), day
                added[row] = record._replace(**totals)
        except Fault as fault:
            left = (row for _, row, _ in months if row not in added)
            reading.problems += [Problem(reading.index, r, fault.cause, fault.detail) for r in left]
    reading.rows = sorted(added)
    reading.records = [added[row] for row in reading.rows]


def _day_before(month: date) -> date:
    return month.replace(day=1) - timedelta(1)


def _stored_totals(
    aircraft: str, day: date, units: list[Any], stored: Mapping[str, str]
) -> dict[str, Any]:
    lacking = [unit for unit in units if total_key(aircraft, day, unit) not in stored]
    if lacking:
        columns = " and ".join(f'"Total {unit}"' for unit in units)
        raise Fault(
            NO_TOTALS,
            f"{aircraft} has no stored reading of {' and '.join(lacking)} on {day} that it can be "
            f"added to. Add {columns} at each month's end to the file, or import that reading "
            "first",
        )
    return {TOTAL + unit: float(stored[total_key(aircraft, day, unit)]) for unit in units}


def _check_next_month(aircraft: str, last: date, day: date, rows: int) -> None:
    if _day_before(day) != last:
        missing = f"{last + timedelta(1):%Y-%m}"
        raise Fault(BROKEN, f"{aircraft} has no usable row for {missing}. Give 0 if it did not fly")
    if rows > 1:
        raise Fault(BROKEN, f"{aircraft} has {rows} rows for {day:%Y-%m}")


def _with_use(totals: Mapping[str, float], record: Record) -> dict[str, Any]:
    for key in totals:
        if getattr(record, key) is None:
            lacks = f"no {key.removeprefix(TOTAL)} for {record.date:%Y-%m}"
            raise Fault(BROKEN, f"{record.aircraft} has {lacks}. Give 0 if it did not fly")
    return {key: round(total + getattr(record, key), 6) for key, total in totals.items()}
