"""Timing, tables and parallel cells, shared by the benchmarks."""

import os
import platform
import time
from collections.abc import Callable, Iterable, Sequence


def best_time(work: Callable[[], object], seconds: float = 1.0) -> float:
    """The fastest of at least three runs, and of as many more as fit in the time allowed."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < seconds:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def print_machine() -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
