from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules

from .jobs.registry import CHORES, HANDLERS


class CoreConfig(AppConfig):
    name = "relweb.core"

    def ready(self) -> None:
        HANDLERS["mail"] = "relweb.core.notices.mail.run"
        CHORES.append("relweb.core.notices.mail.queue_mail")
        CHORES.append("relweb.core.staging.stage.sweep")
        autodiscover_modules("jobs")
