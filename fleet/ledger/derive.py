"""A part's events to its ledger, and the ledger as it stood within a range of dates."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import pairwise
from statistics import median

from .meters import Meter
from .ordering import in_order
from .types import Entry, Ledger, Life, Note, Rules, Stint
from .walk import Walk

MeterOf = Callable[[int | None], Meter | None]


def derive(
    serials: Mapping[str, list[Entry]],
    rules: Rules,
    meter_of: MeterOf,
    until: date | None = None,
    daily_use: float | None = None,
    hindsight: bool = False,
) -> Ledger:
    """With `until`, only what had happened by that day. `daily_use` dates undated installs."""
    ledger = Ledger()

    @cache
    def meter(aircraft: int | None) -> Meter | None:
        whole = meter_of(aircraft)
        return whole.until(until, hindsight) if whole and until else whole

    for serial in sorted(serials):
        entries = in_order(serials[serial])
        ledger.undated |= any(entry.undated and entry.kind != "status" for entry in entries)
        if until:
            first = entries[0]
            ledger.unplaced |= bool(not daily_use and first.tsi and not first.installed_on)
            entries = _cut(entries, until, daily_use)
        if entries:
            walk = Walk(serial, rules, meter, ledger)
            for entry in entries:
                walk.take(entry)
            walk.finish(entries[-1])
            ledger.last_date = max(ledger.last_date or date.min, walk.last)
    ledger.last_date = max([f.as_of for f in ledger.fitted] + [ledger.last_date or date.min])
    if ledger.last_date == date.min:
        ledger.last_date = None
    _shared_positions(ledger)
    return ledger


def typical_daily_use(ledger: Ledger) -> float | None:
    """Total use over total days, of the periods that are dated at both ends."""
    spans = [
        ((end - start).days, high - low)
        for stint in ledger.stints
        for (start, low), (end, high) in pairwise(stint.track)
        if start and end and end > start and high > low
    ]
    if spans:
        return sum(use for _, use in spans) / sum(days for days, _ in spans)
    # With no install dates, the time between a serial's removals is the best there is.
    rates = [
        (later.track[-1][1] - later.track[0][1]) / (day - earlier.end).days
        for earlier, later in pairwise(ledger.stints)
        if earlier.serial == later.serial and earlier.end and (day := later.track[-1][0])
        if (day - earlier.end).days > 180 and later.track[-1][1] > later.track[0][1]
    ]
    return median(rates) if len(rates) >= 5 else None


def dated_track(
    track: list[tuple[date | None, float]], daily_use: float | None
) -> list[tuple[date, float]] | None:
    """The track with its missing dates counted back from the next known one, if that can be
    done.
    """
    dated: list[tuple[date, float]] = []
    for day, use in reversed(track):
        if day is None:
            if not dated or (dated[-1][1] > use and not daily_use):
                return None
            day = _days_before(dated[-1][0], (dated[-1][1] - use) / (daily_use or 1))
        dated.append((min(day, dated[-1][0]) if dated else day, use))
    return dated[::-1]


def since(life: Life, start: date, daily_use: float | None) -> Life | None:
    """The part of a life from a day on, as a late entry. Raises ValueError if it has no dates."""
    track = dated_track(life.track, daily_use)
    if track is None and life.set_aside:
        return life
    if track is None:
        raise ValueError("undated life")
    if track[-1][0] < start:
        return None
    age = life.entry
    for (first, low), (last, high) in pairwise(track):
        if first < start <= last:
            age = low + (high - low) * ((start - first) / (last - first))
    # A defect's window that opened earlier cannot be cut: the unit may already have had it.
    return replace(
        life, entry=min(age, life.lower), unknown_entry=life.unknown_entry and age == life.entry
    )


def _cut(entries: list[Entry], until: date, daily_use: float | None) -> list[Entry]:
    """The events up to a day. Where only a later row shows that the unit was flying then, its
    ages are scaled back to that day; what the later row says happened is left out.
    """
    kept = [entry for entry in entries if entry.date <= until]
    later = next((entry for entry in entries if entry.date > until), None)
    if later is None or later.kind in ("install", "overhaul", "scrap") or later.meter is not None:
        return kept
    last = kept[-1] if kept else None
    if last and (last.kind in ("install", "inspect") or last.reason == "installed"):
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
    still_on = later._replace(kind="status", date=until, undated=False, reason="installed", mode="")
    return [*kept, still_on._replace(tsn=tsn, tso=tso, tsi=tsi)]


def _gain(before: Entry | None, after: Entry) -> float | None:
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


def _shared_positions(ledger: Ledger) -> None:
    """Two serials in one position: the one that never left, and the first to take its place."""
    places: dict[tuple[int, str], list[tuple[date, Stint]]] = {}
    for stint in ledger.stints:
        if stint.aircraft and stint.position and stint.start:
            place = stint.aircraft, stint.position.upper()
            places.setdefault(place, []).append((stint.start, stint))
    for stints in places.values():
        stints.sort(key=lambda pair: (pair[0], pair[1].end or date.max, pair[1].serial))
        for (_, first), (start, second) in pairwise(stints):
            if start < (first.end or date.max) and first.serial != second.serial:
                lives = (*first.lives[-1:], *second.lives[:1])
                for life in lives:
                    life.set_aside = life.set_aside or "position_taken"
                message = (
                    f"It was installed on {start} in position {second.position}, where serial "
                    f"{first.serial} was still fitted."
                )
                ledger.notes.append(
                    Note("position_taken", second.serial, second.event, message, lives)
                )
