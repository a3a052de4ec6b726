"""Screening a part or a study: at once if it is small, and otherwise as a job."""

from __future__ import annotations

from typing import Any

from django.db import transaction
from django.db.models import Count, Max

from fleet.models import AddedFactors, Part
from fleet.models.uploads import pack
from relweb import __version__
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import Attempt

from ...studies.models import Study
from ...studies.services import LARGE
from . import samples
from .jobs import SCREEN
from .models import Screening
from .report import piece_rows, refusal, report

# Up to this many events or lives, a screen takes about a second.
SMALL = 2000


def screening_of(subject: Part | Study) -> Screening:
    """Return the screen on today's records. Its result is None until its job has finished."""
    key: dict[str, Any] = {"study" if isinstance(subject, Study) else "part": subject}
    screening, _ = Screening.objects.defer("piece_data").get_or_create(**key)
    stamp = _stamp(screening.about)
    if screening.stamp == stamp and (screening.result or screening.job):
        return screening
    row, size = Screening.objects.filter(pk=screening.pk), _size(screening)
    if size <= SMALL:
        row.update(stamp=stamp, job=None, **_work_out(screening))
    else:
        _queue(screening, stamp, size)
    return row.defer("piece_data").get()


def run(attempt: Attempt, screening: int, stamp: str) -> None:
    """Work out a queued screen, unless a newer one has been asked for. This is the handler."""
    row = Screening.objects.filter(pk=screening, stamp=stamp)
    asked = row.first()
    attempt.progress(0.1, "Comparing the lives")
    worked_out = _work_out(asked) if asked else None
    with attempt.finishing():
        if worked_out:
            row.update(**worked_out)


def _work_out(screening: Screening) -> dict[str, Any]:
    part, study = screening.about, screening.study
    try:
        if part:
            sample = samples.of_part(part, study.choices if study else None)
        else:
            assert study
            sample = samples.of_table(study)
    except Refused as error:
        return {"result": refusal(str(error)), "piece_data": b""}
    return {"result": report(sample), "piece_data": pack(piece_rows(sample))}


@transaction.atomic
def _queue(screening: Screening, stamp: str, size: int) -> None:
    row = Screening.objects.filter(pk=screening.pk)
    # Of two people who open the page together, only the first finds the row as it was read.
    unchanged = row.filter(stamp=screening.stamp, job=screening.job)
    if unchanged.update(stamp=stamp, result=None, piece_data=b""):
        job = queueing.draft(
            SCREEN,
            str(screening),
            screening.get_absolute_url(),
            queue=Queue.BULK if size > LARGE else Queue.QUICK,
            priority=1,
            screening=screening.pk,
            stamp=stamp,
        )
        row.update(job=queueing.submit(job)[0])


def _stamp(part: Part | None) -> str:
    if part is None:
        return __version__
    # Factors that a later file adds alter no verdict, so they need not raise the revision.
    added = AddedFactors.objects.aggregate(count=Count("pk"), last=Max("pk"))
    return f"{__version__} {part.revision} {added['count']} {added['last']}"


def _size(screening: Screening) -> int:
    if part := screening.about:
        return part.events.all()[: LARGE + 1].count()
    assert screening.study
    return len(screening.study.lives)
