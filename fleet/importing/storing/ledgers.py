"""The ledgers that a checked file would leave, worked out without storing it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, cached_property
from itertools import chain
from operator import itemgetter

from ...ledger.meters import (
    DAY,
    PK,
    UNDATED,
    Meter,
    from_summary,
    sound_points,
    summarise,
    summary_columns,
)
from ...ledger.source import Source
from ...ledger.types import Ledger
from ...models import Aircraft, Engine, Event, Part
from ...revisions import engines_seen_on, parts_on
from ...terms import Reason
from .checking import Check
from .event_rows import COLUMNS, DATE, Row
from .names import PROVISIONAL

# A new event has no id, and no upload, until it is stored.
NEW_COLUMNS = (*COLUMNS, "id", "upload_id")


def ledgers_after(check: Check) -> Iterator[tuple[str, str, Ledger]]:
    """Yield the number, life unit and ledger of each part that the file names or ages."""
    source = Pending(check)
    for part in sorted(map(source.part, source.touched()), key=lambda part: part.number):
        yield part.number, part.unit, source.ledger(part, source.serials(part))


class Pending(Source):
    """The stored records, with a checked file laid over them."""

    def __init__(self, check: Check) -> None:
        super().__init__()
        self.check, self.names = check, check.names
        self.voided = {pk for pk, _ in check.events.replacements}
        self.new = [*check.events.new, *(row for _, row in check.events.replacements)]
        self.stored_parts = Part.objects.in_bulk()
        self.new_by = cache(self._new_by)

    def touched(self) -> set[int]:
        """Return the parts that the file names, and those on the aircraft and engines it reads."""
        outcome = self.check.events
        airframes = {self.airframes.get(pk, pk) for pk in outcome.metered}
        aircraft = {pk for pk in self.aircraft if self.airframes.get(pk, pk) in airframes}
        aged = Event.objects.filter(aircraft__in=aircraft, voided=False, part__isnull=False)
        parts = outcome.parts | set(aged.values_list("part", flat=True).distinct())
        if self.engines:
            parts |= parts_on(outcome.engines | engines_seen_on(aircraft))
        return parts

    def rows(self, key: str, value: object, columns: Iterable[str]) -> Iterable[Row]:
        columns = tuple(columns)
        pick = itemgetter(*map(NEW_COLUMNS.index, columns))
        new = [
            pick((*row, PROVISIONAL + id(row), PROVISIONAL))
            for row in self.new_by(key).get(value, ())
        ]
        if isinstance(value, int) and value >= PROVISIONAL:
            return new
        if not self.voided:
            return chain(super().rows(key, value, columns), new)
        stored = super().rows(key, value, ("id", *columns))
        return chain((row[1:] for row in stored if row[0] not in self.voided), new)

    def serial_numbers(self, serials: Iterable[int]) -> dict[int, str]:
        wanted, names = list(serials), self.names
        found = super().serial_numbers(pk for pk in wanted if pk < PROVISIONAL)
        found |= {pk: str(names.new_serials[pk][1]) for pk in wanted if pk >= PROVISIONAL}
        return found | {pk: names.respelled[pk] for pk in wanted if pk in names.respelled}

    def part(self, pk: int) -> Part:
        part = self.stored_parts.get(pk) or Part(pk=pk, number=self.names.new_parts[pk])
        part.unit = self.names.units[pk]
        part.task = self.check.parts.values.get(pk, {}).get("task", part.task)
        return part

    @cached_property
    def aircraft(self) -> dict[int, Aircraft]:
        new = {pk: Aircraft(pk=pk, tail=tail) for pk, tail in self.names.new_tails.items()}
        return Aircraft.objects.in_bulk() | new

    @cached_property
    def engines(self) -> dict[int, Engine]:
        new = {pk: Engine(pk=pk, number=number) for pk, number in self.names.new_engines.items()}
        return Engine.objects.in_bulk() | new

    @cached_property
    def airframes(self) -> dict[int, int]:
        return self.names.airframes.same_as

    @cached_property
    def last_date(self) -> date:
        return max(super().last_date, max(map(itemgetter(DATE), self.new), default=date.min))

    @cached_property
    def namesakes(self) -> dict[str, list[int]]:
        found = defaultdict(list, super().namesakes)
        for pk, (_, number) in self.names.new_serials.items():
            if number.upper() in self.names.engines:
                found[number.upper()].append(pk)
        return found

    def meter(self, carrier: Aircraft | Engine, unit: str) -> Meter | None:
        key, columns = f"{carrier.METER}_id", summary_columns(carrier.METER, [unit])
        same = self.identities(carrier.pk) if isinstance(carrier, Aircraft) else [carrier.pk]
        if len(same) == 1 and not self.voided and carrier.pk not in self.new_by(key):
            return super().meter(carrier, unit)
        rows = [row for pk in same for row in self.rows(key, pk, columns)]
        summary = summarise(rows, [unit]).get(unit, {})

        def load() -> list[tuple[date, float]]:
            rows = (row for pk in same for row in self.rows(key, pk, columns))
            read = ((r[DAY], r[-1], r[PK]) for r in rows if r[-1] is not None and not r[UNDATED])
            return sound_points(summary, read)

        return from_summary(summary, load)

    def _new_by(self, key: str) -> dict[object, list[Row]]:
        """Return the file's events by their value in one column."""
        at, found = COLUMNS.index(key), defaultdict(list)
        if key == "reason":
            return {Reason.MODIFICATION: [r for r in self.new if r[at] == Reason.MODIFICATION]}
        for row in self.new:
            found[row[at]].append(row)
        return dict(found)
