"""The background jobs that check, store and undo an upload."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from django.db import transaction

from relweb.core import database
from relweb.core.errors import Refused
from relweb.core.jobs.running import Attempt
from relweb.core.staging.stage import Stage, staging
from relweb.core.staging.writes import Overtaken

from ..models import Upload
from ..revisions import RECORDS
from . import profiles
from .files.sheets import Sheet
from .opening import open_sheets
from .past import rereading
from .past.replacing import REPLACES
from .services import check_sheets, check_upload, obstacle
from .storing import undoing, writing
from .storing.checking import Check, bulk_work
from .storing.interference import Watch

State = Upload.State
TRIES, CATCHING_UP = 3, 3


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
    row = Upload.objects.get(pk=upload)
    job = _Storing(attempt, upload, open_sheets(row), allowed, replace, profile, overwrite)
    with bulk_work(), staging() as stage:
        # A file that is imported again withdraws its old reading to compare, so it needs the lock.
        for _ in range(0 if REPLACES in row.options else TRIES):
            with suppress(Overtaken):
                job.alongside_others(stage)
                return
            stage.clear()
        # Others keep changing the file's own records. They wait this once, so that it ends.
        job.under_the_lock()


@dataclass
class _Storing:
    attempt: Attempt
    upload: int
    sheets: list[Sheet]
    allowed: int | None
    replace: bool
    profile: str
    overwrite: bool

    def alongside_others(self, stage: Stage) -> None:
        """Do the work with no lock, and publish it if nobody's change has a bearing on it."""
        watch, row = Watch(), Upload.objects.get(pk=self.upload)
        result = self._compare(row)
        if fault := self._obstacle(row):
            with self._finishing(row):
                watch.harmless_changes(result)
                _refuse(row, fault)
            return
        watch.harmless_changes(result)
        plan = writing.Plan(row, result, self.attempt.job.user)
        if stage.enter_for(plan.writes, self._writing):
            watch.harmless_changes(result)
            stage.write_ahead(plan.writes, self._writing)
        self._writing(1, "Checking the aircraft's meters")
        # Each pass has less to do than the one before, which leaves next to nothing for the last.
        for _ in range(CATCHING_UP):
            plan.meters.update(watch.harmless_changes(result))
        with self._finishing(row):
            plan.meters.update(watch.harmless_changes(result))
            self._mark(row)
            plan.publish(stage)

    def under_the_lock(self) -> None:
        row = Upload.objects.get(pk=self.upload)
        with self._finishing(row):
            untouched = transaction.savepoint()
            result = self._compare(row)
            if fault := self._obstacle(row):
                transaction.savepoint_rollback(untouched)
                _refuse(row, fault)
                return
            self._mark(row)
            writing.store(row, result, self.attempt.job.user, self._writing)

    def _compare(self, row: Upload) -> Check:
        def progress(share: float, message: str) -> None:
            self.attempt.progress(share / 2, message)

        user = self.attempt.job.user
        return check_sheets(row, self.sheets, user, progress, self.replace, storing=True)

    def _obstacle(self, row: Upload) -> str:
        return obstacle(row, self.attempt.job.user, row.report["rejected"], self.allowed)

    def _writing(self, share: float, message: str) -> None:
        self.attempt.progress(0.5 + 0.45 * share, message)

    def _mark(self, row: Upload) -> None:
        if self.profile:
            user = self.attempt.job.user
            row.report["profile"] = profiles.save(row, self.profile, user, self.overwrite)
        row.rereading = rereading.mark(rereading.Outcome.CURRENT)

    @contextmanager
    def _finishing(self, row: Upload) -> Iterator[None]:
        with self.attempt.finishing():
            database.lock(RECORDS)
            _require_current(self.attempt, row)
            yield


def run_undo(attempt: Attempt, upload: int, reason: str) -> None:
    with attempt.finishing():
        database.lock(RECORDS)
        row = Upload.objects.get(pk=upload)
        _require_current(attempt, row)
        undoing.undo(row, attempt.job.user, reason)


def _refuse(upload: Upload, fault: str) -> None:
    upload.state, upload.report["refused"] = State.CHECKED, fault
    upload.save()


def _require_current(attempt: Attempt, upload: Upload) -> None:
    """Refuse an old job that is run again after its upload has moved on."""
    current = Upload.objects.select_for_update().values("job", "state").get(pk=upload.pk)
    if current["job"] != attempt.job.pk or current["state"] == State.DISCARDED:
        raise Refused("The file has since been checked again or discarded.")
