"""`relweb backup` and `relweb restore`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ..core.errors import Refused
from .files import naming
from .installation import open_installation, start_django
from .output import Outcome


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
