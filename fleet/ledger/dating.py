"""Placing use on the calendar, and cutting a history off at a day."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

from ..terms import EventKind, Place
from .types import Entry, Ledger, Life


def typical_daily_use(ledger: Ledger) -> float | None:
    """Return total use over total days, of the periods that are dated at both ends."""
    spans = [
        ((end - start).days, high - low)
        for stint in ledger.stints
        for (start, low), (end, high) in pairwise(stint.track)
        if start and end and end > start and high > low
    ]
    if spans:
        return sum(use for _, use in spans) / sum(days for days, _ in spans)
    # With no install dates, the time between a serial's removals is the best there is.
    rates = []
    for earlier, later in pairwise(ledger.stints):
        if earlier.serial != later.serial or not earlier.end:
            continue
        _, first_use = later.track[0]
        day, last_use = later.track[-1]
        if day and (day - earlier.end).days > 180 and last_use > first_use:
            rates.append((last_use - first_use) / (day - earlier.end).days)
    return median(rates) if len(rates) >= 5 else None


def dated_track(
    track: list[tuple[date | None, float]], daily_use: float | None
) -> list[tuple[date, float]] | None:
    """Return the track with missing dates counted back from the next known one, or None."""
    dated: list[tuple[date, float]] = []
    for day, use in reversed(track):
        if dated:
            next_day, next_use = dated[-1]
            if day is None:
                if next_use > use and not daily_use:
                    return None
                day = _days_before(next_day, (next_use - use) / (daily_use or 1))
            day = min(day, next_day)
        elif day is None:
            return None
        dated.append((day, use))
    return dated[::-1]


def since(life: Life, start: date, daily_use: float | None) -> Life | None:
    """Return the part of a life from a day on, as a late entry.

    Raises ValueError if it has no dates.
    """
    track = dated_track(life.track, daily_use)
    if track is None and life.set_aside:
        return life
    if track is None:
        raise ValueError("undated life")
    last_day, _ = track[-1]
    if last_day < start:
        return None
    age = life.entry
    for (first, low), (last, high) in pairwise(track):
        if first < start <= last:
            age = low + (high - low) * ((start - first) / (last - first))
    # A defect's window that opened earlier cannot be cut: the unit may already have had it.
    return replace(
        life, entry=min(age, life.lower), unknown_entry=life.unknown_entry and age == life.entry
    )


def cut_off(entries: list[Entry], until: date, daily_use: float | None) -> list[Entry]:
    """Return the events up to a day.

    Where only a later row shows that the unit was flying then, its ages are scaled back to that
    day; what the later row says happened is left out.
    """
    kept = [entry for entry in entries if entry.date <= until]
    later = next((entry for entry in entries if entry.date > until), None)
    if later is None or later.meter is not None or later.engine_meter is not None:
        return kept
    if later.kind in (EventKind.INSTALL, EventKind.OVERHAUL, EventKind.SCRAP):
        return kept
    last = kept[-1] if kept else None
    if last and (
        last.kind in (EventKind.INSTALL, EventKind.INSPECT) or last.reason == Place.INSTALLED
    ):
        start, used = last.date, _gain(last, later)
    else:
        used = later.tsi if later.tsi is not None else _gain(last, later)
        begun = _days_before(later.date, used / daily_use) if used and daily_use else None
        start = later.installed_on or max(begun or date.max, last.date if last else date.min)
    if start > until:
        return kept
    back = (used or 0) * ((later.date - until) / (later.date - start))
    tsn, tso, tsi = (
        None if age is None or used is None else max(age - back, 0)
        for age in (later.tsn, later.tso, later.tsi)
    )
    still_on = later._replace(
        kind=EventKind.STATUS, date=until, undated=False, reason=Place.INSTALLED, mode=""
    )
    return [*kept, still_on._replace(tsn=tsn, tso=tso, tsi=tsi)]


def _gain(before: Entry | None, after: Entry) -> float | None:
    """Return the use between two events, by the first counter that both have."""
    if before is None:
        return after.tsn if after.tso is None else after.tso
    for old, new in (
        (before.tsn, after.tsn),
        (before.tso, after.tso),
        (before.tsi or 0, after.tsi),
    ):
        if old is not None and new is not None:
            return max(new - old, 0)
    return None


def _days_before(day: date, days: float) -> date:
    return day - timedelta(min(round(days), 40_000))
