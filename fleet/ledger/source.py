"""The stored records, as a ledger asks for them. What is asked is remembered, so keep none long."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import cache, cached_property, partial
from typing import Any

from django.db import connection
from django.db.models import Max, Q
from django.db.models.functions import Upper

from ..models import Aircraft, Engine, Event, Part, Serial
from ..terms import ENGINE_METERS, EventKind, Reason, Task, Unit, is_unnamed
from .departure import has_left
from .derive import MeterOf, Surroundings, derive
from .identity.engines import Move, Sighting, moves_of
from .identity.modifications import Lineage, Modified, lineage
from .meters import Calendar, Meter, Point, from_summary, sound_points
from .types import STALE, Entry, Ledger, Rules, Stint

Row = tuple[Any, ...]
MOST_CACHED_READINGS = 1_500_000
# Readings by (aircraft or engine, its revision, unit). A worker reviewing the fleet asks for the
# same ones again and again.
_readings: dict[tuple[object, ...], list[Point]] = {}


class Source:
    def __init__(self) -> None:
        self.aircraft_meter = cache(self._aircraft_meter)
        self.engine_meter = cache(self._engine_meter)
        self.moves = cache(self._moves)
        self.silent_after = cache(self._silent_after)

    def ledger(
        self,
        part: Part,
        serials: dict[str, list[Entry]],
        until: date | None = None,
        daily_use: float | None = None,
        hindsight: bool = False,
    ) -> Ledger:
        """Return the ledger of a part's serials."""
        restores = part.task == Task.RESTORING_INSPECTION
        rules = Rules(part.unscheduled_is_failure, part.repair_keeps_age, restores)
        around = Surroundings(
            partial(self.engine_meter, part.unit),
            self.moves,
            self._place,
            partial(self._lineage, part),
        )
        meter_of: MeterOf = partial(self.aircraft_meter, part.unit)
        return derive(serials, rules, meter_of, until, daily_use, hindsight, around)

    def serials(self, part: Part, serial: int | None = None) -> dict[str, list[Entry]]:
        """Return the events of a part, or of one of its serials, by serial number."""
        by_serial: dict[int, list[Entry]] = defaultdict(list)
        key, pk = ("serial_id", serial) if serial else ("part_id", part.pk)
        for owner, entry in self._entries(part.unit, key, pk):
            by_serial[owner].append(entry)
        numbers = self.serial_numbers(by_serial)
        return {numbers[owner]: entries for owner, entries in by_serial.items()}

    def rows(self, key: str, value: object, columns: Iterable[str]) -> Iterable[Row]:
        """Return those columns of the standing events that have a value in the column `key`."""
        events = Event.objects.filter(Q((key, value)), voided=False)
        return events.values_list(*columns).iterator(20_000)

    def serial_numbers(self, serials: Iterable[int]) -> dict[int, str]:
        found: dict[int, str] = {}
        ordered = sorted(serials)
        for start in range(0, len(ordered), 5000):
            some = Serial.objects.filter(pk__in=ordered[start : start + 5000])
            found |= some.values_list("pk", "number")
        return found

    def part(self, pk: int) -> Part:
        return Part.objects.get(pk=pk)

    @cached_property
    def aircraft(self) -> dict[int, Aircraft]:
        return Aircraft.objects.in_bulk()

    @cached_property
    def engines(self) -> dict[int, Engine]:
        return Engine.objects.in_bulk()

    @cached_property
    def airframes(self) -> dict[int, int]:
        """Return the present registration of each aircraft that has been re-registered."""
        return {pk: one.same_as_id for pk, one in self.aircraft.items() if one.same_as_id}

    def identities(self, aircraft: int) -> list[int]:
        """Return an aircraft's id, and those of its former registrations."""
        return [aircraft, *(former for former, now in self.airframes.items() if now == aircraft)]

    @cached_property
    def last_date(self) -> date:
        return Event.objects.aggregate(last=Max("date"))["last"] or date.min

    @cached_property
    def namesakes(self) -> dict[str, list[int]]:
        """Return the serials that have an engine's number, by that number in capitals."""
        found = defaultdict(list)
        numbers = [engine.number.upper() for engine in self.engines.values()]
        serials = Serial.objects.annotate(capitals=Upper("number")).filter(capitals__in=numbers)
        for number, pk in serials.values_list("number", "pk"):
            found[number.upper()].append(pk)
        return found

    @cached_property
    def modified(self) -> dict[str, list[Modified]]:
        """Return the removals for modification, by their serial's number in capitals."""
        removals = [
            (serial, entry)
            for serial, entry in self._entries(Unit.HOURS, "reason", Reason.MODIFICATION.value)
            if entry.kind == EventKind.REMOVE
        ]
        numbers, part = self.serial_numbers({serial for serial, _ in removals}), cache(self.part)
        found = defaultdict(list)
        for serial, entry in removals:
            if not is_unnamed(numbers[serial]):
                old = part(entry.part)
                found[numbers[serial].upper()].append(Modified(entry, old.number, old.unit, serial))
        return found

    def _entries(self, unit: str, key: str, value: object) -> Iterator[tuple[int, Entry]]:
        """Yield standing events with their serials' ids."""
        return self.as_entries(unit, "serial_id", partial(self.rows, key, value))

    def as_entries(
        self, unit: str, owner: str, rows: Callable[[list[str]], Iterable[Row]]
    ) -> Iterator[tuple[Any, Entry]]:
        """Yield each row's `owner` column and its entry, with its meters in that unit."""
        in_days, airframes = unit == Unit.DAYS, self.airframes
        stored_as = {
            "meter": f"aircraft_{Unit.HOURS if in_days else unit}",
            "engine_meter": f"engine_{unit if unit in ENGINE_METERS else Unit.HOURS}",
            **{name: f"{name}_id" for name in ("aircraft", "engine", "part", "upload")},
        }
        columns = [owner, *(stored_as.get(name, name) for name in Entry._fields)]
        for row in rows(columns):
            entry = Entry._make(row[1:])
            if entry.aircraft in airframes:
                entry = entry._replace(aircraft=airframes[entry.aircraft])
            if in_days:
                entry = entry._replace(meter=None if entry.undated else entry.date.toordinal())
            if entry.engine_meter is not None and unit not in ENGINE_METERS:
                entry = entry._replace(engine_meter=None)
            yield row[0], entry

    def stint_meter(self, unit: str, stint: Stint) -> Meter | None:
        """Return the meter that ages a unit in that stint: its engine's or its aircraft's."""
        if stint.by_engine:
            return self.engine_meter(unit, stint.engine)
        return self.aircraft_meter(unit, stint.aircraft)

    def _aircraft_meter(self, unit: str, pk: int | None) -> Meter | None:
        if unit != Unit.DAYS:
            return self.meter(self.aircraft[pk], unit) if pk else None
        if days := self.silent_after(pk, self.last_date):
            return Calendar(self.last_date, days[-1], has_left(days, self.last_date))
        return Calendar(self.last_date)

    def _silent_after(self, aircraft: int | None, by: date, quiet: timedelta = STALE) -> list[date]:
        """Return the days of an aircraft's rows, or none if it has one within `quiet` of `by`."""
        if not aircraft or by == date.min:
            return []
        since = by - quiet
        same = self.identities(aircraft)
        if Event.objects.filter(aircraft__in=same, voided=False, date__range=(since, by)).exists():
            return []
        rows = (row for pk in same for row in self.rows("aircraft_id", pk, ("date", "kind")))
        days = sorted({day for day, _ in rows})
        return days if days and days[-1] < since else []

    def _engine_meter(self, unit: str, pk: int | None) -> Meter | None:
        return self.meter(self.engines[pk], unit) if pk and unit in ENGINE_METERS else None

    def meter(self, carrier: Aircraft | Engine, unit: str) -> Meter | None:
        return from_summary(carrier.meter(unit), partial(_sound_readings, carrier, unit))

    def _moves(self, engine: int) -> list[Move]:
        def sightings(key: str, pk: int) -> Iterator[tuple[int, Sighting]]:
            columns = ("part_id", "date", "aircraft_id", "kind")
            for part, day, aircraft, kind in self.rows(key, pk, columns):
                if aircraft:
                    yield part, Sighting(day, self.airframes.get(aircraft) or aircraft, kind)

        named = [sighting._replace(kind="") for _, sighting in sightings("engine_id", engine)]
        serials = self.namesakes.get(self.engines[engine].number.upper(), ())
        return moves_of(named, (own for pk in serials for own in sightings("serial_id", pk)))

    def _place(self, entry: Entry) -> str:
        if entry.engine:
            return self.engines[entry.engine].number
        return self.aircraft[entry.aircraft].tail if entry.aircraft else ""

    def _lineage(self, part: Part, serial: str, entries: list[Entry]) -> Lineage:
        modified = self.modified.get(serial.upper())
        if not modified:
            return Lineage(entries)

        def events_of(pk: int) -> list[Entry]:
            return [entry for _, entry in self._entries(part.unit, "serial_id", pk)]

        return lineage(entries, part.number, part.unit, modified, events_of)


def _sound_readings(carrier: Aircraft | Engine, unit: str) -> list[Point]:
    summary, column = carrier.meter(unit), f"{carrier.METER}_{unit}"
    key = column, carrier.pk, str(carrier), carrier.revision, summary["date"], summary["value"]
    if key in _readings:
        return _readings[key]
    events = carrier.history().filter(voided=False, undated=False).exclude(**{column: None})
    points = sound_points(summary, events.values_list("date", column, "pk"))
    # A transaction may be rolled back, and its revision then given to other readings.
    if not connection.in_atomic_block:
        if sum(map(len, _readings.values())) > MOST_CACHED_READINGS:
            _readings.clear()
        _readings[key] = points
    return points
