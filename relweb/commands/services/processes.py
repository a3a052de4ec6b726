"""The command lines of the long-running services, and a supervisor for one machine."""

from __future__ import annotations

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress

from ...core.jobs.queues import Queue

WEB_SERVER = "web server"
PYTHON = [sys.executable, "-P", "-m"]
PR_SET_PDEATHSIG = 1
GRACE = 3.0


def web_command(bind: str, processes: int, *more: str) -> list[str]:
    options = (
        f"--workers {processes} --threads 6 --preload --graceful-timeout 5 --no-control-socket"
    )
    return [*PYTHON, "gunicorn", "relweb.wsgi", "--bind", bind, *options.split(), *more]


def worker_command(queue: Queue, processes: int) -> list[str]:
    options = f"--queues {queue} --hostname {queue}@%h --concurrency {processes} --loglevel WARNING"
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    return [
        *PYTHON,
        "celery",
        "--quiet",
        "--app",
        "relweb.celery",
        "worker",
        *options.split(),
        *alone,
    ]


def stop_on_signals() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    return stop


class Supervisor:
    """Keeps services running, each in a process group of its own so that none is left behind."""

    def __init__(self, commands: Mapping[str, list[str]], shared_fd: int) -> None:
        self.commands, self.shared_fd = commands, shared_fd
        self.running: dict[str, subprocess.Popen[bytes]] = {}

    def tend(self) -> None:
        """Start each service that is not running."""
        for name, command in self.commands.items():
            process = self.running.get(name)
            if process and process.poll() is None:
                continue
            if process:
                print(
                    f"The {name} stopped (exit {process.returncode}); starting it again.",
                    file=sys.stderr,
                )
                _signal_group(process, signal.SIGKILL)
            self.running[name] = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=sys.stderr,
                pass_fds=[self.shared_fd] if name == WEB_SERVER else [],
                start_new_session=True,
                preexec_fn=_die_with_parent,
            )

    def stop(self) -> None:
        """Stop every service. A job cut short has stored nothing, and runs at the next start."""
        for process in self.running.values():
            process.terminate()
        deadline = time.monotonic() + GRACE
        for process in self.running.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
            _signal_group(process, signal.SIGKILL)
            process.wait()


def _signal_group(process: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, number)


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
