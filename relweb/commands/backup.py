"""`relweb backup` and `relweb restore`."""

from __future__ import annotations

import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core.errors import Refused
from ..folders import data_dir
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

    if options.file == "-":
        with naming("Standard input"), _standard_input() as path:
            counts = read(path)
    else:
        with naming(options.file):
            counts = read(Path(options.file))
    return counts, lambda: f"Restored {counts['rows']:,} rows and {counts['files']:,} files."


@contextmanager
def _standard_input() -> Iterator[Path]:
    """Copy standard input to a file, because a zip file is read from its end."""
    if sys.stdin.isatty():
        raise Refused("It is a terminal. Send the backup in, as in: relweb restore - < relweb.zip")
    with tempfile.NamedTemporaryFile(dir=data_dir()) as copy:
        try:
            shutil.copyfileobj(sys.stdin.buffer, copy)
            copy.flush()
        except OSError as error:
            raise Refused(f"{error.strerror}. Nothing was restored.") from None
        yield Path(copy.name)
