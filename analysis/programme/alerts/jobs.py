from enum import StrEnum

from relweb.core.jobs.registry import CHORES, HANDLERS

HERE = "analysis.programme.alerts"


class JobKind(StrEnum):
    LEVELS = "alert_levels"
    WATCH = "alert_watch"


HANDLERS[JobKind.LEVELS] = f"{HERE}.preparing.run"
HANDLERS[JobKind.WATCH] = f"{HERE}.watching.run"
CHORES += [f"{HERE}.watching.queue_if_behind", f"{HERE}.reminders.remind"]
