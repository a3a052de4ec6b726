"""Taking turns at SQLite's one write lock."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

# In seconds. A waiting writer tries for the lock every 0.1 s, so it cannot miss a longer gap.
TURN, GAP = 0.25, 0.12
FEWEST_ROWS, MOST_ROWS = 2_000, 100_000


class Turns:
    """Short transactions with gaps between them. `rows` is how many fit in one, by the last."""

    def __init__(self) -> None:
        self.rows = FEWEST_ROWS
        self._ended = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        self.give_way()
        with transaction.atomic():
            yield
        self.ended_now()

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Take a turn that writes `rows` rows, and size the next by how long this one lasts."""
        with self.take():
            start = time.monotonic()
            yield
        growth = min(2, TURN / max(self._ended - start, 0.001))
        self.rows = max(FEWEST_ROWS, min(MOST_ROWS, int(self.rows * growth)))

    def ended_now(self) -> None:
        """Note that a transaction has just ended, so that the next one leaves a gap."""
        self._ended = time.monotonic()

    def give_way(self) -> None:
        time.sleep(max(0, self._ended + GAP - time.monotonic()))
