"""The one Celery task. Only workers load it; everything else sends it by name."""

from typing import Any

from . import broker
from .running import run_next


@broker.app.task(name=broker.WORK_TASK, bind=True)
def work(task: Any, queue: str) -> None:
    """Run the queue's next job, then wake a worker for the one after it."""
    if run_next(queue, task.request.hostname):
        broker.wake(queue)
