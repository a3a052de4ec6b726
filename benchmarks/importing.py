"""`relweb import` against `csv.reader` and `executemany` putting the same rows in the same tables.

python -m benchmarks.importing
"""

import csv
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from .common import print_machine, print_table
from .sites import measured, write_log

INSERT = """
INSERT INTO fleet_event (date, kind, aircraft_id, position, part_id, serial_id, tsn, tso,
    aircraft_hours, reason, mode, "group", code, "row", undated, sheet, voided)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, '', ?, 0, 0, 0)
"""


def bare(path: Path, database: Path) -> float:
    """No parsing, no checks and no search for duplicates; only the ids that the tables need."""
    start, connection = time.perf_counter(), sqlite3.connect(database)
    connection.execute("PRAGMA cache_size=-65536")
    tails: dict[str, int] = {}
    parts: dict[str, int] = {}
    serials: dict[tuple[int, str], int] = {}

    def rows() -> Iterator[tuple[object, ...]]:
        with path.open(newline="") as file:
            reader = csv.reader(file)
            next(reader)
            for number, (day, kind, tail, position, name, serial, *rest) in enumerate(reader):
                part = parts.setdefault(name, len(parts))
                ids = (
                    tails.setdefault(tail, len(tails)),
                    position,
                    part,
                    serials.setdefault((part, serial), len(serials)),
                )
                yield day, kind, *ids, *rest, number

    with connection:
        connection.executemany(INSERT, rows())
        connection.executemany(
            "INSERT INTO fleet_serial (id, part_id, number, numeric) VALUES (?, ?, ?, 0)",
            ((pk, *key) for key, pk in serials.items()),
        )
    connection.close()
    return time.perf_counter() - start


def main() -> None:
    rows = []
    for events in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as pool:
            folder, path = Path(name), Path(name) / "log.csv"
            # Made elsewhere, or this process's size would count in its children's peak.
            count = pool.submit(write_log, path, events).result()
            measured(folder / "ours", "-m", "relweb", "manage", "migrate")
            start_up = measured(folder / "ours", "-m", "relweb", "manage", "migrate")
            shutil.copytree(folder / "ours", folder / "bare")
            floor = bare(path, folder / "bare" / "relweb.sqlite3")
            (first, peak), (again, second_peak) = (
                measured(folder / "ours", "-m", "relweb", "import", path) for _ in range(2)
            )
            rows.append([count, first - start_up[0], floor, peak, again - start_up[0], second_peak])
    print_machine()
    print_table(
        [
            "Events",
            "Import (s)",
            "Bare (s)",
            "Ratio",
            "Peak MB",
            "The same file again (s)",
            "Its peak MB",
        ],
        [
            [f"{n:,}", f"{t:.1f}", f"{b:.1f}", f"{t / b:.1f}", f"{m:.0f}", f"{a:.1f}", f"{m2:.0f}"]
            for n, t, b, m, a, m2 in rows
        ],
    )
    (small, quick, *_), (large, slow, *_) = rows
    print(
        f"\n{large / small:.1f} times the rows take {slow / quick:.1f} times as long, "
        "start-up aside."
    )


if __name__ == "__main__":
    main()
