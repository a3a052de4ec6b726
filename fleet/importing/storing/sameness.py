"""When two events are the same, and when one is what the other used to say.

Both are told by hashes, which save memory and are never stored.
"""

from __future__ import annotations

from collections import Counter

from ...terms import EventKind
from .event_rows import (
    AGES,
    AIRCRAFT,
    DATE,
    ENGINE_METERS,
    FIGURES,
    HEAD,
    LABELS,
    METERS,
    NO_ENGINE_METERS,
    NO_METERS,
    SERIAL,
    Row,
)
from .names import Names


class Sameness:
    def __init__(self, names: Names) -> None:
        self.same_as, self.first_holders = names.airframes.same_as, names.airframes.first_holders
        self.unnamed = names.unnamed

    def content(self, event: Row, seen: Counter[int]) -> int:
        """Return a hash of what an event says.

        Equal rows with no serial are so many units, so each is numbered among those `seen`.
        """
        kind, day, undated, part, serial, aircraft, engine, position, since = event[HEAD]
        # The same figure may come as 1234:20 from one export and 1234.33 from the next.
        figures = [figure and round(figure * 100) for figure in event[FIGURES]]
        place = self.same_as.get(aircraft, aircraft), engine, position
        if serial not in self.unnamed:
            return hash((kind, undated or day, serial, place, since, *figures, event[LABELS]))
        content = hash(
            (kind, undated or day, "unnamed", part, place, since, *figures, event[LABELS])
        )
        seen[content] += 1
        return hash((content, seen[content]))

    def stands_for(self, event: Row, source: Row) -> list[int]:
        """Return the hashes under which a changed row may look for this stored event."""
        if event[SERIAL] is None:
            return self._reading(event, source)
        if event[SERIAL] in self.unnamed:
            return [self._but_for_serial(event, named=False), self._by_place(event)]
        if self.unnamed:
            return [self._by_serial(event), self._but_for_serial(event, named=True)]
        return [self._by_serial(event)]

    def looks_for(self, event: Row, source: Row) -> list[int]:
        """Return the hashes of the stored events that this one may be a change to, best first."""
        if event[SERIAL] is None:
            return self._reading(event, source)
        unnamed = self._but_for_serial(event, named=False)
        if event[SERIAL] in self.unnamed:
            return [unnamed, self._but_for_serial(event, named=True), self._by_place(event)]
        return [self._by_serial(event), unnamed]

    def _reading(self, event: Row, source: Row) -> list[int]:
        _, day, _, _, _, aircraft, engine, _, _ = event[HEAD]
        keys: list[object] = []
        if event[ENGINE_METERS] != NO_ENGINE_METERS:
            keys.append((engine, *(meter is None for meter in event[ENGINE_METERS])))
        if event[METERS] != NO_METERS:
            given = tuple(meter is None for meter in event[METERS])
            keys.append((self.same_as.get(aircraft, aircraft), engine, given))
            # Before any file gave MSNs, one aircraft had all of a registration's readings.
            keys.append((self.first_holders.get(aircraft, aircraft), engine, given, "tail"))
            # The same row of a file, read once with its engine and once without.
            keys.append((aircraft, event[METERS], source))
        return [hash((EventKind.READING, day, key)) for key in keys]

    def _by_serial(self, event: Row) -> int:
        kind, day, undated, _, serial, _, _, _, since = event[HEAD]
        if kind == EventKind.REMOVE and since:
            return hash((kind, serial, since, "period"))
        return hash((kind, serial, event[AGES] if undated else day))

    def _by_place(self, event: Row) -> int:
        kind, day, undated, part, _, aircraft, engine, position, since = event[HEAD]
        when = since if kind == EventKind.REMOVE and since else event[AGES] if undated else day
        return hash((kind, part, self._holder(event), not aircraft and engine, position, when))

    def _but_for_serial(self, event: Row, named: bool) -> int:
        kind, _, undated, part, _, _, _, position, since = event[HEAD]
        when = undated or event[DATE]
        return hash((named, kind, part, when, self._holder(event), position, since, event[AGES]))

    def _holder(self, event: Row) -> int | None:
        aircraft = self.first_holders.get(event[AIRCRAFT]) or event[AIRCRAFT]
        return self.same_as.get(aircraft) or aircraft
