"""What the commands share: opening the installation, reading a file, printing a table."""

from __future__ import annotations

import fcntl
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.errors import Refused

if TYPE_CHECKING:
    from fleet.models import Part

# What a command returns: its JSON, and a function that makes its text.
Outcome = tuple[dict[str, Any], Callable[[], str]]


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
    """Processes that start together must not both migrate. They share the data folder."""
    from django.conf import settings

    with (Path(settings.DATA_DIR) / "migration.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def read_file(name: str) -> bytes:
    from fleet.importing.files.sheets import check_size

    try:
        with naming(name):
            check_size(Path(name).stat().st_size)
        return Path(name).read_bytes()
    except OSError as error:
        raise Refused(f"{name}: {error.strerror}.") from None


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before whatever is refused inside."""
    try:
        yield
    except Refused as error:
        raise Refused("\n".join(f"{name}: {line}" for line in str(error).splitlines())) from None


def find_part(number: str) -> Part:
    from django.db.models import Q

    from fleet.models import Part

    part = Part.objects.filter(Q(number__iexact=number) | Q(aliases__number__iexact=number)).first()
    if part is None:
        raise Refused(f"There is no part {number}. Import a log that names it.")
    return part


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    from analysis.engine.wording.numbers import figure

    def cell(value: Any) -> str:
        text = (
            "-" if value is None else figure(value, 5) if isinstance(value, float) else str(value)
        )
        return "".join(c if c.isprintable() else " " for c in text)

    lines = [list(header), *(list(map(cell, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
