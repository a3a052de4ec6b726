"""What the records behind a part's lives leave in doubt."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from fleet.ledger.late_logs import late_for_part
from fleet.ledger.silence import final_silence
from fleet.ledger.source import Source
from fleet.ledger.types import STALE, Ledger

from ..engine.wording.warnings import Advice
from .late_logs import late_sentence


def ledger_warnings(ledger: Ledger, fleet_date: date | None, skipped: int) -> Iterator[Advice]:
    """A warning for each kind of doubt. `skipped` counts the bad rows left out."""
    if skipped:
        yield Advice(
            "rows_skipped",
            f"Bad rows about this part that imports went on without: {skipped:,}. If "
            "those rows are failures, the part looks better than it is.",
            "Download them from their import's page, mend them and send them again.",
        )
    if aside := ledger.set_aside:
        failures = sum(life.upper is not None for life in aside)
        bias = " Leaving failures out makes the part look better than it is." if failures else ""
        yield Advice(
            "failures_set_aside" if failures else "lives_set_aside",
            f"Lives set aside for contradictions in the records: {len(aside):,}, of which "
            f"failures: {failures:,}.{bias}",
            "Mend them on the data-quality page.",
        )
    if silence := final_silence(ledger):
        yield Advice(
            "removals_stop",
            f"No removal is on record after {silence.start}, but the units are aged up to "
            f"{ledger.last_date}. At the earlier rate that is very unlikely. If removals are "
            "missing, these units did not really survive, and the part looks better than it is.",
            "Import the later removals, or end the study's date range on that day.",
        )
    elif late := late_for_part(ledger, source := Source()):
        yield Advice(
            "removals_stop",
            f"{late_sentence(late, source)} If removals are missing, those units did not really "
            "survive, and the part looks better than it is.",
            "Import the later removals, or end the study's date range on that day.",
        )
    usable = ledger.usable
    first = min((removal.date for removal in ledger.removals if removal.date), default=None)
    if first and (unknown := sum(life.unknown_entry for life in usable)):
        yield Advice(
            "unknown_entry",
            f"Lives whose install gives no age or is not on record: {unknown:,}. They are taken to "
            f"have been watched from new. Removals start on {first}, so units that failed before "
            "then may be missing, and early reliability may be overstated.",
            "Import the installs with their ages, or start the study's date range on that day.",
        )
    latest = max(filter(None, (fleet_date, ledger.last_date)), default=date.min)
    unread = {note.serial for note in ledger.notes if note.code == "no_reading"}
    stale = [f for f in ledger.fitted if latest - f.as_of > STALE or f.stint.serial in unread]
    if stale:
        yield Advice(
            "stale_readings",
            f"Installed units with no reading, or none in the {STALE.days} days before {latest}: "
            f"{len(stale):,}. They are probably older than shown.",
            "Import current aircraft readings or present ages.",
        )
    if ledger.unseen:
        yield Advice(
            "aircraft_unseen",
            f"Installed units on an aircraft with no record in the {STALE.days} days before "
            f"{latest}: {ledger.unseen:,}. Their days are counted up to that date. If the aircraft "
            "has left the fleet, the part looks better than it is.",
            "Import a current reading for each aircraft. For one that has left, enter its units' "
            "removals on that day.",
        )
    if estimated := sum(life.estimated for life in usable):
        yield Advice(
            "estimated_ages",
            f"Lives whose ages are interpolated between aircraft readings: {estimated:,}.",
            "Record the aircraft's meter or the unit's age with each install and removal.",
        )
