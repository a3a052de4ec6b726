import os
import signal
import time

from django.conf import settings

from analysis.engine import candidates
from fleet import revisions
from relweb.core import audit
from relweb.core.jobs.registry import HANDLERS
from relweb.core.staging import stage

HANDLERS |= {name: f"{__name__}.{name}" for name in ("crash", "hang", "mark")}


def crash(attempt):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(attempt):
    time.sleep(10**6)


def mark(attempt):
    with attempt.finishing():
        audit.record(None, "Marked", attempt.job.pk)


def gated(function):
    """While a file named after it exists, the function waits, so a test can strike right there."""
    gate = settings.DATA_DIR / function.__name__

    def wait_then_run(*arguments):
        while gate.exists():
            gate.with_suffix(".reached").touch()
            time.sleep(0.05)
        return function(*arguments)

    return wait_then_run


@gated
def batch_written():
    pass


def between_batches(batches):
    def each(*arguments):
        for batch in batches(*arguments):
            yield batch
            batch_written()

    return each


# The first runs inside an import's transaction, after its events are written.
revisions.records_changed = gated(revisions.records_changed)
candidates.fit_test = gated(candidates.fit_test)
# On SQLite, every import here is written ahead as a large one is. This runs after each batch.
stage.FEW_ROWS = 10
stage.Stage._batches = between_batches(stage.Stage._batches)
