"""Stored records with factors."""

import numpy as np

from fleet.models import Event, Part
from tests.fleet.records import keep, off, on, read


def store(*rows):
    """Each row is a record, or a record and its factors. Returns the part."""
    pairs = [row if isinstance(row[-1], dict) and len(row) == 2 else (row, None) for row in rows]
    upload = keep(*(record for record, _ in pairs))
    for number, (_, factors) in enumerate(pairs, 2):
        if factors:
            Event.objects.filter(upload=upload, row=number).update(factors=factors)
    return Part.objects.get(number="P-100")


def fleet(installed=lambda unit: None, removed=lambda unit: None, ratio=1.0, units=60):
    """Simulated units on six aircraft that fly 1 h a day. `ratio` scales the even units' lives."""
    ages = 800 * np.random.default_rng(5).weibull(2, units)
    rows = [read(700, f"A{aircraft}", 700) for aircraft in range(6)]
    for unit, age in enumerate(ages):
        age = int(age * (1 if unit % 2 else ratio)) + 1
        place = f"s{unit}", f"A{unit // 2 % 6}"
        rows.append((on(0, *place, 0), installed(unit) or {}))
        if age < 700:
            rows.append((off(age, *place, age), removed(unit) or {}))
    return store(*rows)


def supplier(unit):
    return {"supplier": "Best" if unit % 2 else "Acme"}
