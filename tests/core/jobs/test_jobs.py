from datetime import timedelta

import pytest
from django.utils import timezone

from relweb.core import audit
from relweb.core.errors import Refused
from relweb.core.jobs import queueing, registry, running, scheduler
from relweb.core.models import AuditEntry, Job


def mark(attempt, fault=None):
    with attempt.finishing():
        audit.record(None, "Marked", "test")
        if fault:
            raise {"refused": Refused, "bug": KeyError}[fault]("No good")


@pytest.fixture
def submit(db, monkeypatch):
    monkeypatch.setitem(registry.HANDLERS, "mark", f"{__name__}.mark")
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    return lambda **options: queueing.submit(queueing.draft("mark", "Marking", **options))[0]


def claim():
    return running.claim(Job.objects.all(), "test")


def go_silent():
    Job.objects.update(heartbeat=timezone.now() - timedelta(hours=1))
    scheduler.rescue()


def test_a_job_is_claimed_once_and_the_most_urgent_first(submit):
    later, sooner = submit(), submit(priority=1)
    assert [claim().job.pk, claim().job.pk, claim()] == [sooner.pk, later.pk, None]


@pytest.mark.parametrize(
    ("fault", "error"),
    [("refused", "No good"), ("bug", "Relweb met an error of its own (KeyError")],
)
def test_a_failed_job_says_why_and_stores_nothing(submit, fault, error):
    submit(fault=fault)
    running.execute(claim())
    job = Job.objects.get()
    assert (job.state, job.error.startswith(error), AuditEntry.objects.count()) == (
        "failed",
        True,
        0,
    )
    assert queueing.retry(Job.objects.all()) == 1


def test_a_worker_presumed_dead_cannot_store_its_result_as_well(submit):
    submit()
    slow = claim()
    go_silent()
    fresh = claim()
    for attempt in (slow, fresh, slow):
        running.execute(attempt)
    assert (Job.objects.get().state, AuditEntry.objects.count()) == ("done", 1)


def test_a_cancelled_job_stores_nothing(submit):
    submit()
    attempt = claim()
    queueing.cancel(Job.objects.all())
    running.execute(attempt)
    assert (Job.objects.get().state, AuditEntry.objects.count()) == ("cancelled", 0)


def test_attempts_are_capped_and_a_live_job_is_left_alone(submit):
    submit()
    for expected in ("queued", "queued", "failed"):
        claim()
        scheduler.rescue()
        assert Job.objects.get().state == "running"
        go_silent()
        assert Job.objects.get().state == expected


def test_workers_are_woken_only_once_the_job_is_committed(
    submit, monkeypatch, django_capture_on_commit_callbacks
):
    woken = []
    monkeypatch.setattr("relweb.core.jobs.broker.wake", lambda queue, count: woken.append(queue))
    with django_capture_on_commit_callbacks(execute=True):
        submit(queue="bulk")
        assert not woken
    assert woken == ["bulk"]
