"""The data folder, and the secrets kept in it."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def data_dir() -> Path:
    return (
        Path(os.environ.get("RELWEB_DATA_DIR") or user_data_path("relweb")).expanduser().resolve()
    )


def secret(path: Path) -> str:
    """A random secret that only its owner can read, made on first use."""
    if not path.exists():
        # Linking a finished file means that two processes starting together read the same secret.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
