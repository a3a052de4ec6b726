"""The background jobs that check, store and undo an upload."""

from __future__ import annotations

from django.db import transaction

from relweb.core import database
from relweb.core.errors import Refused
from relweb.core.jobs.running import Attempt
from relweb.core.models import AuditEntry

from ..models import Upload
from ..revisions import RECORDS
from . import profiles
from .opening import open_sheets
from .past import rereading
from .past.replacing import REPLACES
from .services import check_sheets, check_upload, obstacle
from .storing import undoing, writing
from .storing.checking import Check, bulk_work

State = Upload.State


def run_check(attempt: Attempt, upload: int) -> None:
    row = Upload.objects.get(pk=upload)
    check_upload(row, attempt.progress)
    with attempt.finishing():
        _require_current(attempt, row)
        row.save()


def run_store(
    attempt: Attempt,
    upload: int,
    allowed: int | None,
    replace: bool,
    profile: str,
    overwrite: bool = True,
) -> None:
    row, user = Upload.objects.get(pk=upload), attempt.job.user
    sheets = open_sheets(row)

    def compare() -> Check:
        return check_sheets(
            row, sheets, user, lambda s, m: attempt.progress(s / 2, m), replace, storing=True
        )

    with bulk_work():
        # Comparing must not race another import, yet holding the lock meanwhile would stall every
        # other writer. So compare first, and again under the lock only if the records have moved.
        # A file that is imported again withdraws its old reading to compare, so it needs the lock.
        seen = _last_change()
        result = None if REPLACES in row.options else compare()
        with attempt.finishing():
            database.lock(RECORDS)
            _require_current(attempt, row)
            untouched = transaction.savepoint()
            if result is None or _last_change() != seen:
                del result
                result = compare()
            if fault := obstacle(row, user, row.report["rejected"], allowed):
                transaction.savepoint_rollback(untouched)
                row.state, row.report["refused"] = State.CHECKED, fault
                row.save()
                return
            if profile:
                row.report["profile"] = profiles.save(row, profile, user, overwrite)
            row.rereading = rereading.mark(rereading.Outcome.CURRENT)
            writing.store(row, result, user, lambda s, m: attempt.progress(0.5 + 0.45 * s, m))


def run_undo(attempt: Attempt, upload: int, reason: str) -> None:
    with attempt.finishing():
        database.lock(RECORDS)
        row = Upload.objects.get(pk=upload)
        _require_current(attempt, row)
        undoing.undo(row, attempt.job.user, reason)


def _last_change() -> int:
    """Return a number that rises with every change to parts or events.

    Each leaves an audit entry, and entries are never removed.
    """
    return AuditEntry.objects.count()


def _require_current(attempt: Attempt, upload: Upload) -> None:
    """Refuse an old job that is run again after its upload has moved on."""
    current = Upload.objects.select_for_update().values("job", "state").get(pk=upload.pk)
    if current["job"] != attempt.job.pk or current["state"] == State.DISCARDED:
        raise Refused("The file has since been checked again or discarded.")
