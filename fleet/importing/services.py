"""An upload's life: received, checked, remapped, accepted, undone. Pages, API and commands
share it.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any

from django.db import transaction

from relweb.core import files
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import claim, load_routes, run_here
from relweb.core.models import Job, User

from ..models import Profile, Upload
from .files import cells
from .files.sheets import Sheet, check_size, read_sheets
from .mapping.sheet_map import SheetMap
from .opening import fresh_mappings, mappings_for, open_sheets
from .past.replacing import REPLACES, rehearsal, replaced_by, withdraw_and_check
from .preview.figures import Figures, stored_figures
from .preview.questions import Asked, can_be_skipped, flag, in_order, is_blocking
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
    upload = _draft(name, size, user, options)
    upload.digest, upload.size = files.keep(chunks)
    return upload


@bulk_work()
def dry_run(
    name: str, data: bytes, *, skip_bad_rows: bool = False, replace: bool = False, **options: Any
) -> Upload:
    """Return an unsaved upload with the report that importing the file would give."""
    upload = _draft(name, len(data), None, options)
    sheets = read_sheets(data, upload.options.get("encoding", ""))
    check_sheets(upload, sheets, None, lambda share, message: None, replace)
    if fault := obstacle(upload, None, upload.report["rejected"], None if skip_bad_rows else 0):
        upload.report["refused"] = fault
    return upload


@transaction.atomic
def import_again(old: Upload, user: User | None) -> Upload:
    """Return a new upload of a stored import's file. Accepting it withdraws the old reading."""
    require(user, Role.PLANNER, Role.ADMIN)
    _lock_in_state(old, [State.STORED])
    if not files.path_of(old.digest).exists():
        raise Refused("The original file is missing from the data folder.")
    options = old.options | {REPLACES: old.pk}
    upload = Upload(name=old.name, digest=old.digest, size=old.size, user=user, options=options)
    start_check(upload, user)
    return upload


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
    overwrite: bool = True,
) -> None:
    """Store a checked upload, or check and store a new one in one job.

    Unless it may `overwrite` a profile that differs, the mapping is saved under a free name.
    """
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
    arguments = {"allowed": allowed, "replace": replace, "profile": profile, "overwrite": overwrite}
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
    load_routes()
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
    # Figures that wait on an answer would be read as the file's own.
    unsettled = upload.state == State.CHECKED and questions(upload)
    parts = [] if unsettled else stored_figures(report)
    partial = [report["read_back_note"]] if report.get("read_back_note") else []
    if added := report.get("factors_added"):
        partial.append(f"Stored events that gain factors from this file: {added:,}.")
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
        "notes": [note for sheet in sheets for note in sheet["notes"]] + left_out + partial,
        "factors_added": report.get("factors_added", 0),
        "waiting": report.get("waiting", []),
        "read_back": {part.part: _read_back(part) for part in parts},
        "questions": [
            _question(question, sheet["name"])
            for sheet in sheets
            for question in sheet["questions"]
        ],
    }


def check_now(upload: Upload) -> Check:
    """Return the check of a file, made in this process. The report is on the upload, unsaved."""
    return check_upload(upload, lambda share, message: None)


def questions(upload: Upload) -> list[Asked]:
    return [in_order(q) for sheet in upload.report.get("sheets", ()) for q in sheet["questions"]]


@bulk_work()
def check_upload(upload: Upload, progress: Progress) -> Check:
    sheets = open_sheets(upload)
    with rehearsal() if REPLACES in upload.options else nullcontext():
        result = check_sheets(upload, sheets, None, progress)
    upload.state = State.CHECKED
    return result


def check_sheets(
    upload: Upload,
    sheets: list[Sheet],
    user: User | None,
    progress: Progress,
    replace: bool = False,
    *,
    storing: bool = False,
) -> Check:
    """Return the check of an upload's sheets, having put its report on the upload.

    If it is to replace an earlier import, this withdraws that one in the caller's transaction.
    """
    if REPLACES not in upload.options:
        result = check(sheets, mappings_for(upload, sheets), progress, replace)
    else:
        if upload.mapping:
            mappings = mappings_for(upload, sheets)
        else:
            mappings = fresh_mappings(replaced_by(upload), sheets)
        result = withdraw_and_check(upload, sheets, mappings, user, progress, replace)
    progress(0.9, "Working out the lives")
    attach_report(upload, result, every_part=not storing)
    return result


def obstacle(upload: Upload, user: User | None, rejected: int, allowed: int | None) -> str:
    """Return why a checked upload cannot be stored, or "" if it can."""
    report, asked = upload.report, questions(upload)
    if report["blocked"]:
        return report["blocked"]
    if report["life_table"]:
        return "This is a life table, not a log. Study it instead of storing it."
    if asked and (allowed == 0 or not can_be_skipped(asked, rejected, report["rows"])):
        return f"A question is open: {asked[0]['text']} Nothing was stored."
    if allowed is not None and rejected > allowed:
        return f"Bad rows: {rejected:,}. Nothing was stored. Mend them, or go on without them."
    if report["needs_admin"] and user and Role.ADMIN not in user.roles:
        return "This file sets grades, intervals or limits, so an admin must accept it."
    return ""


def _draft(name: str, size: int, user: User | None, options: dict[str, Any]) -> Upload:
    check_size(size)
    if options.get("profile") and not Profile.objects.filter(name=options["profile"]).exists():
        known = ", ".join(Profile.objects.order_by("name").values_list("name", flat=True))
        raise Refused(f"There is no profile {options['profile']!r}. Saved: {known or 'none'}.")
    chosen = {key: value for key, value in options.items() if value}
    return Upload(name=cells.text(name)[-255:], size=size, user=user, options=chosen)


def _read_back(part: Figures) -> dict[str, Any]:
    names = ("failures", "survivors", "exposure", "oldest", "unit", "set_aside", "warnings")
    return {name: getattr(part, name) for name in names}


def _question(question: Asked, sheet: str) -> dict[str, Any]:
    key, effects = question["key"], question.get("effects", {})
    return {
        "sheet": sheet or None,
        "key": key,
        "text": question["text"],
        "samples": question.get("samples", []),
        "blocking": is_blocking(question),
        "flag": flag(key, "..."),
        "options": [
            {"value": value, "label": label, "flag": flag(key, value), "effect": effects.get(value)}
            for value, label in in_order(question)["options"].items()
        ],
        "note": question.get("effects_note", ""),
    }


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
