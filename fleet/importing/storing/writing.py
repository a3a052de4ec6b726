"""Storing a checked file: first all that can be worked out ahead, then one short transaction."""

from __future__ import annotations

import zlib
from operator import itemgetter

import numpy as np

from relweb.core import audit, database
from relweb.core.models import User
from relweb.core.staging.stage import Stage

from ... import revisions
from ...control.queue import as_reported
from ...models import Aircraft, Event, Upload
from . import added_factors, event_writes, log_chapters, lost_rows
from .checking import Check, Progress
from .event_rows import AIRCRAFT, ENGINE, METERS, NO_METERS, PART, Row
from .meters_ahead import MetersAhead

COUNTS = ("accepted", "duplicates", "rejected")


def store(upload: Upload, result: Check, user: User | None, progress: Progress) -> None:
    """Store a file in one step. The caller holds the transaction and the lock."""
    progress(0, "Writing the events")
    plan = Plan(upload, result, user)
    plan.meters.update()
    plan.publish()


class Plan:
    """What storing a checked file will write. Making one only reserves ids, and needs no lock."""

    def __init__(self, upload: Upload, result: Check, user: User | None) -> None:
        self.upload, self.result, self.user = upload, result, user
        outcome, names = result.events, result.names
        self.real = names.reserve(result.used)
        replaced = Event.objects.only("serial", "aircraft", "engine", "factors")
        olds = replaced.in_bulk([pk for pk, _ in outcome.replacements])
        replacing = event_writes.replacing(outcome, olds)
        rows = outcome.new + replacing
        ids = database.reserve_ids(Event, len(rows))
        self.writes = [
            names.serial_writes(self.real),
            event_writes.events(upload, outcome, rows, ids, self.real),
            event_writes.corrections(upload, outcome, ids[len(outcome.new) :], user),
            added_factors.writes(upload, outcome.factors),
        ]

        metered = [event for event in outcome.new if event[METERS] != NO_METERS]
        self.parts = self._ids(rows, PART)
        self.aircraft = self._ids(metered + replacing, AIRCRAFT)
        self.aircraft |= {old.aircraft_id for old in olds.values() if old.aircraft_id}
        self.engines = self._ids(rows, ENGINE)
        self.engines |= {old.engine_id for old in olds.values() if old.engine_id}
        self.meters = MetersAhead(rows, ids, self.real, olds.keys())
        self.meters.want(self.aircraft | self._joined(), self.engines, names.airframes.claims)
        self.duplicate_data = zlib.compress(np.asarray(outcome.repeats, "<i8").tobytes(), 1)

    def publish(self, stage: Stage | None = None) -> None:
        """Make the import visible. The caller holds the transaction and the lock."""
        upload, result, user, real = self.upload, self.result, self.user, self.real
        titles = {k: v for one in result.readings.values() for k, v in one.part_names.items()}
        result.names.create_all_but_serials(real, titles)
        parts, waiting = result.parts.store(real, user, upload.name)
        upload.report["waiting"] = [as_reported(change) for change in waiting]
        log_chapters.store(upload, {real.get(pk, pk): c for pk, c in result.chapters.items()}, user)
        for writes in self.writes:
            if stage:
                stage.publish(writes)
            else:
                writes.apply()
        aircraft = self.aircraft | result.names.airframes.store(real, upload)
        parts |= self.parts | lost_rows.store(upload, result, real)
        # A list of stock figures alone brings no new date, so it does not age calendar parts.
        if parts or aircraft or self.engines or not result.parts.values:
            revisions.records_changed(parts, aircraft, self.engines, self.meters.summaries)
        upload.report["parts"] = sorted(parts)[:50]
        upload.duplicate_data = self.duplicate_data
        upload.state = Upload.State.STORED
        upload.save()
        counts = {key: upload.report[key] for key in COUNTS}
        if result.events.factors.gains:
            counts["stored events given factors"] = len(result.events.factors.gains)
        audit.record(user, "Imported a file", upload, after=counts)

    def _ids(self, rows: list[Row], column: int) -> set[int]:
        return {self.real.get(pk, pk) for pk in set(map(itemgetter(column), rows)) if pk}

    def _joined(self) -> set[int]:
        """Return the aircraft that the file shows to be one with another registration."""
        stored = dict(Aircraft.objects.values_list("pk", "same_as"))
        same_as = self.result.names.airframes.same_as
        return {self.real.get(pk, pk) for pk, now in same_as.items() if stored.get(pk) != now}
