"""Twenty people browse a million-event database, idle and then during an import and a fleet review.

python -m benchmarks.load FOLDER     (the folder of benchmarks.reviews; all traffic is on loopback)
"""

import random
import shutil
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tests.system.installation import Installation
from tests.system.team import Team

from .common import print_machine, print_table
from .sites import Reader, fleet_site, write_log

PEOPLE, SECONDS, PAUSE = 20, 40, (0.5, 2.5)
PAGES = (
    "/ /due/ /parts/ /parts/{}/ /parts/{}/monitoring/ /events/ /events/?part={} "
    "/serials/{}/ /aircraft/1/ /search/?q=SIM-0{}"
)
NEW_TARGETS = (
    "from fleet.models import Part; from fleet.revisions import outdate; "
    "outdate(Part.objects.all())"
)
TOKEN = "from relweb.core.accounts.tokens import *; print(issue_token(User.objects.get(), 'load'))"


def browse(readers: list[Reader]) -> tuple[list[float], int]:
    """Every page's time, and the number of errors."""
    deadline, times, errors = time.monotonic() + SECONDS, [], []

    def person(number: int) -> None:
        rng = random.Random(number)
        while time.monotonic() < deadline:
            time.sleep(rng.uniform(*PAUSE))
            try:
                times.append(
                    readers[number].read(rng.choice(PAGES.split()).format(rng.randrange(1, 999)))
                )
            except (OSError, AssertionError) as error:
                errors.append(error)

    with ThreadPoolExecutor(PEOPLE) as pool:
        list(pool.map(person, range(PEOPLE)))
    return times, len(errors)


def measure(mode: str, site: Installation, log: str) -> list[list[object]]:
    try:
        site.token = site.serve().python(TOKEN)
        readers = [Reader(site) for _ in range(PEOPLE)]
        idle = browse(readers)
        site.python(NEW_TARGETS)
        upload = site.upload(log)["id"]
        busy = browse(readers)
        while (state := site.api(f"imports/{upload}")["state"]) == "pending":
            time.sleep(1)
        assert state == "stored"
        assert not site.sql("SELECT error FROM core_job WHERE state = 'failed'")
    finally:
        site.stop()
    return [
        [
            mode,
            name,
            len(times),
            *(f"{1000 * t:.0f}" for t in np.percentile(times, [50, 95])),
            errors,
        ]
        for name, (times, errors) in (("Idle", idle), ("Import and review", busy))
    ]


def main() -> None:
    Path(sys.argv[1]).mkdir(exist_ok=True)
    source = fleet_site(Path(sys.argv[1]) / "1000000", 1_000_000)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_log(folder / "new.csv", 100_000, "NEW")
        log = (folder / "new.csv").read_text()
        shutil.copytree(source.folder / "data", folder / "alone" / "data")
        rows = measure("One machine", Installation(folder / "alone"), log)
        source.run("backup", folder / "backup.zip")
        team = Team(folder / "team")
        team.run("restore", folder / "backup.zip")
        rows += measure("Team", team, log)
    print_machine()
    print_table(
        ["Mode", "Meanwhile", "Pages", "Median (ms)", "95th percentile (ms)", "Errors"], rows
    )


if __name__ == "__main__":
    main()
