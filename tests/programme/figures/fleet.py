"""A small simulated fleet whose figures can be worked out on paper."""

from datetime import date

from analysis.forecasts.from_records.months import month_end, month_start
from fleet.importing.layouts.base import Record
from fleet.models import Part
from tests.fleet.records import keep

START, JUNE = date(2023, 6, 30), date(2024, 6, 1)


def end(month):
    """The last day of the month so many after June 2023. June 2024 is 12."""
    return month_end(START, month)


def first(month):
    return month_start(START, month)


def readings(tail="A", hours=100, months=range(13), **more):
    return [
        Record("reading", end(month), "", "", tail, aircraft_hours=hours * month, **more)
        for month in months
    ]


def on(day, serial, tail="A", position="1", part="PUMP", **more):
    return Record("install", day, part, serial, tail, position, **more)


def off(day, serial, tail="A", position="1", part="PUMP", reason="failure", **more):
    return Record("remove", day, part, serial, tail, position, reason=reason, **more)


def swap(day, old, new, reason="failure", **place):
    return [off(day, old, reason=reason, **place), on(day, new, **place)]


def pumps():
    """A flies 100 h a month and B 50 h, with a pump each. Three come off unscheduled."""
    return [
        on(START, "1", tsn=0),
        on(START, "2", "B", tsn=0),
        *swap(end(3), "1", "3"),
        *swap(end(10), "2", "4", "no_fault_found", tail="B"),
        *swap(end(11), "3", "5", "scheduled"),
        *swap(end(12), "4", "6", tail="B"),
    ]


def year(*more):
    upload = keep(*readings(), *readings("B", 50), *pumps(), *more)
    Part.objects.filter(number="PUMP").update(system="29")
    return upload
