"""The names of the queues. Stored jobs and broker messages hold them, so they cannot change."""

from enum import StrEnum


class Queue(StrEnum):
    """Short jobs that someone waits for have their own workers, so long ones cannot starve them."""

    QUICK = "quick"
    BULK = "bulk"


# The scheduler has no queue, but reports that it is alive under this name in place of one.
SCHEDULER = "scheduler"
