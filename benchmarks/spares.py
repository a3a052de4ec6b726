"""What the spares figures add to the review of each part of the demo, in processor time.

python -m benchmarks.spares
"""

import os
import tempfile
import time
from collections import defaultdict
from statistics import median
from unittest.mock import patch

from .common import print_machine

REPEATS = 3


def measure() -> None:
    from django.core.management import call_command

    from analysis.forecasts.spares import keeping
    from analysis.reviews.verdicts.fleet_review import queue_outdated_reviews
    from fleet.models import Part
    from fleet.revisions import outdate
    from relweb.core.jobs.running import claim, execute
    from relweb.core.models import Job
    from relweb.examples import demo

    call_command("migrate", verbosity=0)
    demo.load()
    whole: dict[str, list[float]] = defaultdict(list)
    spares: dict[str, list[float]] = defaultdict(list)
    refresh, reviewed = keeping.refresh, []

    def timed(part: Part, *more: object) -> None:
        started = time.process_time()
        refresh(part, *more)  # type: ignore[arg-type]
        spares[part.number].append(time.process_time() - started)
        reviewed.append(part.number)

    with patch.object(keeping, "refresh", timed):
        for _ in range(REPEATS):
            outdate(Part.objects.all())
            queue_outdated_reviews()
            while attempt := claim(Job.objects.filter(kind="review"), "benchmark"):
                started = time.process_time()
                execute(attempt)
                whole[reviewed[-1]].append(time.process_time() - started)
    times = {n: (median(whole[n]) - median(spares[n]), median(spares[n])) for n in sorted(whole)}
    times["All"] = sum(t[0] for t in times.values()), sum(t[1] for t in times.values())
    for name, (review, added) in times.items():
        print(f"{name}: review {review:.3f} s, spares {added:.3f} s, {added / review:.0%} more")


if __name__ == "__main__":
    import django

    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(RELWEB_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="relweb.settings")
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        django.setup()
        measure()
