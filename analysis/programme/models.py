"""Django finds the app's models here."""

from .alerts import models as alerts
from .causes import models as causes
from .figures import models as figures
from .reports import models as reports

__all__ = ["alerts", "causes", "figures", "reports"]
