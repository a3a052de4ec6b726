"""Jobs and broker messages that release 1.0.0 left waiting must still run after an upgrade."""

import inspect

import pytest

from relweb.core.jobs import broker, registry, running, tasks
from relweb.core.jobs.queues import Queue
from relweb.core.models import Job

# As 1.0.0 stored them. These must never be edited to follow the code.
ARGUMENTS = {
    "import.check": {"upload": 1},
    "import.store": {"upload": 1, "allowed": 0, "replace": False, "profile": ""},
    "import.undo": {"upload": 1, "reason": "Wrong file"},
    "study": {"study": 1},
    "review": {"part": 1},
    "forecast": {"forecast": 1},
    "forecast.shard": {"forecast": 1, "number": 0, "shards": 2},
}
TASK = "relweb.work"
QUEUES = ["quick", "bulk"]


@pytest.mark.parametrize("kind", ARGUMENTS)
def test_an_old_job_finds_a_handler_that_takes_its_arguments(db, kind):
    Job.objects.create(kind=kind, arguments=ARGUMENTS[kind], title="Old", queue="bulk")
    attempt = running.claim(Job.objects.filter(queue=Queue.BULK), "test")
    handler = registry.handler(attempt.job.kind)
    # Raises TypeError if an argument has been renamed or dropped, or a new one has no default.
    inspect.signature(handler).bind(attempt, **attempt.job.arguments)


@pytest.mark.parametrize("queue", QUEUES)
def test_an_old_message_wakes_a_worker_for_its_queue(monkeypatch, queue):
    asked = []
    monkeypatch.setattr(tasks, "run_next", lambda name, worker: asked.append(name))
    broker.app.tasks[TASK](queue)
    assert asked == [Queue(queue)]
