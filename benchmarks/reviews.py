"""The fleet review and the list pages, with 1,000 parts and a million events.

python -m benchmarks.reviews FOLDER     (its installations are kept there for the next run)
"""

import os
import sys
import time
import warnings
from pathlib import Path
from statistics import mean, median

from tests.system.installation import Installation

from .common import print_machine, print_table
from .sites import Reader, fleet_site, reviewed

LISTS = "/ /due/ /parts/ /aircraft/ /serials/ /events/ /studies/?by=review /quality/ /audit/"
SAMPLED, SHARED_OUT = 20, 120
OUTDATE = (
    "from fleet.models import Part; from fleet.revisions import outdate; "
    "outdate(Part.objects.filter(pk__lte={}))"
)


def one_part(site: Installation) -> None:
    """The whole job, from reading the events to storing the verdict, against the fits alone."""
    import django
    from reliability import Fitters

    os.environ.update(site.environment, DJANGO_SETTINGS_MODULE="relweb.settings")
    django.setup()
    from analysis.reviews.models import Verdict
    from analysis.reviews.verdicts.fleet_review import queue_outdated_reviews
    from analysis.studies.rows import to_lives
    from analysis.studies.running import rows_of
    from relweb.core.jobs.running import claim, execute
    from relweb.core.models import Job

    names = (
        "Exponential_1P",
        "Weibull_2P",
        "Lognormal_2P",
        "Normal_2P",
        "Gamma_2P",
        "Loglogistic_2P",
    )
    site.python(OUTDATE.format(SAMPLED + 1))
    queue_outdated_reviews()
    ours, theirs = [], []
    while attempt := claim(Job.objects.all(), "benchmark"):
        start = time.perf_counter()
        execute(attempt)
        ours.append(time.perf_counter() - start)
        lives = to_lives(rows_of(Verdict.objects.get(**attempt.job.arguments).study)).informative()
        data = {"failures": lives.lower[lives.failed], "right_censored": lives.lower[~lives.failed]}
        start = time.perf_counter()
        for name in names:
            getattr(Fitters, f"Fit_{name}")(
                **data, show_probability_plot=False, print_results=False
            )
        theirs.append(time.perf_counter() - start)
    # The first of each pays for imports.
    row = [f"{mean(times[1:]):.2f}" for times in (ours, theirs)]
    print_table(
        ["A part's review (s)", "reliability's six fits (s)", "Ratio"],
        [[*row, f"{mean(ours[1:]) / mean(theirs[1:]):.2f}"]],
    )


def workers(site: Installation) -> None:
    times = [0.0, 0.0]
    # In this order, a drift in the machine's speed falls on both alike.
    for count in (1, 2, 2, 1):
        site.start("serve", "serve", "--port", site.port, "--workers", count)
        try:
            site.python(OUTDATE.format(2))
            reviewed(site)
            site.python(OUTDATE.format(SHARED_OUT))
            start = time.perf_counter()
            reviewed(site)
            times[count - 1] += time.perf_counter() - start
        finally:
            site.stop()
    row = [2 * SHARED_OUT, *(f"{seconds:.0f}" for seconds in times), f"{times[0] / times[1]:.2f}"]
    print_table(["Parts", "One worker process (s)", "Two (s)", "Ratio"], [row])


def pages(sites: list[Installation]) -> None:
    try:
        readers = [Reader(site.serve()) for site in sites]
        rows = []
        for path in LISTS.split():
            small, large = map(
                median,
                zip(*([reader.read(path) for reader in readers] for _ in range(30)), strict=True),
            )
            rows.append(
                [f"`{path}`", f"{1000 * small:.0f}", f"{1000 * large:.0f}", f"{large / small:.1f}"]
            )
    finally:
        for site in sites:
            site.stop()
    print_table(["Page", "100,000 events (ms)", "A million (ms)", "Ratio"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    Path(sys.argv[1]).mkdir(exist_ok=True)
    small, large = (fleet_site(Path(sys.argv[1]) / str(n), n) for n in (100_000, 1_000_000))
    print_machine()
    pages([small, large])
    workers(large)
    one_part(large)
