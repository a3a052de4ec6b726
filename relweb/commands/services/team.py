"""The services of a team installation, one to a process or container."""

from __future__ import annotations

import os
import socket
import sys
from argparse import Namespace
from typing import NoReturn

from ...core.jobs.queues import SCHEDULER, Queue
from ..installation import open_installation, start_django
from .processes import stop_on_signals, web_command, worker_command
from .serve import is_answering, setup_notice


def web(options: Namespace) -> NoReturn:
    open_installation()
    from django.conf import settings

    address = settings.PUBLIC_URL or f"http://localhost:{options.bind.rpartition(':')[2]}"
    print(setup_notice(address), flush=True)
    log = ["--access-logfile", "-", "--access-logformat", "%(t)s %(h)s %(m)s %(U)s %(s)s %(M)s ms"]
    _become(web_command(options.bind, options.processes, *log))


def worker(options: Namespace) -> NoReturn:
    open_installation()
    _become(worker_command(Queue(options.queue), options.processes))


def scheduler(options: Namespace) -> None:
    open_installation()
    from ...core.jobs.scheduler import run

    run(stop_on_signals())


def health(options: Namespace) -> NoReturn:
    if options.service == "web":
        sys.exit(not is_answering(options.port))
    start_django()
    from django.db import Error

    from ...core.models import Worker

    # A message wakes any one worker of a queue, so an idle one's silence proves nothing by itself.
    alive = Worker.alive().filter(queue=options.service)
    if options.service == SCHEDULER:
        alive = alive.filter(name__endswith=f"@{socket.gethostname()}")
    try:
        sys.exit(not alive.exists())
    except Error:
        sys.exit(1)


def _become(command: list[str]) -> NoReturn:
    from django.db import connection

    connection.close()
    os.execv(command[0], command)
