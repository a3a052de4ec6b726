"""An upload's life: received, checked, remapped, accepted, undone. Pages, API and commands
share it.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.db import transaction

from relweb.core import audit, files
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import claim, run_here
from relweb.core.models import Job, User

from ..models import Profile, Upload
from .files import cells
from .files.sheets import check_size
from .mapping.sheet_map import SheetMap, to_profile
from .opening import mappings_for, open_sheets
from .problems import Problem
from .report import attach_report
from .storing import writing
from .storing.checking import Check, Progress, bulk_work, check

State = Upload.State
SMALL_FILE = 1_000_000


def receive(
    name: str, size: int, chunks: Iterable[bytes], user: User | None, **options: Any
) -> Upload:
    """Return an unsaved upload, having kept its file.

    `options` may hold layout, profile, sheet, encoding, answers and columns.
    """
    require(user, Role.PLANNER, Role.ADMIN)
    check_size(size)
    if options.get("profile") and not Profile.objects.filter(name=options["profile"]).exists():
        known = ", ".join(Profile.objects.order_by("name").values_list("name", flat=True))
        raise Refused(f"There is no profile {options['profile']!r}. Saved: {known or 'none'}.")
    digest, size = files.keep(chunks)
    chosen = {key: value for key, value in options.items() if value}
    return Upload(name=cells.text(name)[-255:], digest=digest, size=size, user=user, options=chosen)


@transaction.atomic
def start_check(upload: Upload, user: User | None, mappings: list[SheetMap] | None = None) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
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
    require(user, Role.PLANNER, Role.ADMIN)
    allowed: int | None = None if skip_bad_rows else 0
    if upload.pk:
        _lock_in_state(upload, [State.CHECKED])
        # Skipping covers the bad rows that the planner saw, and none that appear later.
        seen = upload.report["rejected"]
        if replace:
            seen -= upload.report["conflicts"]
        allowed = seen if skip_bad_rows else 0
        if questions(upload):
            raise Refused("Answer the questions about this file first.")
        if fault := obstacle(upload, user, seen, allowed):
            raise Refused(fault)
    arguments = {"allowed": allowed, "replace": replace, "profile": profile}
    _start(upload, State.STORING, "import.store", "Storing", user, **arguments)


@transaction.atomic
def discard(upload: Upload, user: User | None) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
    _withdraw(upload)
    Upload.objects.filter(pk=upload.pk).update(state=State.DISCARDED)


@transaction.atomic
def start_undo(upload: Upload, user: User | None, reason: str) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
    _lock_in_state(upload, [State.STORED])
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
    """Return the outcome as the command line and the API give it."""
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
    """Return the check of a file, made in this process. The report is on the upload, unsaved."""
    return check_upload(upload, lambda share, message: None)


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


@bulk_work()
def check_upload(upload: Upload, progress: Progress) -> Check:
    sheets = open_sheets(upload)
    result = check(sheets, mappings_for(upload, sheets), progress)
    attach_report(upload, result)
    upload.state = State.CHECKED
    return result


def obstacle(upload: Upload, user: User | None, rejected: int, allowed: int | None) -> str:
    """Return why a checked upload cannot be stored, or "" if it can."""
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
    if report["needs_admin"] and user and Role.ADMIN not in user.roles:
        return "This file sets grades, intervals or limits, so an admin must accept it."
    return ""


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
        queue=Queue.QUICK if upload.size < SMALL_FILE else Queue.BULK,
        priority=1,
        upload=upload.pk,
        **arguments,
    )
    upload.job = queueing.submit(job)[0]
    upload.save(update_fields=["job"])


def _lock_in_state(upload: Upload, states: list[Upload.State]) -> None:
    """Lock the upload's row, and make sure that nobody else has moved it on."""
    current = Upload.objects.select_for_update().get(pk=upload.pk)
    if current.state not in states:
        raise Refused(f"That no longer applies: the file is {current.get_state_display().lower()}.")
    upload.job_id, upload.report, upload.mapping = current.job_id, current.report, current.mapping


def _withdraw(upload: Upload) -> None:
    """Stop whatever is under way for an upload that has not been stored."""
    _lock_in_state(upload, [State.CHECKING, State.CHECKED, State.STORING])
    queueing.cancel(Job.objects.filter(pk=upload.job_id or 0))
