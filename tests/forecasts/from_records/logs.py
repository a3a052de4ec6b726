"""Simulated logs of installed periods, in which every unit is used 10 h a day."""

import random
from datetime import date, timedelta

from fleet.models import Part
from tests.helpers import store

FIRST, END = date(2019, 1, 1), date(2022, 12, 31)
HEADER = "part_number,serial_number,install_date,removal_date,reason,tsi"


def periods(units=30, shape=1.5, scale=500, hard_time=10**6):
    """Return (serial, installed, removed, reason) for each period. Lives are in days."""
    rng, rows = random.Random(1), []
    for _ in range(units):
        day = FIRST
        while day <= END:
            life = 1 + int(rng.weibullvariate(scale, shape))
            removed = day + timedelta(min(life, hard_time))
            reason = "failure" if life < hard_time else "scheduled"
            rows.append((f"S{len(rows)}", day, removed, reason))
            day = removed
    return rows


def as_log(rows, number="P", until=END):
    lines = [HEADER]
    for serial, on, off, reason in rows:
        if off <= until:
            lines.append(f"{number},{serial},{on},{off},{reason},{10 * (off - on).days}")
        elif on <= until:
            lines.append(f"{number},{serial},{on},,,{10 * (until - on).days}")
    return "\n".join(lines)


def stored(text, number="P", until=END):
    store(text, answers={"as_of": str(until)} if until else {})
    return Part.objects.get(number=number)


def failures(rows, after, until):
    return sum(reason == "failure" and after < off <= until for _, _, off, reason in rows)
