"""Opening the installation's database, for the commands that need it."""

from __future__ import annotations

import fcntl
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import Refused

if TYPE_CHECKING:
    from fleet.models import Part


def start_django() -> None:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "relweb.settings")
    try:
        django.setup()
    except OSError as error:
        raise Refused(f"The data folder cannot be used ({error}). Set RELWEB_DATA_DIR.") from None


def open_installation() -> None:
    """Start Django and bring the database up to date, backing it up first if it holds anything."""
    start_django()
    from django.core.management import call_command
    from django.db import OperationalError, connection
    from django.db.migrations.executor import MigrationExecutor

    from ..core import backup, files

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise Refused(f"The database is not answering: {error}") from None
    with _alone():
        executor = MigrationExecutor(connection)
        applied = executor.loader.applied_migrations
        backup.require_known(applied, "This database")
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if applied:
                path = (
                    files.folder("backups") / f"before-upgrade-{datetime.now():%Y%m%d-%H%M%S}.zip"
                )
                backup.write(path)
                print(f"Backed up to {path} before upgrading.", file=sys.stderr)
            call_command("migrate", verbosity=0, skip_checks=True)


@contextmanager
def _alone() -> Iterator[None]:
    """Hold a lock in the data folder, so that processes starting together do not both migrate."""
    from django.conf import settings

    with (Path(settings.DATA_DIR) / "migration.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def find_part(number: str) -> Part:
    from django.db.models import Q

    from fleet.models import Part

    part = Part.objects.filter(Q(number__iexact=number) | Q(aliases__number__iexact=number)).first()
    if part is None:
        raise Refused(f"There is no part {number}. Import a log that names it.")
    return part
