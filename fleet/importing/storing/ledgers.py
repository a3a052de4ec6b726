"""The ledgers that a checked file would leave, worked out without storing it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache

from django.db.models import Max

from ...ledger.derive import derive
from ...ledger.meters import SUMMARY_COLUMNS, Calendar, Meter, summarise
from ...ledger.types import Entry, Ledger, Rules
from ...models import Event, Part, Serial
from ...terms import Task, Unit
from .checking import Check
from .event_rows import AIRCRAFT, COLUMNS, DATE, METERS, NO_METERS, PART, UNDATED, Row
from .names import PROVISIONAL


def ledgers_after(check: Check) -> Iterator[tuple[str, str, Ledger]]:
    """Yield the number, life unit and ledger of each part that the file names or ages."""
    names, outcome = check.names, check.events
    voided = {pk for pk, _ in outcome.replacements}
    rows = [*outcome.new, *(row for _, row in outcome.replacements)]
    by_part: dict[int, list[Row]] = defaultdict(list)
    by_aircraft: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_part[row[PART]].append(row)
        if row[METERS] != NO_METERS:
            by_aircraft[row[AIRCRAFT]].append(row)
    standing = Event.objects.filter(voided=False)
    aged = standing.filter(aircraft__in=outcome.metered).exclude(part=None)
    stored = Part.objects.in_bulk()
    parts = {
        pk: stored.get(pk) or Part(number=names.new_parts[pk])
        for pk in outcome.parts | set(aged.values_list("part", flat=True).distinct())
    }
    last = Event.objects.aggregate(last=Max("date"))["last"] or date.min
    calendar = Calendar(max([last, *(row[DATE] for row in rows)]))

    @cache
    def meter(aircraft: int | None, unit: str) -> Meter | None:
        if unit == Unit.DAYS:
            return calendar
        if aircraft is None:
            return None
        old = standing.filter(aircraft=aircraft).values_list(*SUMMARY_COLUMNS)
        found = [r for r in old if r[0] not in voided]
        found += [(id(r), r[DATE], r[UNDATED], *r[METERS]) for r in by_aircraft[aircraft]]
        summary = summarise(found).get(unit)
        if not summary:
            return None
        at, suspects = SUMMARY_COLUMNS.index(f"aircraft_{unit}"), frozenset(summary["suspects"])
        points = sorted(
            {(r[1], r[at]) for r in found if r[at] is not None and not (r[2] or r[0] in suspects)}
        )
        return Meter(points[-1] if points else None, summary["daily_use"], suspects, lambda: points)

    for pk, part in sorted(parts.items(), key=lambda pair: pair[1].number):
        unit = names.units[pk]
        column = f"aircraft_{Unit.HOURS if unit == Unit.DAYS else unit}"
        fields = [{"meter": column, "aircraft": "aircraft_id"}.get(f, f) for f in Entry._fields[1:]]
        places = [COLUMNS.index(name) for name in ("serial_id", *fields)]
        events = [(id(row), *(row[i] for i in places)) for row in by_part[pk]]
        numbers = {}
        if pk < PROVISIONAL:
            events += standing.filter(part=pk).values_list("pk", "serial_id", *fields)
            numbers = dict(Serial.objects.filter(part=pk).values_list("pk", "number"))
        serials: dict[str, list[Entry]] = defaultdict(list)
        for event, serial, *values in events:
            if event in voided:
                continue
            entry = Entry(event, *values)
            if unit == Unit.DAYS:
                entry = entry._replace(meter=None if entry.undated else entry.date.toordinal())
            number = names.respelled.get(serial) or numbers.get(serial)
            serials[str(number or names.new_serials[serial][1])].append(entry)
        task = check.parts.values.get(pk, {}).get("task", part.task)
        rules = Rules(
            part.unscheduled_is_failure, part.repair_keeps_age, task == Task.RESTORING_INSPECTION
        )
        yield part.number, unit, derive(serials, rules, lambda a, unit=unit: meter(a, unit))  # type: ignore[misc]
