import os
import signal
import time

from relweb.core import audit
from relweb.core.queueing import HANDLERS

HANDLERS |= {name: f"{__name__}.{name}" for name in ("crash", "hang", "mark")}


def crash(attempt):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(attempt):
    time.sleep(10**6)


def mark(attempt):
    with attempt.finishing():
        audit.record(None, "Marked", attempt.job.pk)
