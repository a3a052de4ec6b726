from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ReviewsConfig(AppConfig):
    name = "analysis.reviews"

    def ready(self) -> None:
        post_migrate.connect(_after_migrating, sender=self)


def _after_migrating(**signal: object) -> None:
    # Imported late, so that no command pays for loading the engine unless it migrates.
    from .verdicts.new_rules import after_migrating

    after_migrating()
