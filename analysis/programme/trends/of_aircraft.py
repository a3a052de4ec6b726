"""A stored aircraft as one system, with the unscheduled removals of its parts as the events.

A part whose log begins or ends in the middle would look like a trend. So one span of days is
chosen, and only the parts whose logs cover all of it are counted.
"""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import Count, Max, Min, Q

from fleet.ledger.source import Source
from fleet.models import Aircraft, Event
from fleet.terms import METERS, UNSCHEDULED, EventKind, Unit

from ...engine.recurrence.histories import System, holds
from ...engine.wording.numbers import counted, listed
from .coverage import Ages, coverage
from .of_part import NO_METER, NOT_WATCHED
from .subject import Row, Subject

INSTALLS, REMOVALS = Q(kind=EventKind.INSTALL), Q(kind=EventKind.REMOVE)


class Log(NamedTuple):
    """The days for which a part's removals are on record, and how many the fleet has a day."""

    start: date
    end: date
    rate: float


def aircraft_subject(aircraft: Aircraft) -> Subject:
    aircraft, source = aircraft.same_as or aircraft, Source()
    removals = aircraft.history().filter(
        REMOVALS, voided=False, reason__in=UNSCHEDULED, part__isnull=False
    )
    columns = "part_id", "part__number", "serial__number", "date", "undated"
    rows = [
        Row(aircraft.tail, pk, number, serial or "", None if undated else day, None, NO_METER)
        for pk, number, serial, day, undated in removals.order_by("date", "pk").values_list(
            *columns
        )
    ]
    for unit in METERS:
        if ages := Ages.by_meter(source.aircraft_meter(unit, aircraft.pk)):
            break
    else:
        return Subject([], rows=rows)
    symbol = "h" if unit == Unit.HOURS else str(unit)
    subject = Subject([], symbol, age_title=f"Age of the aircraft ({symbol})", rows=rows)
    logs = _logs(aircraft, ages)
    first, last = _fullest_span(list(logs.values())) or (ages.first, ages.last)
    whole = {pk for pk, log in logs.items() if log.start <= first and last <= log.end}
    spans, events, others = [(ages.on(first), ages.on(last))], [], set()
    for row in rows:
        if row.date and ages.first <= row.date <= ages.last:
            row.age, row.left_out = ages.on(row.date), NOT_WATCHED
        if row.part_id not in whole:
            row.left_out = "Its part's log does not cover the whole time watched"
            others.add(row.part)
        elif row.age is not None and holds(spans, row.age):
            row.left_out = ""
            events.append((row.age, 1))
    if whole and ages.on(first) < ages.on(last):
        # With no reading after the last removal, that removal is what ends the watch.
        subject.systems.append(System(aircraft.tail, spans, events, (spans[0][1], 1) in events))
        subject.notes.append(
            f"This counts {counted(len(whole), 'part')} whose logs cover all of {first} to {last}. "
            "Logs that begin or end at other dates would look like a trend."
        )
    if others:
        subject.notes.append(
            f"The logs of {listed(sorted(others))} do not cover that time, so they are left out. "
            "Each part's own trend includes this aircraft."
        )
    return subject


def _logs(aircraft: Aircraft, ages: Ages) -> dict[int, Log]:
    """Return the log of each part that has been on the aircraft and has removals in the fleet."""
    own = aircraft.history().filter(voided=False, part__isnull=False)
    here = own.values("part_id").annotate(
        first_on=Min("date", filter=INSTALLS),
        last_on=Max("date", filter=~REMOVALS),
        first_off=Min("date", filter=REMOVALS),
        last_off=Max("date", filter=REMOVALS),
    )
    in_fleet = Event.objects.filter(voided=False, part__in=own.values("part_id"))
    fleet = in_fleet.values("part_id").annotate(
        start=Min("date"),
        first=Min("date", filter=REMOVALS),
        last=Max("date", filter=REMOVALS),
        removals=Count("pk", filter=REMOVALS),
        dateless=Count("pk", filter=REMOVALS & Q(undated=True)),
    )
    fitted, logs = {row["part_id"]: row for row in here}, {}
    for row in fleet.filter(removals__gt=0, dateless=0):
        covered = coverage(row["start"], ages.last, row["first"], row["last"], row["removals"])
        start, end, part = max(covered.start, ages.first), covered.end, fitted[row["part_id"]]
        if part["first_on"] and part["first_on"] < (part["first_off"] or date.max):
            start = max(start, part["first_on"])
        if part["first_on"] and part["last_on"] < (part["last_off"] or date.min):
            end = min(end, part["last_off"])
        if start < end:
            days = max((max(covered.end, row["last"]) - covered.start).days, 1)
            logs[row["part_id"]] = Log(start, end, row["removals"] / days)
    return logs


def _fullest_span(logs: list[Log]) -> tuple[date, date] | None:
    """Return the span in which the logs that cover all of it should hold the most removals.

    The fleet's rates decide, so that the aircraft's own removals do not choose their test.
    """
    best, most = None, 0.0
    rate_by_end: dict[date, float] = defaultdict(float)
    for log in sorted(logs):
        rate_by_end[log.end] += log.rate
        rate = 0.0
        for end in sorted(rate_by_end, reverse=True):
            rate += rate_by_end[end]
            if (expected := rate * (end - log.start).days) > most:
                best, most = (log.start, end), expected
    return best
