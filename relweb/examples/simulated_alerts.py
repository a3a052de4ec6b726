"""A simulated log of two parts whose removal rates change, for the demo's alerts.

It is drawn month by month, so that each month has the same removals whatever today's date is.
"""

from __future__ import annotations

import csv
import io
import random
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from itertools import count
from typing import Any

from analysis.forecasts.from_records.months import month_start

from .simulated import SimulatedFleet

SENSOR, LIGHT = "SIM-301", "SIM-302"
HEADER = [
    *("date", "event", "aircraft", "position", "part_number", "serial_number", "tsn"),
    *("aircraft_hours", "reason", "supplier", "base"),
]
# Months are counted from the present one.
FIRST_MONTH, LEVELS_START = -28, -10
# A harness chafes the lights in these months, until it is clipped.
CHAFING = range(-9, -6)
# In this month half the aircraft get sensors from a new supplier, whose units fail soon.
NEW_SUPPLIER_MONTH = -3
USUAL_SUPPLIER, NEW_SUPPLIER = "Alder", "Birch"


def _sensor_chance(month: int, supplier: str) -> float:
    return 0.3 if supplier == NEW_SUPPLIER else 0.03


def _light_chance(month: int, supplier: str) -> float:
    return 0.22 if month in CHAFING else 0.04


# The chance that a fitted unit fails in a month.
CHANCES: dict[str, Callable[[int, str], float]] = {SENSOR: _sensor_chance, LIGHT: _light_chance}


def log_of(fleet: SimulatedFleet) -> str:
    """Return the two parts' events on a fleet's aircraft, and a reading at each month's end."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([HEADER, *_rows(fleet)])
    return text.getvalue()


def _rows(fleet: SimulatedFleet) -> Iterator[list[Any]]:
    rng, serials = random.Random(3), count(1)
    for index, tail in enumerate(fleet.paces):
        base = "North base" if index % 2 else "South base"
        for part in CHANCES:
            for position in (1, 2):
                switches = part == SENSOR and index % 4 < 2
                for day, event, serial, reason, supplier in _position(
                    fleet.end, part, switches, rng, serials
                ):
                    age, hours = 0 if event == "install" else "", fleet.hours_on(tail, day)
                    yield [
                        day,
                        event,
                        tail,
                        position,
                        part,
                        serial,
                        age,
                        hours,
                        reason,
                        supplier,
                        base,
                    ]
        for month in range(FIRST_MONTH, 0):
            day = month_start(fleet.end, month + 1) - timedelta(1)
            yield [day, "reading", tail, "", "", "", "", fleet.hours_on(tail, day), "", "", ""]


def _position(
    today: date, part: str, switches: bool, rng: random.Random, serials: Iterator[int]
) -> Iterator[tuple[date, str, str, str, str]]:
    """Yield the day, event, serial, reason and supplier of all that happens at one position."""
    serial, supplier = f"{next(serials):04}", USUAL_SUPPLIER
    yield month_start(today, FIRST_MONTH) - timedelta(1), "install", serial, "", supplier
    for month in range(FIRST_MONTH, 0):
        if switches and month == NEW_SUPPLIER_MONTH:
            day, reason = month_start(today, month) + timedelta(27), "scheduled"
        elif rng.random() < CHANCES[part](month, supplier):
            day, reason = month_start(today, month) + timedelta(rng.randrange(2, 26)), "failure"
        else:
            continue
        yield day, "remove", serial, reason, supplier
        serial = f"{next(serials):04}"
        if switches and month >= NEW_SUPPLIER_MONTH:
            supplier = NEW_SUPPLIER
        yield day, "install", serial, "", supplier
