"""`relweb backup`, `restore` and `manage`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ..core.errors import Refused
from .common import Outcome, naming, open_installation, start_django


def backup(options: Namespace) -> Outcome:
    open_installation()
    from ..core.backup import write

    with naming(options.file):
        try:
            counts = write(Path(options.file))
        except OSError as error:
            raise Refused(f"{error.strerror}.") from None
    return (
        counts,
        lambda: f"Wrote {counts['rows']:,} rows and {counts['files']:,} files to {options.file}.",
    )


def restore(options: Namespace) -> Outcome:
    start_django()
    from ..core.backup import read

    with naming(options.file):
        counts = read(Path(options.file))
    return counts, lambda: f"Restored {counts['rows']:,} rows and {counts['files']:,} files."


def manage(options: Namespace) -> None:
    start_django()
    from django.core.management import execute_from_command_line

    execute_from_command_line(["relweb manage", *options.arguments])
