"""Django finds the app's models here."""

from .alerts import models as alerts
from .reports import models as reports

__all__ = ["alerts", "reports"]
