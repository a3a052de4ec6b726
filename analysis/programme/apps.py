from django.apps import AppConfig

from ..reviews import registers

ALERTS = "analysis.programme.alerts"


class ProgrammeConfig(AppConfig):
    name = "analysis.programme"

    def ready(self) -> None:
        registers.RATE_ALERTS.append(f"{ALERTS}.flags.rate_alert")
        registers.MONITORING.append(f"{ALERTS}.showing.monitoring")
        registers.WAITING.append(f"{ALERTS}.waiting.waiting_for")
        registers.HOME_NOTES.append(f"{ALERTS}.waiting.home_notes")
