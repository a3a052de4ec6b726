"""Storing records as a file's reader would hand them over, with no file and no mapping."""

from datetime import date, timedelta

from django.db import transaction

from fleet.importing.layouts import LAYOUTS
from fleet.importing.layouts.base import Record
from fleet.importing.layouts.reading import Reading
from fleet.importing.storing import undoing, writing
from fleet.importing.storing.checking import Check
from fleet.importing.storing.names import Names
from fleet.importing.storing.parts_list import PartChanges
from fleet.importing.storing.reconcile import reconcile
from fleet.models import Upload
from tests.helpers import ledger, lives


def day(number):
    return date(2020, 1, 1) + timedelta(number)


def event(kind, when, serial="s", aircraft="A", hours=None, part="P-100", **more):
    when = None if when is None else day(when)
    return Record(kind, when, part, serial, aircraft, aircraft_hours=hours, **more)


def on(when, serial="s", aircraft="A", hours=None, **more):
    return event("install", when, serial, aircraft, hours, **more)


def off(when, serial="s", aircraft="A", hours=None, reason="failure", **more):
    return event("remove", when, serial, aircraft, hours, reason=reason, **more)


def shop(when, reason, serial="s", **more):
    return event("inspect", when, serial, "", reason=reason, **more)


def read(when, aircraft="A", hours=None, **more):
    return event("reading", when, "", aircraft, hours, part="", **more)


def checked(*records, replace=False):
    """Each record is a row of its own."""
    names = Names()
    reading = Reading(0, LAYOUTS["events"], list(records), list(range(2, len(records) + 2)))
    outcome = reconcile([reading], names, {0: day(1000)}, replace)
    return Check([], [], {0: reading}, names, PartChanges(), outcome, {})


@transaction.atomic
def keep(*records, replace=False):
    result = checked(*records, replace=replace)
    assert not result.problems
    report = dict.fromkeys(writing.COUNTS, 0)
    upload = Upload.objects.create(name="log.csv", digest="", size=0, report=report)
    writing.store(upload, result, None, lambda share, message: None)
    return upload


@transaction.atomic
def undo(upload):
    undoing.undo(upload, None, "Wrong file")


def ages(number="P-100"):
    return sorted((life[1:] for life in lives(number)), key=lambda life: (*life[:2], life[2] or 0))


def codes(number="P-100"):
    return sorted({note.code for note in ledger(number).notes})
