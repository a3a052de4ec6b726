"""An upload's life: received, checked, remapped, accepted, undone. Pages, API and commands
share it.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.db import transaction

from relweb.core import audit, database, files
from relweb.core.accounts.access import require
from relweb.core.errors import Refused
from relweb.core.jobs import broker, queueing
from relweb.core.jobs.running import Attempt, claim, run_here
from relweb.core.models import AuditEntry, Job, User

from ..models import Profile, Upload
from ..revisions import RECORDS
from .files import cells
from .files.sheets import check_size
from .mapping.sheet_map import SheetMap, to_profile
from .problems import Problem
from .storing import writing
from .storing.preview import Check, Progress, bulk_work, check, mappings_for, note, open_sheets

State = Upload.State
SMALL_FILE = 1_000_000


def receive(
    name: str, size: int, chunks: Iterable[bytes], user: User | None, **options: Any
) -> Upload:
    """Keep a file. `options` may hold layout, profile, sheet, encoding, answers and columns."""
    require(user, "planner", "admin")
    check_size(size)
    if options.get("profile") and not Profile.objects.filter(name=options["profile"]).exists():
        known = ", ".join(Profile.objects.order_by("name").values_list("name", flat=True))
        raise Refused(f"There is no profile {options['profile']!r}. Saved: {known or 'none'}.")
    digest, size = files.keep(chunks)
    chosen = {key: value for key, value in options.items() if value}
    return Upload(name=cells.text(name)[-255:], digest=digest, size=size, user=user, options=chosen)


@transaction.atomic
def start_check(upload: Upload, user: User | None, mappings: list[SheetMap] | None = None) -> None:
    require(user, "planner", "admin")
    if upload.pk:
        _withdraw(upload)
    if mappings is not None:
        upload.mapping = [asdict(mapping) for mapping in mappings]
    _start(upload, State.CHECKING, "import.check", "Checking", user)


@transaction.atomic
def accept(
    upload: Upload,
    user: User | None,
    *,
    skip_bad_rows: bool = False,
    replace: bool = False,
    profile: str = "",
) -> None:
    """Store a checked upload, or check and store a new one in one job."""
    require(user, "planner", "admin")
    allowed: int | None = None if skip_bad_rows else 0
    if upload.pk:
        _move(upload, [State.CHECKED])
        # Skipping covers the bad rows that the planner saw, and none that appear later.
        seen = upload.report["rejected"] - replace * upload.report["conflicts"]
        allowed = seen if skip_bad_rows else 0
        if questions(upload):
            raise Refused("Answer the questions about this file first.")
        if fault := _obstacle(upload, user, seen, allowed):
            raise Refused(fault)
    arguments = {"allowed": allowed, "replace": replace, "profile": profile}
    _start(upload, State.STORING, "import.store", "Storing", user, **arguments)


@transaction.atomic
def discard(upload: Upload, user: User | None) -> None:
    require(user, "planner", "admin")
    _withdraw(upload)
    Upload.objects.filter(pk=upload.pk).update(state=State.DISCARDED)


@transaction.atomic
def start_undo(upload: Upload, user: User | None, reason: str) -> None:
    require(user, "planner", "admin")
    _move(upload, [State.STORED])
    _start(upload, State.UNDOING, "import.undo", "Undoing", user, reason=reason)


def import_now(upload: Upload, **options: Any) -> None:
    """Check and store a file in this process. If its report says "refused", nothing was stored."""
    with transaction.atomic():
        accept(upload, None, **options)
        assert upload.job
        # Claimed before any worker can see it.
        attempt = claim(Job.objects.filter(pk=upload.job.pk), "command line")
    assert attempt
    job = run_here(attempt)
    upload.refresh_from_db()
    if upload.state != State.STORED:
        discard(upload, None)
    if job.state != Job.State.DONE:
        raise Refused(job.error or "The import was cancelled.")


def summary(upload: Upload, most: int | None = None) -> dict[str, Any]:
    """The outcome as the command line and the API give it."""
    report = upload.report
    sheets = report.get("sheets", [])
    problems = [Problem(*problem) for problem in upload.problems[:most]]
    left_out = [
        f"The sheet {sheet['name']} was left out."
        for sheet, mapping in zip(sheets, upload.mapping, strict=False)
        if not mapping["layout"] and sheet["samples"]
    ]
    return {
        **{key: report.get(key) for key in ("rows", *writing.COUNTS)},
        "problems": [
            {
                "sheet": sheets[p.sheet]["name"] or None,
                "row": p.row,
                "cause": p.cause,
                "message": p.message,
            }
            for p in problems
        ],
        "notices": [{"cause": n["cause"], "count": n["count"]} for n in report.get("notices", ())],
        "notes": [note for sheet in sheets for note in sheet["notes"]] + left_out,
    }


def check_now(upload: Upload) -> Check:
    """Check a file in this process, leaving the report on the upload, unsaved."""
    return _check(upload, lambda share, message: None)


def questions(upload: Upload) -> list[dict[str, Any]]:
    return [q for sheet in upload.report.get("sheets", ()) for q in sheet["questions"]]


def save_profile(upload: Upload, name: str, user: User | None) -> None:
    sheets = []
    for entry, report in zip(upload.mapping, upload.report["sheets"], strict=True):
        mapping = SheetMap(**entry)
        # Next month's dates may not prove their order as this month's did.
        mapping.answers = mapping.answers | report.get("conventions", {})
        if any(report["headers"]):
            sheets.append(to_profile(report["headers"], mapping))
    if not Profile.objects.filter(name=name, sheets=sheets).exists():
        Profile.objects.update_or_create(name=name, defaults={"sheets": sheets})
        audit.record(user, "Saved an import profile", name, reason=upload.name)


def run_check(attempt: Attempt, upload: int) -> None:
    row = Upload.objects.get(pk=upload)
    _check(row, attempt.progress)
    with attempt.finishing():
        _own(attempt, row)
        row.save()


def run_store(
    attempt: Attempt, upload: int, allowed: int | None, replace: bool, profile: str
) -> None:
    row, user = Upload.objects.get(pk=upload), attempt.job.user
    sheets = open_sheets(row)
    mappings = mappings_for(row, sheets)
    with bulk_work():
        # Comparing must not race another import, yet holding the lock meanwhile would stall every
        # other writer. So compare first, and again under the lock only if the records have moved.
        seen = _last_change()
        result = check(sheets, mappings, lambda s, m: attempt.progress(s / 2, m), replace)
        with attempt.finishing():
            database.lock(RECORDS)
            _own(attempt, row)
            if _last_change() != seen:
                del result
                result = check(sheets, mappings, lambda s, m: attempt.progress(0.5, m), replace)
            note(row, result)
            fault = _obstacle(row, user, row.report["rejected"], allowed)
            if fault:
                row.state, row.report["refused"] = State.CHECKED, fault
                row.save()
                return
            writing.store(row, result, user, lambda s, m: attempt.progress(0.5 + 0.45 * s, m))
            if profile:
                save_profile(row, profile, user)


def run_undo(attempt: Attempt, upload: int, reason: str) -> None:
    with attempt.finishing():
        database.lock(RECORDS)
        row = Upload.objects.get(pk=upload)
        _own(attempt, row)
        writing.undo(row, attempt.job.user, reason)


@bulk_work()
def _check(upload: Upload, progress: Progress) -> Check:
    sheets = open_sheets(upload)
    result = check(sheets, mappings_for(upload, sheets), progress)
    note(upload, result)
    upload.state = State.CHECKED
    return result


def _obstacle(upload: Upload, user: User | None, rejected: int, allowed: int | None) -> str:
    report = upload.report
    if report["blocked"]:
        return report["blocked"]
    if report["life_table"]:
        return "This is a life table, not a log. Study it instead of storing it."
    # Skipping can get past a stray code, but not past how a whole sheet is to be read.
    for question in questions(upload):
        if ":" not in question["key"] or 4 * rejected > report["rows"]:
            return f"A question is open: {question['text']} Nothing was stored."
    if allowed is not None and rejected > allowed:
        return f"Bad rows: {rejected:,}. Nothing was stored. Mend them, or go on without them."
    if report["needs_admin"] and user and "admin" not in user.roles:
        return "This file sets grades, intervals or limits, so an admin must accept it."
    return ""


def _last_change() -> int:
    """Every change to parts or events leaves an audit entry, and entries are never removed."""
    return AuditEntry.objects.count()


def _start(
    upload: Upload, state: str, kind: str, verb: str, user: User | None, **arguments: Any
) -> None:
    upload.state = state
    upload.report.pop("refused", None)
    upload.save()
    job = queueing.draft(
        kind,
        f"{verb} {upload.name}",
        upload.get_absolute_url(),
        user=user,
        queue=broker.QUICK if upload.size < SMALL_FILE else broker.BULK,
        priority=1,
        upload=upload.pk,
        **arguments,
    )
    upload.job = queueing.submit(job)[0]
    upload.save(update_fields=["job"])


def _move(upload: Upload, states: list[Upload.State]) -> None:
    """Lock the upload's row, and make sure that nobody else has moved it on."""
    current = Upload.objects.select_for_update().get(pk=upload.pk)
    if current.state not in states:
        raise Refused(f"That no longer applies: the file is {current.get_state_display().lower()}.")
    upload.job_id, upload.report, upload.mapping = current.job_id, current.report, current.mapping


def _withdraw(upload: Upload) -> None:
    """Stop whatever is under way for an upload that has not been stored."""
    _move(upload, [State.CHECKING, State.CHECKED, State.STORING])
    queueing.cancel(Job.objects.filter(pk=upload.job_id or 0))


def _own(attempt: Attempt, upload: Upload) -> None:
    """An old job that someone runs again must not act on an upload that has moved on."""
    current = Upload.objects.select_for_update().values("job", "state").get(pk=upload.pk)
    if current["job"] != attempt.job.pk or current["state"] == State.DISCARDED:
        raise Refused("The file has since been checked again or discarded.")
