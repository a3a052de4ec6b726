"""After an upgrade: outdating the parts whose studies the present rules would not give."""

from __future__ import annotations

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from fleet.ledger.store import ledger_of
from fleet.models import Aircraft, Part
from fleet.models.parts import LEDGER_RULES
from fleet.revisions import RECORDS, outdate, refresh_meters
from relweb.core import database
from relweb.core.errors import Refused

from ...engine.decisions.verdict import Action
from ...studies.models import Study
from ...studies.running import freeze


def after_migrating() -> None:
    """Apply the new rules at once, so that nobody approves a proposal on lives that are gone."""
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        apply_new_rules()


def apply_new_rules() -> None:
    """Outdate each part whose current studies or findings are not what its events now give.

    The studies themselves keep their numbers.
    """
    behind = Part.objects.filter(ledger_rules__lt=LEDGER_RULES)
    if not behind.exists():
        return
    with transaction.atomic():
        database.lock(RECORDS)
        for aircraft in Aircraft.objects.all():
            refresh_meters(aircraft, if_changed=True)
    for pk in list(behind.values_list("pk", flat=True)):
        with transaction.atomic():
            database.lock(RECORDS)
            part = behind.filter(pk=pk).first()
            if part and (_was_extended_on_a_fit(part) or _reads_differently(part)):
                outdate(behind.filter(pk=pk))
            behind.filter(pk=pk).update(ledger_rules=LEDGER_RULES)


def _was_extended_on_a_fit(part: Part) -> bool:
    """Release 1.0.0 extended on a fitted curve alone. Nothing may now be approved on that."""
    extending = part.studies.filter(revision=part.revision, result__review__action=Action.EXTEND)
    return extending.exclude(result__review__has_key="basis").exists()


def _reads_differently(part: Part) -> bool:
    ledger = ledger_of(part)
    findings = sorted(part.findings.values_list("event_id", "code"))
    if part.derived == part.revision and findings != sorted(
        (note.event, note.code) for note in ledger.notes
    ):
        return True
    compared = set()
    for study in part.studies.filter(revision=part.revision).only("choices", "life_data"):
        dates = study.choices.get("date_from"), study.choices.get("date_to")
        if dates not in compared:
            compared.add(dates)
            again = Study(choices=study.choices)
            try:
                freeze(again, part, None if dates[1] else ledger)
            except Refused:
                return True
            if again.lives != study.lives:
                return True
    return False
