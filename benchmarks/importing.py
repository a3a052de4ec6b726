"""`relweb import` against `csv.reader` and `executemany` putting the same rows in the same tables.

Then how long people wait on SQLite while that file is imported.

python -m benchmarks.importing [--events N ...] [--only speed|waits]
"""

import argparse
import csv
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from datetime import date
from itertools import count, islice
from pathlib import Path
from threading import Event
from urllib.parse import urlencode

from tests.system.installation import Installation

from .common import print_machine, print_table
from .sites import Reader, measured, write_log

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


def waits(folder: Path, events: int) -> list[str]:
    """The longest waits, on a served installation, from an import's start until after its end."""
    site = Installation(folder)
    with ProcessPoolExecutor(1) as pool:
        size = pool.submit(write_log, folder / "log.csv", events).result()
    # The edits are to an aircraft that the large file also names.
    with (folder / "log.csv").open() as file:
        start = list(islice(file, 3))
    (folder / "start.csv").write_text("".join(start))
    tail = next(csv.DictReader(start))["aircraft"]
    site.run("import", "start.csv")
    site.make_token()
    try:
        planner, hours, done = Reader(site.serve()), count(10**5), Event()

        def edit() -> float:
            token = next(one.value for one in planner.jar if "csrf" in one.name)
            form = {"aircraft": tail, "date": date.today(), "aircraft_hours": next(hours)}
            body = urlencode(form | {"csrfmiddlewaretoken": token}).encode()
            return planner.read("/events/new/reading/", body)

        def take_the_lock() -> None:
            with closing(sqlite3.connect(folder / "data" / "relweb.sqlite3", 600)) as connection:
                connection.execute("BEGIN IMMEDIATE")

        def repeat(act: Callable[[], object], pause: float) -> list[float]:
            times = []
            while not done.wait(pause):
                times.append(seconds(act))
            return times

        idle = [seconds(lambda: Reader(site)), seconds(edit)]
        with ThreadPoolExecutor(3) as pool:
            people = [
                pool.submit(repeat, lambda: Reader(site), 1),
                pool.submit(repeat, edit, 1),
                pool.submit(repeat, take_the_lock, 0.1),
            ]
            try:
                taken = seconds(lambda: site.run("import", "log.csv"))
                # The reviews are queued, and the first ones stored.
                time.sleep(10)
            finally:
                done.set()
        sign_ins, edits, locks = (person.result() for person in people)
        assert site.sql("SELECT count(*) FROM fleet_event") == [(size + len(edits) + 1,)]
    finally:
        site.stop()
    return [
        f"{size:,}",
        f"{taken:.0f}",
        f"{max(sign_ins):.2f} of {len(sign_ins)} ({idle[0]:.2f})",
        f"{max(edits):.2f} of {len(edits)} ({idle[1]:.2f})",
        f"{max(locks):.2f}",
    ]


def seconds(act: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    return time.perf_counter() - start


def print_waits(sizes: list[int]) -> None:
    rows = []
    for events in sizes:
        with tempfile.TemporaryDirectory() as name:
            rows.append(waits(Path(name), events))
    print_table(
        [
            "Events",
            "Import (s)",
            "Longest sign-in (s, and when idle)",
            "Longest edit (s, and when idle)",
            "Longest wait for the write lock (s)",
        ],
        rows,
    )


def print_speed(sizes: list[int]) -> None:
    rows = []
    for events in sizes:
        with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as pool:
            folder, path = Path(name), Path(name) / "log.csv"
            # Made elsewhere, or this process's size would count in its children's peak.
            size = pool.submit(write_log, path, events).result()
            measured(folder / "ours", "-m", "relweb", "manage", "migrate")
            start_up = measured(folder / "ours", "-m", "relweb", "manage", "migrate")
            shutil.copytree(folder / "ours", folder / "bare")
            floor = bare(path, folder / "bare" / "relweb.sqlite3")
            (first, peak), (again, second_peak) = (
                measured(folder / "ours", "-m", "relweb", "import", path) for _ in range(2)
            )
            rows.append([size, first - start_up[0], floor, peak, again - start_up[0], second_peak])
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
    (small, quick, *_), (large, slow, *_) = rows[0], rows[-1]
    print(
        f"\n{large / small:.1f} times the rows take {slow / quick:.1f} times as long, "
        "start-up aside.\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--only", choices=["speed", "waits"])
    arguments = parser.parse_args()
    print_machine()
    if arguments.only != "waits":
        print_speed(arguments.events)
    if arguments.only != "speed":
        print_waits(arguments.events)


if __name__ == "__main__":
    main()
