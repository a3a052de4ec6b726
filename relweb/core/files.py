"""Uploaded files, kept in the data folder under the hash of their content."""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from django.conf import settings


def folder(name: str) -> Path:
    path = Path(settings.DATA_DIR) / name
    path.mkdir(exist_ok=True)
    return path


def path_of(digest: str) -> Path:
    return folder("uploads") / digest


def keep(chunks: Iterable[bytes]) -> tuple[str, int]:
    """Store a file whole or not at all. Returns its SHA-256 and size."""
    digest, size = hashlib.sha256(), 0
    with tempfile.TemporaryDirectory(dir=folder("scratch")) as scratch:
        draft = Path(scratch) / "upload"
        with draft.open("wb") as file:
            for chunk in chunks:
                digest.update(chunk)
                size += file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path_of(digest.hexdigest()))
    return digest.hexdigest(), size
