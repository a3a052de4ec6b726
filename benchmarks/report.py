"""A month's report against deriving the same parts' lives, and its page against a list.

python -m benchmarks.report [PARTS]     (default 2,000; each simulated part has about 500 events)

Times are processor seconds of this process, so other work on the machine hardly alters them.
"""

import csv
import os
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from relweb.commands.installation import open_installation
from relweb.examples.simulated import HEADER, SimulatedFleet, SimulatedPart

from .common import print_machine, print_table
from .sites import measured

AIRCRAFT, YEARS, END, MONTH = 31, 4, date(2026, 6, 30), date(2026, 5, 1)


def write_files(folder: Path, parts: int) -> None:
    numbers = [f"SIM-{i:04}" for i in range(parts)]
    kinds = [
        SimulatedPart(number, {"wear": (1.5 + i % 5 / 2, 900 + 100 * (i % 7))}, 600)
        for i, number in enumerate(numbers)
    ]
    rows = sorted(SimulatedFleet(kinds, AIRCRAFT, YEARS, END).rows(), key=lambda row: row[0])
    listed = [[number, "Simulated", 21 + i % 16] for i, number in enumerate(numbers)]
    tables = {"parts": [["part_number", "name", "ATA"], *listed], "log": [HEADER, *rows]}
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(table)


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure() -> None:
    from django.test import Client

    from analysis.programme.alerts import level_sets
    from analysis.programme.alerts.models import LevelSet
    from analysis.programme.figures.models import FleetFigures, PartFigures
    from analysis.programme.reports import services
    from fleet.ledger import source
    from fleet.models import Event, Part
    from relweb.core.jobs import running
    from relweb.core.models import Job, User

    planner = User.objects.create(username="planner", is_planner=True)
    reviewer = User.objects.create(username="reviewer", is_reviewer=True)
    levels = level_sets.draft(planner, starts=date(2025, 6, 1))
    while attempt := running.claim(Job.objects.filter(pk=levels.job_id), "benchmark"):
        running.execute(attempt)
    level_sets.submit(LevelSet.objects.get(), planner, "Benchmark")
    level_sets.decide(LevelSet.objects.get(), reviewer, True, "Benchmark")

    def derive() -> None:
        # One source for all parts is the fastest way to derive them.
        shared = source.Source()
        for part in Part.objects.all():
            shared.ledger(part, shared.serials(part))

    source._readings.clear()
    lives = seconds(derive)
    source._readings.clear()
    PartFigures.objects.all().delete()
    FleetFigures.objects.all().delete()
    first = seconds(partial(services.build_now, MONTH))
    again = seconds(partial(services.build_now, date(2026, 4, 1)))
    print(f"{Part.objects.count():,} parts with alert levels, {Event.objects.count():,} events\n")
    jobs = {"Deriving the lives": lives, "The report": first, "Another month's": again}
    print_table(
        ["Work", "Seconds", "Ratio"], [[k, f"{t:.1f}", f"{t / lives:.2f}"] for k, t in jobs.items()]
    )

    client = Client(headers={"host": "localhost"})
    client.force_login(reviewer, "django.contrib.auth.backends.ModelBackend")
    report = services.build_now(MONTH).get_absolute_url()

    def read(path: str) -> None:
        assert client.get(path).status_code == 200

    paths = "/events/", "/parts/", report, f"{report}lines/", f"{report}rows/"
    pages = {path: min(seconds(partial(read, path)) for _ in range(10)) for path in paths}
    print()
    print_table(
        ["Page", "Milliseconds", "Ratio"],
        [[path, f"{1000 * t:.0f}", f"{t / pages['/events/']:.2f}"] for path, t in pages.items()],
    )


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_files(folder, int(sys.argv[1]) if sys.argv[1:] else 2000)
        for file in ("parts.csv", "log.csv"):
            measured(folder / "data", "-m", "relweb", "import", folder / file)
        os.environ["RELWEB_DATA_DIR"] = str(folder / "data")
        open_installation()
        measure()


if __name__ == "__main__":
    main()
