"""The job queue finds the app's handlers and chores here."""

from .alerts import jobs as alerts
from .causes import jobs as causes
from .reports import jobs as reports

__all__ = ["alerts", "causes", "reports"]
