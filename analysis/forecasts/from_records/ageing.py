"""The ages of a part's units through calendar time, as the age model needs them."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from statistics import median, quantiles

import numpy as np

from fleet.ledger.dating import dated_track, typical_daily_use
from fleet.ledger.departure import LATE, has_left, is_behind
from fleet.ledger.store import DAYS_A_MONTH
from fleet.ledger.types import STALE, Fitted, Life, Stint
from fleet.models import Part
from fleet.terms import Reason, Unit

from ...engine import Lives
from ...engine.forecast.age_model import Installed, Service
from ...engine.wording.numbers import listed
from .calendar_limit import calendar_months, days_left
from .changed_use import added_variance, change_note, use_change
from .period import YEAR, Period
from .records import Known, Records
from .removals import Scope

# The share of recent removals that may be of units not known to be flying. The factor makes up
# for a few, but with more the installed units on record are not the fleet.
MOST_UNSEEN = 0.1
FEWEST_PLANNED = 5


class NoAges(Exception):
    """The records cannot carry an age model. The message says why."""


@dataclass(frozen=True)
class Ages:
    """`lives` are those to fit, and `service` places them on the calendar.

    `use_variance` is the doubt about the use to come, as a variance of its logarithm.
    """

    lives: Lives
    service: Service
    installed: Installed
    notes: tuple[str, ...]
    use_variance: float


def ages_of(
    records: Records,
    known: Known,
    scope: Scope,
    start: date,
    period: Period | None,
    monthly_use: float | None,
) -> Ages:
    """Return the ages up to `start`. Undated records have no `period`. Raises NoAges."""
    on_record = [
        unit for unit in known.ledger.fitted if unit.life is None or scope.takes(unit.life)
    ]
    fitted = [unit for unit in on_record if not _has_left(unit, known)]
    if not fitted:
        raise NoAges("The records do not show which units were installed.")
    part, size = records.part, sum(known.count(unit.stint.serial) for unit in fitted)
    if period and _mostly_unseen(known, period) and records.listed_near(start) < size / 2:
        raise NoAges("Many removed units have no install on record, so the fleet is not known.")
    aside = sum(known.count(life.serial) for life in known.ledger.set_aside)
    if period and aside > sum(known.count(life.serial) for life in known.ledger.usable):
        raise NoAges(f"Most lives are set aside for faults in their records: {aside:,}.")
    usual = _usual_daily_use(part, known, monthly_use)
    units: Counter[tuple[float, float, float]] = Counter()
    aged: dict[int, Life] = {}
    doubted = stale = 0
    behind = _aircraft_behind(fitted, known)
    for stint, life, as_of, *_ in fitted:
        count = known.count(stint.serial)
        if life is None or life.set_aside:
            doubted += count
            continue
        rate = _daily_use(part, known, stint, usual)
        # An age with no date is as of the day when it was imported.
        last_day = life.ended or as_of
        age = life.lower + rate * (start - last_day).days
        track = [*life.track[:-1], (last_day, life.lower), (start, age)]
        if stint.aircraft in known.late_logs:
            aged[id(life)] = _up_to(life, known.late_logs[stint.aircraft], usual)
        elif stint.aircraft not in behind:
            aged[id(life)] = replace(life, lower=age, track=track)
        left = days_left(part, life, start, rate or usual) if calendar_months(part) else 0.0
        units[age, rate, left] += count
        stale += count * (start - last_day > STALE and rate > 0)
    if doubted > units.total():
        raise NoAges("The age of most installed units is in doubt.")

    ages, rates, lefts, counts = np.array([(*unit, n) for unit, n in sorted(units.items())]).T
    installed = Installed(ages, rates, counts, lefts if calendar_months(part) else None)
    installed, use_note = _in_use(installed, monthly_use, part.symbol)
    notes = [
        f"The {units.total():,} units installed on {start} stay in service, and each removed "
        "unit is replaced. No unit joins the fleet.",
        use_note,
    ]
    meters = (known.source.stint_meter(part.unit, unit.stint) for unit in fitted)
    change = None if monthly_use else use_change(meters)
    if change is not None:
        notes.append(change_note(change))
    if gone := sum(known.count(unit.stint.serial) for unit in on_record) - size:
        notes.append(
            f"Units left out, because the records of their aircraft have stopped: {gone:,}. If "
            "those aircraft are still in the fleet, the forecast is too low. Import their readings."
        )
    if behind:
        notes.append(_behind_note(sorted(behind.values())))
    if aside:
        notes.append(
            f"Lives set aside for faults in their records: {aside:,}. The ages and the rate of "
            "use may be wrong. Mend them on the data-quality page."
        )
    if doubted:
        notes.append(f"Installed units whose age is in doubt, and is not used: {doubted:,}.")
    if stale:
        notes.append(
            f"Installed units with no age or reading for {STALE.days} days, whose age is "
            f"estimated from the rate of use: {stale:,}."
        )
    lives = [aged.get(id(life), life) for life in known.ledger.usable if scope.takes(life)]
    variance = 0.0 if change is None else added_variance(change)
    return Ages(*_watched(lives, known, scope, period, usual), installed, tuple(notes), variance)


def customary_interval(known: Known) -> float | None:
    """Return the age at which the records show that units are removed by plan, if there is one."""
    ages: list[float] = []
    planned = [x for x in known.ledger.usable if x.ending == Reason.SCHEDULED and x.ended]
    latest = max((life.ended for life in planned if life.ended), default=date.min)
    recent = [x for x in known.ledger.usable if x.ended and latest - x.ended < YEAR]
    for life in recent:
        if life.ending == Reason.SCHEDULED:
            ages += [life.lower] * known.count(life.serial)
    if len(ages) < FEWEST_PLANNED:
        return None
    low, _, high = quantiles(ages)
    usual = median(ages)
    older = sum(known.count(life.serial) for life in recent if life.lower > 1.2 * usual)
    return usual if usual > 0 and high - low < 0.2 * usual and older < 0.1 * len(ages) else None


def _has_left(unit: Fitted, known: Known) -> bool:
    """Return whether a unit's aircraft left the fleet before the part's records end."""
    last = known.ledger.last_date
    if last is None or last - unit.as_of <= STALE:
        return False
    return has_left(known.source.silent_after(unit.stint.aircraft, last), last)


def _aircraft_behind(fitted: list[Fitted], known: Known) -> dict[int, str]:
    """Return the aircraft whose records are late, by id. Their removals may be missing too."""
    last, source = known.ledger.last_date or date.min, known.source
    quiet = {unit.stint.aircraft for unit in fitted if last - unit.as_of > LATE}
    return {
        pk: source.aircraft[pk].tail
        for pk in quiet
        if pk and is_behind(source.silent_after(pk, last, LATE), last)
    }


def _up_to(life: Life, day: date, daily_use: float | None) -> Life:
    """Return a running life as it stood on a day."""
    dated = dated_track(life.track, daily_use)
    if not dated:
        return life
    age = _age_on(day.toordinal(), [(when.toordinal(), age) for when, age in dated])
    return replace(life, lower=age, track=[*(one for one in dated if one[0] < day), (day, age)])


def _behind_note(tails: list[str]) -> str:
    return (
        f"Aircraft whose records stop earlier than the others': {listed(tails)}. They are taken to "
        "fly on, but their time since then is not counted as time with no failure. Import "
        "their later records."
    )


def _mostly_unseen(known: Known, period: Period) -> bool:
    """Return whether the log learns of many units only when they are removed."""
    seen = Counter[bool]()
    for stint in known.ledger.stints:
        if stint.end and stint.end > period.last - YEAR:
            earlier = stint.start or any(day and day < stint.end for day, _ in stint.track)
            seen[bool(earlier)] += known.count(stint.serial)
    return seen[False] > MOST_UNSEEN * seen.total()


def _usual_daily_use(part: Part, known: Known, monthly_use: float | None) -> float | None:
    """Return a unit's use a day in the past. The use asked for the future is the last resort."""
    if part.unit == Unit.DAYS:
        return 1.0
    if part.monthly_use:
        return part.monthly_use / DAYS_A_MONTH
    stints = [stint for stint in known.ledger.stints for _ in range(known.count(stint.serial))]
    recorded = typical_daily_use(replace(known.ledger, stints=stints))
    return recorded or (monthly_use / DAYS_A_MONTH if monthly_use else None)


def _daily_use(part: Part, known: Known, stint: Stint, usual: float | None) -> float:
    meter = known.source.stint_meter(part.unit, stint)
    rate = meter.daily_use if meter and meter.daily_use is not None else usual
    if rate is None:
        raise NoAges("The records do not show how much the installed units are used.")
    return rate


def _in_use(installed: Installed, monthly_use: float | None, unit: str) -> tuple[Installed, str]:
    """Return the units at the use that was asked for, and a sentence on their use."""
    recorded = DAYS_A_MONTH * float(np.average(installed.daily_use, weights=installed.count))
    if monthly_use is None:
        if not recorded:
            raise NoAges("The records show no installed unit in use.")
        return installed, f"A unit is used {recorded:,.4g} {unit} a month on average, as of late."
    shares = installed.daily_use * DAYS_A_MONTH / recorded if recorded else installed.age * 0 + 1
    note = f"A unit is used {monthly_use:,.4g} {unit} a month on average, as you asked."
    return replace(installed, daily_use=shares * monthly_use / DAYS_A_MONTH), note


def _watched(
    lives: list[Life], known: Known, scope: Scope, period: Period | None, usual: float | None
) -> tuple[Lives, Service]:
    """Return the lives as far as they fall in the period on record, and their service."""
    rows: Counter[tuple[float, float, float]] = Counter()
    stretches: Counter[tuple[int, int, float, float]] = Counter()
    for life in lives:
        entry, lower, count = life.entry, life.lower, known.count(life.serial)
        upper = life.upper if life.upper is not None and scope.failed(life) else math.inf
        if period:
            dated = dated_track(life.track, usual)
            if dated is None:
                raise NoAges("Installs have no dates, and no rate of use is known to date them.")
            track = [(day.toordinal(), age) for day, age in dated]
            for (first, low), (last, high) in pairwise(track):
                if high > low:
                    stretches[first, last, low, high] += count
            if not track or dated[-1][0] < period.first:
                continue
            if dated[0][0] < period.first:
                entry = max(entry, min(_age_on(period.first.toordinal() - 1, track), lower))
            if dated[-1][0] > period.last and upper == math.inf:
                lower = max(entry, min(_age_on(period.last.toordinal(), track), lower))
        rows[entry, lower, upper] += count
    table = np.array([(*row, count) for row, count in rows.items()], float).reshape(-1, 4).T
    spans = [(*stretch, count) for stretch, count in sorted(stretches.items())]
    return (
        Lives.of(table[1], table[2], entry=table[0], count=table[3]).informative().merged(),
        Service(*np.array(spans, float).reshape(-1, 5).T),
    )


def _age_on(day: int, track: list[tuple[int, float]]) -> float:
    days, ages = zip(*track, strict=True)
    return float(np.interp(day, days, ages))
