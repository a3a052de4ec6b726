"""Taking turns at SQLite's one write lock."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

# In seconds. A waiting writer tries for the lock every 0.1 s, so it cannot miss a longer gap.
TURN, GAP = 0.5, 0.12
# A request may write several times. So a gap goes on, by this much at a time, while others write.
EXTRA_GAP, MOST_EXTRAS = 0.04, 5
FEWEST_ROWS, MOST_ROWS = 2_000, 100_000


class Turns:
    """Short transactions with gaps between them. `rows` is how many fit in one, by the last."""

    def __init__(self) -> None:
        self.rows = FEWEST_ROWS
        self._ended = 0.0
        self._version: int | None = None

    @contextmanager
    def take(self) -> Iterator[None]:
        self.give_way()
        with transaction.atomic():
            yield
        self.ended_now()

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Take a turn that writes `rows` rows to a shadow, and size the next by its length."""
        with _quick_commits(), self.take():
            start = time.monotonic()
            yield
        growth = min(2, TURN / max(self._ended - start, 0.001))
        self.rows = max(FEWEST_ROWS, min(MOST_ROWS, int(self.rows * growth)))
        if _has_gaps():
            # It needs no lock, so the gap is the time for it.
            _pragma("wal_checkpoint(PASSIVE)")

    def ended_now(self) -> None:
        """Note that a transaction has just ended, so that the next one leaves a gap."""
        self._ended = time.monotonic()
        self._version = _pragma("data_version") if _has_gaps() else None

    def give_way(self) -> None:
        if self._version is None:
            return
        time.sleep(max(0, self._ended + GAP - time.monotonic()))
        for _ in range(MOST_EXTRAS):
            # It changes when another connection commits.
            before, self._version = self._version, _pragma("data_version")
            if self._version == before:
                break
            time.sleep(EXTRA_GAP)


@contextmanager
def _quick_commits() -> Iterator[None]:
    """Commit without waiting for the disk.

    A power cut may then lose a batch, but cannot harm the database. The next ordinary commit makes
    all that came before it safe.
    """
    wanted = {"synchronous": 1, "wal_autocheckpoint": 0} if _has_gaps() else {}
    usual = {name: _pragma(name) for name in wanted}
    try:
        for name, value in wanted.items():
            _pragma(f"{name} = {value}")
        yield
    finally:
        for name, value in usual.items():
            _pragma(f"{name} = {value}")


def _has_gaps() -> bool:
    return connection.vendor == "sqlite" and not connection.in_atomic_block


def _pragma(text: str) -> int:
    with connection.cursor() as cursor:
        cursor.execute(f"PRAGMA {text}")
        rows = cursor.fetchall()
    return rows[0][0] if rows else 0
