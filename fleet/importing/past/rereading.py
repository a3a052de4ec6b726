"""Finding the stored imports that today's reader would read differently. Changes no record."""

from __future__ import annotations

from enum import StrEnum
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from relweb.core import database
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import Attempt

from ...models import Event, Upload
from ..layouts import LAYOUTS
from ..opening import fresh_mappings, open_sheets
from ..preview.figures import counted
from ..problems import Problem, quoted
from ..storing.checking import Check, Progress, bulk_work, check
from ..storing.event_rows import CONTENT_COLUMNS, KIND, SOURCE, Row
from ..storing.reconcile import CONFLICT
from .difference import Old, difference

MOST_EXAMPLES = 3


class Outcome(StrEnum):
    WAITING = "waiting"
    CURRENT = "current"
    DIFFERENT = "different"
    QUESTION = "question"
    UNREADABLE = "unreadable"


def mark(outcome: Outcome, *how: str) -> dict[str, Any]:
    """Return a value for `Upload.rereading`."""
    return {"outcome": outcome.value, "how": list(how)}


def doubtful() -> QuerySet[Upload]:
    """Return the stored imports that are not known to read as they did."""
    stored = Upload.objects.filter(state=Upload.State.STORED)
    current = stored.filter(rereading__outcome=Outcome.CURRENT.value)
    return stored.exclude(pk__in=current.values("pk"))


def queue_rereadings() -> None:
    """Queue a job for each stored import that has not been compared, so no restart loses much."""
    unread = Upload.objects.filter(state=Upload.State.STORED, rereading__isnull=True)
    if not unread.exists():
        return
    with transaction.atomic():
        database.lock("rereading")
        for upload in unread.only("name").order_by("pk")[:200]:
            job = queueing.draft(
                "import.reread",
                f"Reading {upload.name} again",
                upload.get_absolute_url(),
                queue=Queue.BULK,
                priority=-2,
                upload=upload.pk,
            )
            queueing.submit(job)
            waiting = mark(Outcome.WAITING) | {"job": job.pk}
            Upload.objects.filter(pk=upload.pk).update(rereading=waiting)


def run(attempt: Attempt, upload: int) -> None:
    row = Upload.objects.get(pk=upload)
    found = reread(row, attempt.progress) if row.state == Upload.State.STORED else None
    with attempt.finishing():
        Upload.objects.filter(pk=upload).update(rereading=found)


@bulk_work()
def reread(upload: Upload, progress: Progress) -> dict[str, Any]:
    """Return whether a stored import would be read as it was, and if not, how it differs."""
    try:
        sheets = open_sheets(upload)
        result = check(sheets, fresh_mappings(upload, sheets), progress, replace=True)
    except FileNotFoundError:
        return mark(Outcome.UNREADABLE, "The original file is missing from the data folder.")
    except Refused as error:
        return mark(Outcome.UNREADABLE, str(error))
    if questions := _new_questions(upload, result):
        return mark(Outcome.QUESTION, *questions[:MOST_EXAMPLES])
    rows, columns = _changed_rows(upload, result), _changed_columns(upload, result)
    # Its events may be the same, and yet fly on one airframe where they flew on two.
    if result.names.airframes.new_claims and not upload.registrations.exists():
        rows.append("It would tie registrations to manufacturers' serial numbers.")
    # A parts list stores no events to compare, so its columns are all that can tell.
    lists_parts = any(mapping["layout"] == "parts" for mapping in upload.mapping)
    if rows or (columns and lists_parts):
        return mark(Outcome.DIFFERENT, *rows, *columns[:MOST_EXAMPLES])
    return mark(Outcome.CURRENT)


def _new_questions(upload: Upload, result: Check) -> list[str]:
    """Return the open questions, but for those that the planner saw and went on without."""
    seen = {q["key"] for sheet in upload.report["sheets"] for q in sheet["questions"]}
    asked = (q for reading in result.readings.values() for q in reading.questions.values())
    return list(dict.fromkeys(q.text for q in asked if q.blocking or q.key not in seen))


def _changed_rows(upload: Upload, result: Check) -> list[str]:
    found = difference(upload, result)
    # A row that was left out for contradicting another file still does, however it is read.
    conflicts = {
        (p.sheet, p.row) for p in map(Problem._make, upload.problems) if p.cause == CONFLICT
    }
    gained = [event for event in found.gained if event[SOURCE] not in conflicts]
    were, are = {old.place for old in found.lost}, {event[SOURCE] for event in gained}
    counts = (
        (len(were & are), "would give other events"),
        (len(are - were), "would add events"),
        (len(were - are), "would lose events"),
    )
    how = [f"{counted(count, 'row')} {words}." for count, words in counts if count]
    for place in sorted(were | are)[:MOST_EXAMPLES]:
        olds = [old for old in found.lost if old.place == place]
        news = [event for event in gained if event[SOURCE] == place]
        faults = [p.message for p in result.problems if (p.sheet, p.row) == place]
        sheet, row = place
        name = result.sheets[sheet].name if sheet < len(result.sheets) else ""
        where = f"Sheet {name}, row {row}" if name else f"Row {row}"
        how.append(f"{where}: {faults[0] if faults else _change(olds, news)}.")
    return how


def _change(olds: list[Old], news: list[Row]) -> str:
    """Return what differs between a row's old and new events."""
    if not news:
        return f"its {olds[0].kind} event is no longer read"
    if not olds:
        return f"it gives a new {news[0][KIND]} event"
    new = next((event for event in news if event[KIND] == olds[0].kind), news[0])
    stored, changes = Event.objects.get(pk=olds[0].pk), []
    for name, value in zip(CONTENT_COLUMNS, new, strict=False):
        was = getattr(stored, name)
        if was != value and name.endswith("_id"):
            changes.append(f"the {name.removesuffix('_id')} differs")
        elif was != value:
            changes.append(f"{name.replace('_', ' ')} was {_shown(was)}, now {_shown(value)}")
    return "; ".join(changes)


def _changed_columns(upload: Upload, result: Check) -> list[str]:
    how = []
    sheets = zip(upload.report["sheets"], upload.mapping, result.mappings, strict=False)
    for report, old, new in sheets:
        if old["layout"] != new.layout:
            name = f"Sheet {report['name']}" if report["name"] else "The file"
            how.append(f"{name} was {_layout(old['layout'])}, and is now {_layout(new.layout)}.")
        elif new.layout:
            labels = {field.key: field.label for field in LAYOUTS[new.layout].fields}
            how += [
                f"{quoted(header)} was {_field(was, labels)}, and is now {_field(now, labels)}."
                for header, was, now in zip(
                    report["headers"], old["columns"], new.columns, strict=False
                )
                if was != now
            ]
    return how


def _layout(name: str) -> str:
    return f"read as {quoted(LAYOUTS[name].label)}" if name else "left out"


def _field(key: str, labels: dict[str, str]) -> str:
    return f"read as {quoted(labels.get(key, key))}" if key else "not used"


def _shown(value: object) -> str:
    if value in (None, ""):
        return "empty"
    return f"{value:.10g}" if isinstance(value, float) else str(value)[:60]
