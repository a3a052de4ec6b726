"""Simulated fleets of a given size, and scratch installations to hold them."""

import csv
import os
import subprocess
import sys
import time
from datetime import date
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from relweb.examples.simulated import HEADER, SimulatedFleet, SimulatedPart
from tests.system.installation import Installation

# With these, a part has about 1,000 events.
AIRCRAFT, YEARS, EVENTS_A_PART = 31, 8, 1000
SET_UP = """
from django.db.models import F
from fleet.models import Grade, Ladder, Part
ladder = Ladder.objects.get_or_create(name="Simulated", rungs=[150, 300, 600, 900, 1200])[0]
for grade in Grade.objects.all():
    parts = [pk for pk in Part.objects.values_list("pk", flat=True) if pk % 3 == grade.number % 3]
    policy = {"grade": grade, "ladder": ladder, "interval": 600}
    Part.objects.filter(pk__in=parts).update(**policy, revision=F("revision") + 1)
"""


def write_log(path: Path, events: int, prefix: str = "SIM") -> int:
    """About that many events, in date order as an export would have them."""
    kinds = [
        SimulatedPart(
            f"{prefix}-{i:04}",
            {"wear": (1.5 + i % 5 / 2, 1100 + 800 / (1 + i % 5) ** 0.5 + 40 * (i % 7))},
            600,
        )
        for i in range(events // EVENTS_A_PART)
    ]
    rows = sorted(
        SimulatedFleet(kinds, AIRCRAFT, YEARS, date(2026, 6, 30), prefix=f"{prefix}-A").rows(),
        key=lambda row: row[0],
    )
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADER, *rows])
    return len(rows)


def measured(folder: Path, *command: object) -> tuple[float, float]:
    """Seconds and peak megabytes of a Python command on a data folder."""
    environment = {**os.environ, "RELWEB_DATA_DIR": str(folder)}
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, command)], env=environment, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def reviewed(site: Installation) -> None:
    behind = """SELECT count(*) FROM fleet_part p LEFT JOIN reviews_verdict v ON v.part_id = p.id
        WHERE v.revision IS NULL OR v.revision != p.revision"""
    while site.sql(behind)[0][0]:
        time.sleep(0.5)


def fleet_site(folder: Path, events: int) -> Installation:
    """An installation with a reviewed fleet and its server stopped. One that exists is reused."""
    site = Installation(folder)
    if not (folder / "data").exists():
        write_log(folder / "log.csv", events)
        site.run("import", "log.csv")
        site.python(SET_UP)
        site.make_token()
        try:
            reviewed(site.serve())
        finally:
            site.stop()
    return site


class Reader:
    """Someone signed in, who reads pages over loopback."""

    def __init__(self, site: Installation) -> None:
        self.site, self.jar = site, CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.jar))
        self.read("/sign-in/")
        form = {
            "username": "robot",
            "password": "correct horse",
            "csrfmiddlewaretoken": next(iter(self.jar)).value,
        }
        self.read("/sign-in/", urlencode(form).encode())

    def read(self, path: str, body: bytes | None = None) -> float:
        """Seconds taken. Anything but the page itself raises."""
        start = time.perf_counter()
        with self.opener.open(self.site.address + path, body, timeout=120) as response:
            response.read()
            assert "sign-in" in path or "sign-in" not in response.url
        return time.perf_counter() - start
