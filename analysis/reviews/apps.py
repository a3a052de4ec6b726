from django.apps import AppConfig
from django.db.models.signals import post_migrate

from fleet.control import registers

SCHEDULE = "analysis.reviews.schedule"


class ReviewsConfig(AppConfig):
    name = "analysis.reviews"

    def ready(self) -> None:
        post_migrate.connect(_after_migrating, sender=self)
        registers.DUE.append(f"{SCHEDULE}.control_measures.due_items")
        registers.REQUIREMENTS.append(f"{SCHEDULE}.control_measures.requirements")
        registers.EDITS["points"] = f"{SCHEDULE}.control_edits.PointsEdit"
        registers.EDITS["severity"] = f"{SCHEDULE}.control_edits.SeverityEdit"


def _after_migrating(**signal: object) -> None:
    # Imported late, so that no command pays for loading the engine unless it migrates.
    from .verdicts.new_rules import after_migrating

    after_migrating()
