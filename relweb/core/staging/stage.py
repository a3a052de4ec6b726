"""Writing large changes ahead of their transaction, and clearing up after them.

One process at a time may have shadows. It holds a file lock, which the system lets go if the
process dies. So shadows whose lock is free are leftovers, and anyone may drop them.
"""

from __future__ import annotations

import fcntl
import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO

from django.conf import settings
from django.db import DatabaseError, IntegrityError, connection

from .. import database
from . import shadows
from .shadows import Shadow
from .turns import Turns
from .writes import Overtaken, Row, Writes

Progress = Callable[[float, str], None]
# Up to this many rows go into a table within about half a second, and need no shadow.
FEW_ROWS = 20_000

log = logging.getLogger(__name__)


class Stage:
    def __init__(self, lock: IO[str]) -> None:
        self._lock, self._locked = lock, False
        self._turns = Turns()
        self._shadows: dict[str, Shadow] = {}

    def enter_for(self, writes: Iterable[Writes], progress: Progress) -> bool:
        """Return whether any of the writes need a shadow, having waited for the right to one."""
        if all(one.size <= FEW_ROWS for one in writes) or not _worthwhile():
            return False
        while not (self._locked or _try_to_lock(self._lock)):
            progress(0, "Waiting for another large import")
            time.sleep(0.2)
        self._locked = True
        self.clear()
        return True

    def write_ahead(self, writes: Sequence[Writes], progress: Progress) -> None:
        """Put the large writes in shadows. Call it outside any transaction, after `enter_for`."""
        assert self._locked
        total, done = sum(one.size for one in writes), 0
        for one in writes:
            shadow = Shadow(one.table)
            if one.size <= FEW_ROWS or not shadow.faithful:
                continue
            try:
                with self._turns.take():
                    shadow.create()
                while shadow.share_copied < 1:
                    progress(done / total, f"Making room: {shadow.share_copied:.0%}")
                    with self._turns.batch():
                        shadow.copy(self._turns.rows)
                for written in self._fill(shadow, one):
                    done += written
                    progress(done / total, f"Written {done:,} of {total:,} rows")
            except IntegrityError as error:
                raise Overtaken from error
            self._shadows[one.table] = shadow
        self._turns.give_way()

    def publish(self, writes: Writes) -> None:
        """Make the writes, in the caller's transaction. The rows that they name must be there."""
        if writes.table in self._shadows:
            self._shadows.pop(writes.table).swap()
        else:
            writes.apply()

    def clear(self) -> None:
        """Drop the shadows. The right to make new ones is kept."""
        self._shadows.clear()
        if self._locked:
            # A swap that was rolled back must not live on in this connection's memory.
            shadows.reread_schema()
            self._turns.ended_now()
            while shadows.leftovers():
                with self._turns.take():
                    shadows.drop_some()

    def _fill(self, shadow: Shadow, writes: Writes) -> Iterator[int]:
        """Yield the number of rows in each batch, having written it."""
        for columns, rows in writes.updates.items():
            for batch in self._batches(rows):
                shadow.updated.update(row[-1] for row in batch)
                with self._turns.batch():
                    database.update(shadow.name, columns, batch)
                yield len(batch)
        for batch in self._batches(writes.rows):
            with self._turns.batch():
                database.insert(shadow.name, writes.columns, batch)
            yield len(batch)

    def _batches(self, rows: Iterable[Row]) -> Iterator[list[Row]]:
        rest = iter(rows)
        while batch := list(islice(rest, self._turns.rows)):
            yield batch


@contextmanager
def staging() -> Iterator[Stage]:
    """Give a stage, and drop its shadows afterwards, whether or not they were published."""
    with _lock_file() as lock:
        stage = Stage(lock)
        try:
            yield stage
        finally:
            try:
                stage.clear()
            except DatabaseError as error:
                log.warning("The scheduler will drop what an import left behind: %s", error)


def sweep() -> None:
    """Drop some of what a killed worker left behind. The scheduler calls this every second."""
    if connection.vendor == "sqlite" and shadows.leftovers():
        with _lock_file() as lock:
            if _try_to_lock(lock):
                with Turns().take():
                    shadows.drop_some()


def _worthwhile() -> bool:
    # Inside a caller's transaction there are no gaps to leave.
    return not connection.in_atomic_block and shadows.possible()


def _lock_file() -> IO[str]:
    return (settings.DATA_DIR / "staging.lock").open("a")


def _try_to_lock(file: IO[str]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
