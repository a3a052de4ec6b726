"""`relweb serve` and `relweb demo`: everything on one machine."""

from __future__ import annotations

import errno
import fcntl
import http.client
import os
import socket
import sys
from argparse import Namespace
from collections.abc import Callable

from ...core.errors import Refused
from ...core.jobs.queues import Queue
from ...folders import data_dir
from ..installation import open_installation
from .processes import PYTHON, WEB_SERVER, Supervisor, stop_on_signals, web_command, worker_command

HOST = "127.0.0.1"


def serve(options: Namespace) -> None:
    def prepare(address: str) -> str:
        open_installation()
        return setup_notice(address)

    _run(options, prepare)


def demo(options: Namespace) -> None:
    # The demo must never touch a real installation's data.
    os.environ["RELWEB_DATA_DIR"] = str(data_dir() / "demo")
    for name in ("DATABASE_URL", "REDIS_URL", "RELWEB_URL"):
        os.environ.pop(name, None)

    def prepare(address: str) -> str:
        open_installation()
        from ...examples.demo import load

        accounts = "\n".join(f"  {name:<9} {password}" for name, password in load().items())
        return f"Sign in with one of these. The passwords are new at each start.\n{accounts}"

    _run(options, prepare)


def setup_notice(address: str) -> str:
    """The lines that give the first admin's link, or nothing once there is an account."""
    from ...core.accounts.views import setup_path

    path = setup_path()
    return f"Create the first admin at this one-time link:\n  {address}{path}" if path else ""


def is_answering(port: int) -> bool:
    connection = http.client.HTTPConnection(HOST, port, timeout=3)
    try:
        connection.request("GET", "/health/")
        return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()


def _run(options: Namespace, prepare: Callable[[str], str]) -> None:
    if not 1 <= options.workers <= 64:
        raise Refused("--workers is from 1 to 64.")
    with _listen(options.port) as listener:
        port = listener.getsockname()[1]
        address = f"http://{HOST}:{port}"
        _claim_folder()
        if os.geteuid() == 0:
            print(
                "Relweb is running as root. For real data, use an ordinary account.",
                file=sys.stderr,
            )
        notice = prepare(address)
        from django.db import connection

        connection.close()
        commands = {
            WEB_SERVER: web_command(f"fd://{listener.fileno()}", 2, "--log-level", "warning"),
            "worker for short jobs": worker_command(Queue.QUICK, 2),
            "worker for long jobs": worker_command(Queue.BULK, options.workers),
            "scheduler": [*PYTHON, "relweb", "scheduler"],
        }
        lines = [
            f"Relweb is running at {address}/ with its data in {data_dir()}",
            notice,
            "Press Ctrl-C to stop.",
        ]
        _supervise(Supervisor(commands, listener.fileno()), port, "\n".join(filter(None, lines)))


def _supervise(supervisor: Supervisor, port: int, greeting: str) -> None:
    """Keep the services running until a signal comes, and greet once the site answers."""
    stop = stop_on_signals()
    greeted = False
    try:
        while not stop.is_set():
            supervisor.tend()
            if not greeted and is_answering(port):
                print(greeting, flush=True)
                greeted = True
            stop.wait(1 if greeted else 0.1)
    finally:
        supervisor.stop()
        print("Relweb has stopped.", file=sys.stderr)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port), backlog=256)
    except (OSError, OverflowError) as error:
        busy = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "is already in use" if busy else f"cannot be used ({error})"
        raise Refused(f"Port {port} {cause}. Choose another, as in --port 8001.") from None


def _claim_folder() -> None:
    """Hold the data folder until this process ends: a second demo would reset the passwords."""
    try:
        data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor = os.open(data_dir() / "serve.lock", os.O_CREAT | os.O_WRONLY, 0o600)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise Refused(
            f"Relweb is already running on {data_dir()}. Stop it, or set RELWEB_DATA_DIR."
        ) from None
    except OSError as error:
        raise Refused(f"The data folder cannot be used ({error}). Set RELWEB_DATA_DIR.") from None
