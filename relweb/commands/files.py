"""Reading the file that a command is given, and naming it in errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core.errors import Refused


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
