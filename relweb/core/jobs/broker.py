"""Celery, used only to wake workers. A lost, late or doubled message does no harm."""

import logging
import threading
from typing import Any

from celery import Celery
from django.conf import settings

from ..files import folder

# Messages that an earlier release left in the broker name the task by this.
WORK_TASK = "relweb.work"
MOST_WAKES = 8

log = logging.getLogger(__name__)
app = Celery("relweb")


def _transport() -> tuple[str, dict[str, Any]]:
    """The broker's URL and options: Redis for a team, and otherwise the data folder."""
    if settings.REDIS_URL:
        # Without these, publishing to a frozen Redis blocks for over a minute.
        timeouts = {"socket_timeout": 2, "socket_connect_timeout": 2}
        # An acknowledgement that Redis misses would hold its worker's slot for ever.
        return settings.REDIS_URL, {"max_retries": 0, "ack_emulation": False, **timeouts}
    messages = str(folder("broker"))
    return "filesystem://localhost//", {
        "data_folder_in": messages,
        "data_folder_out": messages,
        "control_folder": str(folder("broker-control")),
        "polling_interval": 0.1,
    }


_url, _options = _transport()
app.conf.update(
    broker_url=_url,
    broker_transport=None if settings.REDIS_URL else "relweb.core.jobs.mailbox:Transport",
    broker_transport_options=_options,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_publish_retry=False,
    task_ignore_result=True,
    # A job times itself out; this catches one that has frozen its whole process.
    task_time_limit=settings.JOB_TIME_LIMIT + 30,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_max_memory_per_child=700_000,
    worker_lost_wait=1,
)


def wake(queue: str, workers: int = 1) -> bool:
    """Wake workers. Returns False if the broker is down; the scheduler tries again later."""
    try:
        for _ in range(min(workers, MOST_WAKES)):
            app.send_task(WORK_TASK, (queue,), queue=queue, ignore_result=True)
    except Exception as error:  # Each transport raises its own kinds.
        log.warning("The broker did not take a message: %s", error)
        return False
    return True


def wake_soon(queue: str, workers: int) -> None:
    """Wake workers without letting a stalled broker hold up the page."""
    sender = threading.Thread(target=wake, args=(queue, workers), daemon=True)
    sender.start()
    sender.join(0.5)
